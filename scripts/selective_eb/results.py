"""The objects that the library returns."""

from dataclasses import dataclass, field

from selective_eb.model.priors import Prior
from selective_eb.notes import Note


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A confidence interval, with a record of how it was computed.

    Attributes
    ----------
    estimand : str
        Name of the estimand.
    at : float or None
        The z-score or power at which it is taken.
    prior : str or None
        Name of the prior class. It is None for ``"odr"`` and ``"omega1"``, which need none.
    method : str
        The method asked for, ``"bootstrap"``, or for those two, ``"binomial"`` and ``"wald"``.
    level : float
        Confidence level.
    lower, upper : float
        The endpoints.
    n : int
        Number of results that certainly lie in the selection set.
    notes : tuple of str
        Caveats, to be read with the interval. Each has an attribute `kind` for programs to test.
    estimate : float or None
        The estimand at the maximum likelihood prior. It is unstable where the interval is wide,
        and None for rounded or censored results and under bounds on ω.
    lower_prior, upper_prior : Prior or None
        For F-localization and the likelihood, the priors that attain the endpoints.
    gap : float or None
        The endpoints are certified bounds. They lie at most this far outside the values that those
        priors attain.
    studies : int or None
        Number of studies in the selection set, if all rows of each study are used.
    effective_n : float or None
        In that case, the number of independent results that would give as wide a band.
    per_study : str or None
        How the rows of a study were treated: ``"one"``, ``"all"`` or ``"pooled"``.
    size, carry_over, selection_ratio, grid
        The arguments of the same names.
    omega_min, omega_max : float or None
        The assumed bounds on ω.
    stretch : str or None
        For ``"publication"``, the range of |z| that the interval is about.

    Examples
    --------
    >>> import selective_eb as seb
    >>> result = seb.interval([2.3, 2.6, 3.4, 1.2], "err", method="likelihood")
    >>> result.n, result.level
    (3, 0.95)
    >>> "no-theorem" in [note.kind for note in result.notes]
    True
    """

    estimand: str
    at: float | None
    prior: str | None
    method: str
    level: float
    lower: float
    upper: float
    n: int
    notes: tuple[Note, ...] = ()
    gap: float | None = field(default=None, repr=False, compare=False)
    lower_prior: Prior | None = field(default=None, repr=False, compare=False)
    upper_prior: Prior | None = field(default=None, repr=False, compare=False)
    estimate: float | None = None
    size: float | None = field(default=None, repr=False)
    selection_ratio: float = field(default=1.0, repr=False)
    studies: int | None = field(default=None, repr=False)
    effective_n: float | None = field(default=None, repr=False)
    grid: str | None = field(default=None, repr=False)
    per_study: str | None = field(default=None, repr=False, compare=False)
    omega_min: float | None = field(default=None, repr=False)
    omega_max: float | None = field(default=None, repr=False)
    carry_over: float | None = field(default=None, repr=False)
    stretch: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    """A test of whether any prior of the class fits the data.

    The class `fits` if its smallest Kolmogorov `distance` from the data is at most the `radius` of
    the DKW band. `where` is the |z| at which the closest prior fits worst. If the class does not
    fit, `selection_ratio` is the smallest up to 100 under which it would.
    """

    fits: bool
    distance: float
    radius: float
    where: float
    selection_ratio: float | None = None


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The nonparametric maximum likelihood estimate of the prior.

    `prior` is the distribution of μ before selection, fitted to `n` results. No prior of the class
    raises the log-likelihood per result by more than `gap`. `notes` holds caveats about the data.
    """

    prior: Prior
    gap: float
    n: int
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ZCurve:
    """The estimates of z-curve 2.0.

    `err` and `edr` are the expected replication and discovery rates. Their bootstrap intervals are
    widened as in the R package. `n` counts the values between 1.96 and 6, which were fitted.
    """

    err: float
    edr: float
    err_interval: tuple[float, float]
    edr_interval: tuple[float, float]
    level: float
    n: int
    notes: tuple[Note, ...] = ()
