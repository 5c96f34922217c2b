"""Look up estimands by name, and evaluate them at a known prior."""

from dataclasses import replace
from functools import partial

import numpy as np

from selective_eb.errors import InputError, require_choice
from selective_eb.estimands.base import At, Estimand, GivenZ, check_argument, point_or_range
from selective_eb.estimands.extensions import FURTHER_ESTIMANDS, sized_replication, with_carry_over
from selective_eb.estimands.medians import MEDIANS, Median, only_by_floc
from selective_eb.estimands.paper import PAPER_ESTIMANDS
from selective_eb.model.priors import Prior
from selective_eb.model.tilting import tilted_class

ESTIMANDS = {estimand.name: estimand for estimand in PAPER_ESTIMANDS + FURTHER_ESTIMANDS}
# These depend on the publication process too, so they are not functionals of the prior.
PUBLICATION_ESTIMANDS = ("omega1", "omega", "odr", "publication")
ESTIMAND_NAMES = (*ESTIMANDS, *MEDIANS, *PUBLICATION_ESTIMANDS)
# A median takes the same argument as the probabilities that define it.
_AS_RATIOS = ESTIMANDS | {name: median.beyond(1) for name, median in MEDIANS.items()}


def as_estimand(
    estimand: str | Estimand, size: float | None = None, carry_over: float | None = None
) -> Estimand:
    """Return the estimand with this name, adjusted for the kind of replication."""
    if carry_over is not None:
        if estimand not in ("replication", "err"):
            raise InputError("`carry_over=` applies to replication and err only.")
        if not 0 <= carry_over <= 1:
            raise InputError(f"`carry_over=` is a probability, such as 0.7, not {carry_over:g}.")
        return replace(as_estimand(estimand, size), transform=partial(with_carry_over, carry_over))
    if size is not None:
        if estimand != "replication":
            raise InputError("`size=` applies to the estimand replication only.")
        return sized_replication(size)
    if isinstance(estimand, Estimand):
        return estimand
    if estimand in PUBLICATION_ESTIMANDS:
        raise InputError(f"{estimand} is not a function of the prior. Use `interval` for it.")
    if estimand in MEDIANS:
        raise only_by_floc(estimand)
    require_choice("estimand", estimand, ESTIMAND_NAMES)
    return ESTIMANDS[estimand]


def as_estimand_or_median(
    estimand: str | Estimand, size: float | None = None, carry_over: float | None = None
) -> Estimand | Median:
    """Do as `as_estimand`, but accept the medians too."""
    if isinstance(estimand, str) and estimand in MEDIANS and size is None and carry_over is None:
        return MEDIANS[estimand]
    return as_estimand(estimand, size, carry_over)


def argument_of(name: str) -> str | None:
    """Return what `at` means for the named estimand: "z", "power" or None."""
    if name in PUBLICATION_ESTIMANDS:
        return "z" if name == "publication" else None
    return _AS_RATIOS[name].argument


def takes_range(name: str) -> bool:
    """Return whether the named estimand is given |z|, and so can be given a range of |z|."""
    return name in _AS_RATIOS and isinstance(_AS_RATIOS[name].definition, GivenZ)


def check_point(name: str, at: At) -> None:
    """Raise `InputError` unless the named estimand can be taken there."""
    check_argument(name, argument_of(name), at, takes_range(name))


def evaluate(
    prior: Prior,
    estimand: str | Estimand,
    at: float | None = None,
    *,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    model: str = "normal",
    size: float | None = None,
    between: float | tuple[float, float] | None = None,
) -> float:
    """Compute the true value T(G) of an estimand under a known prior, as in a simulation.

    Parameters
    ----------
    prior : Prior
        The distribution G of μ.
    estimand : str or Estimand
        Any estimand of `Analysis.interval` that depends on the prior alone.
    at : float, optional
        The z-score or power at which the estimand is taken, if it needs one.
    cutoff, upper_cutoff : float, optional
        The smallest and the largest |z| that are used. Among the built-in estimands, only
        ``"normalized-density"`` depends on them.
    model : {"normal", "poisson"}, default "normal"
        The sampling model.
    size : float, optional
        For ``"replication"``, the sample size of the replication relative to the original.
    between : float or pair of float, optional
        A range of |z| in place of `at`, as in `Analysis.interval`.

    Returns
    -------
    float

    Examples
    --------
    A study with μ = 2.8 has 80% power.

    >>> import selective_eb as seb
    >>> round(seb.evaluate(seb.Prior(seb.Dictionary.points(2.8), [1]), "edr"), 2)
    0.8
    """
    tilted = tilted_class(prior.dictionary, cutoff, upper_cutoff, model)
    target, where = as_estimand_or_median(estimand, size), point_or_range(at, between)
    target.check(tilted, where)
    if isinstance(target, Median):
        return target.value(tilted, where, prior.weights)
    return float(target.transform(target.ratio(tilted, where)(prior.weights)))
