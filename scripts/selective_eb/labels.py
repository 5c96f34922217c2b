"""Label endpoints with the data, the assumptions and the caveats behind them."""

from typing import Any

from selective_eb.estimands.base import At
from selective_eb.estimands.ranges import Between
from selective_eb.methods.endpoints import Endpoints, SampleSize
from selective_eb.methods.extensions import diagnostics
from selective_eb.methods.extensions.clusters import per_study_notes
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions, describe_bounds
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.results import Interval


def labelled(
    problem: Problem,
    estimand: str,
    at: At,
    method: str,
    level: float,
    endpoints: Endpoints,
) -> Interval:
    """Combine endpoints with a description of the data, the assumptions and their caveats."""
    published = problem.published
    has_studies = published.study is not None
    notes = caveats(
        problem, endpoints.notes, about_publication=estimand in ("omega", "publication")
    )
    size, cutoff = endpoints.sample, 0.0
    if size is None:
        inside, cutoff = problem.sample.inside, problem.assumptions.cutoff
        size = SampleSize(inside.n, inside.studies, problem.band.n if has_studies else inside.n)
    lower_prior = upper_prior = None
    if endpoints.weights is not None:
        lower_prior, upper_prior = map(problem.tilted.prior, endpoints.weights)
    return Interval(
        estimand=estimand,
        **point_fields(at),
        prior=problem.tilted.dictionary.name,
        method=method,
        level=level,
        lower=endpoints.lower + 0.0,  # turns −0 into 0
        upper=endpoints.upper + 0.0,
        n=size.n,
        notes=notes,
        gap=endpoints.gap,
        lower_prior=lower_prior,
        upper_prior=upper_prior,
        estimate=endpoints.estimate,
        studies=size.studies if has_studies else None,
        effective_n=float(size.effective_n) if has_studies else None,
        **assumption_fields(published, problem.assumptions),
        cutoff=cutoff,
        upper_cutoff=problem.assumptions.upper_cutoff,
        synthetic=published.synthetic,
    )


def caveats(
    problem: Problem, own: tuple[Note, ...], about_publication: bool = False
) -> tuple[Note, ...]:
    """Put the notes on the data before a result's own, and those on the assumptions after."""
    published = problem.published
    notes = [*published.warnings, *own, *assumption_notes(published, problem.assumptions)]
    uses_nonsignificant = about_publication or problem.omega_bounds
    if uses_nonsignificant and diagnostics.is_significant_only(published):
        notes.append(diagnostics.SIGNIFICANT_ONLY)
    return tuple(dict.fromkeys(notes))


def assumption_notes(published: Scores, assumptions: Assumptions) -> list[Note]:
    """Return the notes on assumptions that go with every interval of an analysis."""
    notes = per_study_notes(published)
    if assumptions.omega:
        text = (
            f"This assumes {describe_bounds(*assumptions.omega)}, and that the file lacks no "
            "published non-significant results (our addition)."
        )
        notes.append(Note("omega-bounds", text))
    return notes


def point_fields(at: At) -> dict[str, Any]:
    """Return the fields of an `Interval` that say where the estimand is taken."""
    if isinstance(at, Between):
        return {"at": None, "between_min": at.low, "between_max": at.high}
    return {"at": at}


def assumption_fields(published: Scores, assumptions: Assumptions) -> dict[str, Any]:
    """Return the fields of an `Interval` that record the assumptions."""
    omega_min, omega_max = assumptions.omega or (None, None)
    return {
        "selection_ratio": float(assumptions.selection_ratio),
        "grid": assumptions.grid,
        "per_study": published.per_study,
        "omega_min": omega_min,
        "omega_max": omega_max,
    }
