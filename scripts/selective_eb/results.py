"""What the library returns."""

from dataclasses import dataclass, field

from selective_eb.model.priors import Prior


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A confidence interval that knows what it is for.

    `estimate` is the estimand at the NPMLE, which is unstable where the interval is wide.
    F-localization and the likelihood also give the two priors that attain the ends, and `gap`: how
    far at most a reported end, which is a dual bound, lies outside the value of its prior.
    """

    estimand: str
    at: float | None
    prior: str | None
    method: str
    level: float
    lower: float
    upper: float
    n: int
    notes: tuple[str, ...] = ()
    gap: float | None = field(default=None, repr=False, compare=False)
    lower_prior: Prior | None = field(default=None, repr=False, compare=False)
    upper_prior: Prior | None = field(default=None, repr=False, compare=False)
    estimate: float | None = None
    size: float | None = field(default=None, repr=False)  # of the repeat, for replication
    selection_ratio: float = field(default=1.0, repr=False)
    # Where all rows of each study are used; `n` then counts rows.
    studies: int | None = field(default=None, repr=False)
    effective_n: float | None = field(default=None, repr=False)
    grid: str | None = field(default=None, repr=False)  # of the built-in classes
    per_study: str | None = field(default=None, repr=False, compare=False)
    omega_min: float | None = field(default=None, repr=False)  # as assumed
    omega_max: float | None = field(default=None, repr=False)
    carry_over: float | None = field(default=None, repr=False)
    stretch: str | None = field(default=None, repr=False)  # of |z|, for publication


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    """The smallest Kolmogorov distance over a class, against the DKW radius."""

    fits: bool
    distance: float
    radius: float
    where: float  # the |z| at which the closest prior misses most
    selection_ratio: float | None = None  # if it does not fit: the least with which it would


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The NPMLE. No prior of the class has a log-likelihood per result higher by `gap`."""

    prior: Prior
    gap: float
    n: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ZCurve:
    """z-curve 2.0's estimates, with its bootstrap intervals widened as the R package does."""

    err: float
    edr: float
    err_interval: tuple[float, float]
    edr_interval: tuple[float, float]
    level: float
    n: int  # values between 1.959964 and 6, to which the mixture is fitted
    notes: tuple[str, ...] = ()
