"""The steps behind `Analysis.interval`: find each estimand's case, and label its endpoints."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from selective_eb.errors import require_level
from selective_eb.estimands import catalogue
from selective_eb.estimands.base import At, Estimand
from selective_eb.estimands.medians import Median
from selective_eb.estimands.ranges import Between
from selective_eb.labels import labelled
from selective_eb.methods import omega
from selective_eb.methods.extensions import publication
from selective_eb.methods.extensions.binomial import observed_discovery_rate
from selective_eb.methods.extensions.carry_over import TAKEN_AS_KNOWN
from selective_eb.methods.extensions.contradictions import CIRCULAR, is_circular
from selective_eb.methods.functionals import Functionals, MethodChoice
from selective_eb.methods.registry import METHODS, require_method
from selective_eb.results import Interval, Intervals


def intervals(
    functionals: Functionals,
    estimand: str | Estimand,
    points: Sequence[At],
    choice: MethodChoice,
    *,
    size: float | None = None,
    carry_over: float | None = None,
    estimate: bool = True,
) -> Intervals:
    """Return an interval at each point. `Analysis.interval` documents the arguments."""
    require_method(choice.name, functionals.problem.assumptions)
    require_level(choice.level)
    results = Intervals()
    if estimand in catalogue.PUBLICATION_ESTIMANDS and size is None and carry_over is None:
        # What the data say about publication must not echo what was assumed about it.
        if functionals.problem.omega_bounds:
            functionals = functionals.without_omega_bounds
        for at in points:
            results.append(_about_publication(functionals, str(estimand), at, choice, estimate))
        return results

    target = catalogue.as_estimand_or_median(estimand, size, carry_over)
    notes = () if carry_over is None else (TAKEN_AS_KNOWN,)
    for at in points:
        if isinstance(target, Median):
            endpoints = functionals.median_endpoints(target, at, choice, estimate)
            problem = functionals.problem
        else:
            refined = functionals.refined_for(target, at)
            endpoints = refined.endpoints(target, at, choice, estimate)
            problem = refined.method(choice).problem
        result = labelled(problem, target.name, at, choice.name, choice.level, endpoints)
        results.append(
            replace(result, size=size, carry_over=carry_over, notes=result.notes + notes)
        )
    return results


def _about_publication(
    functionals: Functionals, estimand: str, at: At, choice: MethodChoice, estimate: bool
) -> Interval:
    """Compute the interval for an estimand that needs the non-significant results too."""
    problem = functionals.problem
    catalogue.check_point(estimand, at)
    omega.OMEGA2_UP_TO_CUTOFF.check(problem.tilted, None)  # counts have no 1.96
    if estimand in ("odr", "omega1"):
        return _from_counts_alone(functionals, estimand, choice.level, estimate)

    if estimand == "omega" and METHODS[choice.name].omega_only:
        endpoints = functionals.method(choice).omega()
        if not estimate:
            endpoints = replace(endpoints, estimate=None)
        return labelled(problem, estimand, at, choice.name, choice.level, endpoints)

    # Both are products of a factor from the published results and a functional of the prior.
    published, selection = problem.published, problem.assumptions.selection
    half = choice.with_half_alpha()
    functional = partial(functionals.endpoints, at=None, choice=half, estimate=estimate)
    if estimand == "omega":
        endpoints = omega.risk_ratio(published, selection.upper_cutoff, 1 - half.level, functional)
        if is_circular(problem.assumptions):
            endpoints = replace(endpoints, notes=(CIRCULAR, *endpoints.notes))
        stretch = None
    else:
        assert at is not None and not isinstance(at, Between)
        low, high = publication.stretch_at(published, selection, at)
        endpoints = publication.relative_probability(
            published, selection, low, high, 1 - half.level, functional
        )
        stretch = f"[{low:g}, {high:g})"
    problem = functionals.method(half).problem
    result = labelled(problem, estimand, at, choice.name, choice.level, endpoints)
    return replace(result, stretch=stretch)


def _from_counts_alone(
    functionals: Functionals, estimand: str, level: float, estimate: bool
) -> Interval:
    """Compute the significant share of the published results, or its odds. No class is needed."""
    problem = functionals.problem
    if estimand == "odr":
        method, endpoints = "binomial", observed_discovery_rate(problem.published, 1 - level)
    else:
        method, endpoints = "wald", omega.omega1(problem.published, 1 - level)
    if not estimate:
        endpoints = replace(endpoints, estimate=None)
    return replace(labelled(problem, estimand, None, method, level, endpoints), prior=None)
