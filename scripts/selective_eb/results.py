"""What the library returns."""

from dataclasses import dataclass, field

from selective_eb.model.priors import Prior


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A confidence interval that knows what it is for.

    F-localization also gives the two priors that attain the ends, and `gap`: how far at most a
    reported end, which is a dual bound, lies outside the value of its prior.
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


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    """The smallest Kolmogorov distance over a class, against the DKW radius."""

    fits: bool
    distance: float
    radius: float
    where: float  # the |z| at which the closest prior misses most


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The NPMLE. No prior of the class has a log-likelihood per result higher by `gap`."""

    prior: Prior
    gap: float
    n: int


@dataclass(frozen=True, kw_only=True)
class ZCurve:
    """z-curve 2.0's estimates, with its bootstrap intervals widened as the R package does."""

    err: float
    edr: float
    err_interval: tuple[float, float]
    edr_interval: tuple[float, float]
    level: float
    n: int  # values between 1.959964 and 6, to which the mixture is fitted
