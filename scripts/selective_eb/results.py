"""The intervals that the library returns, and how they print and turn into tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self, SupportsIndex, TypeVar, overload

from selective_eb.estimands.ranges import Between
from selective_eb.methods.registry import METHODS, method_caveat
from selective_eb.model.assumptions import assumption_labels
from selective_eb.model.priors import Prior
from selective_eb.notes import Note, has_kind, kinds
from selective_eb.printing import limits, with_caveats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_Result = TypeVar("_Result")

# The layout of result files too. New columns go last, so that older ones keep their positions.
_COLUMNS = (
    "estimand", "at", "prior", "method", "level", "lower", "upper", "n", "cutoff", "upper_cutoff",
    "synthetic", "note", "estimate", "size", "selection_ratio", "studies", "effective_n", "grid",
    "per_study", "omega_min", "omega_max", "carry_over", "stretch", "status", "note_kinds",
    "between_min", "between_max",
)  # fmt: skip
_MOST_PRINTED = 12

# An interval's status. Only the first has endpoints; a note says why the others do not.
OK, REJECTED, UNAVAILABLE = "ok", "rejected", "unavailable"
REJECTIONS = ("class-rejected", "bounds-rejected")  # the kinds of such notes


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A confidence interval, with a record of how it was computed.

    Attributes
    ----------
    estimand : str
        Name of the estimand.
    at : float or None
        The z-score or power at which it is taken.
    between_min, between_max : float or None
        The range of |z| over which it is taken, in place of `at`.
    prior : str or None
        Name of the prior class. It is None for ``"odr"`` and ``"omega1"``, which need none.
    method : str
        The method that gave the interval. It is ``"binomial"`` for ``"odr"``, ``"wald"`` for
        ``"omega1"``, and ``"bootstrap"`` for the results of `Analysis.bootstrap`.
    level : float
        Confidence level.
    lower, upper : float
        The endpoints.
    n : int
        Number of results that certainly lie between the cutoffs. ``"step"``, ``"odr"`` and
        ``"omega1"`` use all results, and count those.
    notes : tuple of Note
        Caveats, to be read with the interval. Printing it shows those that are warnings.
    estimate : float or None
        The estimand's value under the maximum likelihood prior. It is unstable where the interval
        is wide. It is None for the bootstrap, with ``estimate=False``, and if the results are too
        coarsely rounded to be put into bins. With `omega`, only the estimands that describe
        publication have one.
    lower_prior, upper_prior : Prior or None
        For F-localization and the likelihood, the priors that attain the endpoints. They are None
        for the two medians, and for the estimands that describe publication.
    gap : float or None
        The numerical error: each endpoint lies at most this far outside the value that its prior
        attains. It is None where those priors are.
    studies : int or None
        Number of studies between the cutoffs, if all rows of each study are used.
    effective_n : float or None
        In that case, the number of independent results that would be as informative.
    per_study : str or None
        How the rows of a study were treated: ``"one"``, ``"all"`` or ``"pooled"``.
    size, carry_over, selection_ratio, grid
        The arguments of the same names.
    omega_min, omega_max : float or None
        The bounds on publication bias that were given as `omega`.
    stretch : str or None
        For ``"publication"``, the range of |z| that the interval is about.
    cutoff, upper_cutoff : float or None
        The smallest and the largest |z| that are used.
    synthetic : bool
        Whether the data are simulated.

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
    gap: float | None = field(default=None, compare=False)
    lower_prior: Prior | None = field(default=None, compare=False)
    upper_prior: Prior | None = field(default=None, compare=False)
    estimate: float | None = None
    size: float | None = None
    selection_ratio: float = 1.0
    studies: int | None = None
    effective_n: float | None = None
    grid: str | None = None
    per_study: str | None = field(default=None, compare=False)
    omega_min: float | None = None
    omega_max: float | None = None
    carry_over: float | None = None
    stretch: str | None = None
    cutoff: float | None = field(default=None, compare=False)
    upper_cutoff: float | None = field(default=None, compare=False)
    synthetic: bool = field(default=False, compare=False)
    between_min: float | None = None
    between_max: float | None = None

    def __repr__(self) -> str:
        return repr(Intervals([self]))

    def to_frame(self) -> "pd.DataFrame":
        """Return the interval as a table.

        Returns
        -------
        pandas.DataFrame
            One row, with the columns of the command line's result files.

        Examples
        --------
        >>> import selective_eb as seb
        >>> seb.interval([2.3, 2.6, 3.4], "err").to_frame()[["estimand", "method", "n"]]
          estimand method  n
        0      err   floc  3
        """
        return Intervals([self]).to_frame()


class _Results(list[_Result]):
    """A list whose slices keep its methods."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> _Result: ...

    @overload
    def __getitem__(self, index: slice) -> Self: ...

    def __getitem__(self, index: SupportsIndex | slice) -> _Result | Self:
        if isinstance(index, slice):
            return type(self)(super().__getitem__(index))
        return super().__getitem__(index)


class Intervals(_Results[Interval]):
    """A list of intervals, one for each point. It and its slices turn into a table or a plot.

    Examples
    --------
    >>> import selective_eb as seb
    >>> curve = seb.interval([2.3, 2.6, 3.4], "replication", at=[2, 3])
    >>> isinstance(curve, list), curve[1].at
    (True, 3.0)
    """

    def __repr__(self) -> str:
        if not self or not all(isinstance(item, Interval) for item in self):
            return super().__repr__()
        lines = [_value(interval) for interval in self]
        if len(lines) > _MOST_PRINTED:
            half = _MOST_PRINTED // 2
            lines[half:-half] = [f"… and {len(lines) - 2 * half:,} more; see to_frame()"]
        lines += dict.fromkeys(line for interval in self for line in _basis(interval))
        return with_caveats(lines, all_notes(self), any(interval.synthetic for interval in self))

    def to_frame(self) -> "pd.DataFrame":
        """Return the intervals as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each interval, with the columns of the command line's result files.

        Examples
        --------
        >>> import selective_eb as seb
        >>> table = seb.interval([2.3, 2.6, 3.4], "replication", at=[2, 3]).to_frame()
        >>> table["at"].tolist()
        [2.0, 3.0]
        """
        import pandas as pd

        return pd.DataFrame([as_row(interval) for interval in self], columns=list(_COLUMNS))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the intervals as a band, with their point estimates as a line.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made. Pass the same axes to compare bands.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        InputError
            Unless the intervals are of one estimand, at two or more points.

        Examples
        --------
        >>> import selective_eb as seb
        >>> from matplotlib.figure import Figure
        >>> curve = seb.interval([2.3, 2.6, 3.4], "sign-agreement", at=[2, 3, 4])
        >>> curve.plot(Figure().subplots()).get_ylabel()
        'chance that the sign is right'
        """
        from selective_eb.plotting import band, style  # matplotlib is slow to load

        rows = self.to_frame()
        band.require_one_band(rows)
        axes = style.axes_to_draw_on(ax)
        band.plot_band(axes, rows, all_notes(self))
        return axes


class TrueEffect(NamedTuple):
    """The range in which one study's true effect lies, in units of its standard error.

    Attributes
    ----------
    lower, upper : float
        The range for μ.
    as_reported : bool
        Whether the result is too strong for the corpus to shrink. The range is then its own 95%
        confidence interval, z ± 1.96, and has no posterior guarantee.
    notes : tuple of Note
        Caveats, to be read with the range.
    synthetic : bool
        Whether the corpus is simulated.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.Analysis([2.3, 2.6, 3.4]).true_effect(30)[:3]
    (28.04, 31.96, True)
    """

    lower: float
    upper: float
    as_reported: bool
    notes: tuple[Note, ...]
    synthetic: bool

    def __repr__(self) -> str:
        meaning = "with at least 95% probability"
        if self.as_reported:
            meaning = "which is the result's own 95% interval"
        line = f"true effect: {limits(self.lower, self.upper)} standard errors, {meaning}"
        return with_caveats([line], self.notes, self.synthetic)


class TrueEffectAt(TrueEffect):
    """A range that remembers its z-score. A sixth field would break code that unpacks the five."""

    z: float


class TrueEffects(_Results[TrueEffect]):
    """A list of ranges for true effects, one for each z-score. It and its slices turn into a table.

    Examples
    --------
    >>> import selective_eb as seb
    >>> effects = seb.Analysis([2.3, 2.6, 3.4]).true_effect([2.5, 30])
    >>> isinstance(effects, list), effects[1].as_reported
    (True, True)
    """

    def to_frame(self) -> "pd.DataFrame":
        """Return the ranges as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each `z`, with `lower`, `upper`, `as_reported`, `synthetic` and its notes.

        Examples
        --------
        >>> import selective_eb as seb
        >>> table = seb.Analysis([2.3, 2.6, 3.4]).true_effect([-30, 40]).to_frame()
        >>> table[["z", "lower", "upper"]]
              z  lower  upper
        0 -30.0 -31.96 -28.04
        1  40.0  38.04  41.96
        """
        import pandas as pd

        columns = ["z", "lower", "upper", "as_reported", "synthetic", "note", "note_kinds"]
        rows = [
            effect._asdict()
            | {"z": getattr(effect, "z", math.nan)}
            | {"note": " ".join(effect.notes), "note_kinds": kinds(effect.notes)}
            for effect in self
        ]
        return pd.DataFrame(rows, columns=columns)


def all_notes(results: Iterable[Interval | TrueEffect]) -> list[Note]:
    """Return the distinct notes of all the results, in order."""
    return list(dict.fromkeys(note for result in results for note in result.notes))


def status(interval: Interval) -> str:
    """Say whether an interval has endpoints, or else whether the data rejected an assumption."""
    if not math.isnan(interval.lower):
        return OK
    return REJECTED if has_kind(interval.notes, *REJECTIONS) else UNAVAILABLE


def answered(intervals: Iterable[Interval]) -> list[Interval]:
    """Return the intervals that have endpoints."""
    return [interval for interval in intervals if status(interval) == OK]


def unanswered(intervals: Iterable[Interval]) -> list[Interval]:
    """Return the intervals that have no endpoints."""
    return [interval for interval in intervals if status(interval) != OK]


def with_notes(intervals: Iterable[Interval], *notes: Note) -> list[Interval]:
    """Return copies of the intervals with further notes."""
    return [replace(interval, notes=interval.notes + notes) for interval in intervals]


def as_row(interval: Interval) -> dict[str, Any]:
    """Return an interval as a row of a table."""
    derived = {
        "note": " ".join(interval.notes),
        "status": status(interval),
        "note_kinds": kinds(interval.notes),
    }
    return {
        name: derived[name] if name in derived else getattr(interval, name) for name in _COLUMNS
    }


def _value(interval: Interval) -> str:
    name = interval.estimand
    if interval.stretch:
        name += f" in {interval.stretch}"
    elif interval.between_min is not None and interval.between_max is not None:
        name += f" for {Between(interval.between_min, interval.between_max)}"
    elif interval.at is not None:
        name += f" at {interval.at:g}"
    text = f"{name}: {limits(interval.lower, interval.upper)}"
    return text if interval.estimate is None else f"{text} (estimate {interval.estimate:.3g})"


def _basis(interval: Interval) -> list[str]:
    """Say how an interval was computed, and what it assumes beyond the paper's model."""
    entry = METHODS.get(interval.method)
    parts = [f"{100 * interval.level:g}% {entry.label if entry else interval.method} interval"]
    if interval.prior is not None:
        parts.append(f"prior class {interval.prior}")
    parts.append(f"{interval.n:,} results used")
    if interval.size is not None:
        parts.append(f"{interval.size:g} times the sample")
    if interval.carry_over is not None:
        parts.append(f"carry-over {interval.carry_over:g}")
    omega = None
    if interval.omega_min is not None:
        omega = interval.omega_min, interval.omega_max or math.inf
    lines = [", ".join(parts + assumption_labels(interval.selection_ratio, omega))]
    if caveat := method_caveat(interval.method):
        lines.append(caveat)
    return lines
