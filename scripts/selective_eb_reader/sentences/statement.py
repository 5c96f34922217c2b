"""What the scanner finds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from selective_eb_reader.sentences.passage import open_brackets

LONGEST = 2000  # characters in a cell that holds one result
ENOUGH_DF = 20  # below this, the z of a t statistic's p-value is too far from normal
_LONGEST_QUOTE = 300
NOT_SIGNIFICANT = ("ns", "n.s.", "n.s", "not significant")

RATIO_LIMIT_NOT_POSITIVE = "ratio limit of 0 or less"
R_SQUARED = "R(2) is R², not a correlation"
P_DISAGREES = "the p-value disagrees with the result"
PARTS_DISAGREE = "its interval, standard error or test disagree with one another"
FROM_P = "the limits have so few digits that z is taken from the p-value"
OFF_CENTRE = "the estimate is far from the middle of its interval"


@dataclass(frozen=True)
class Effect:
    """A result on its own scale. `se` is that of a ratio's log, or of a correlation's atanh."""

    measure: str
    is_ratio: bool
    estimate: float
    se: float
    level: float | None = None
    is_correlation: bool = False


@dataclass(slots=True)
class Statement:
    """One result as a text states it, or the reason why it was skipped."""

    kind: str  # test, interval, estimate or p
    measure: str
    start: int
    end: int
    least: float = 0.0  # of |z|
    most: float = 0.0
    with_rounding: Callable[[], tuple[float, float]] | None = None  # gives a wider range
    negative: bool = False
    effect: Effect | None = None
    estimate: float | None = None  # only if it was written
    limits: tuple[float, float] | None = None
    is_coarse: bool = False  # the limits differ by 5 or less in their last digit
    level: float | None = None
    p: str = ""  # as written, such as "<0.001"
    several_df: bool = False  # F or χ² with more than one, where z is only an approximation
    few_df: bool = False
    t: float = 0.0  # |t| of a t or F(1, n) test, which exceeds its z
    doubts: tuple[str, ...] = ()
    skipped: str = ""  # why it is no result after all
    is_mention: bool = False  # only the broad search found it, so its quote is rough
    quote: str = ""
    quoted: tuple[int, int] = (0, 0)  # where the quote stands in its passage
    named_at: int | None = None  # where its quote begins, if before `start`

    @property
    def z(self) -> float | None:
        """The signed z-score, or None if it is only bounded."""
        return None if self.least != self.most else -self.least if self.negative else self.least

    @property
    def has_sign(self) -> bool:
        """Whether the result has a direction, which a p-value, F or χ² does not."""
        return self.effect is not None or (self.kind != "p" and self.measure not in ("F", "χ²"))

    @property
    def is_ratio_interval(self) -> bool:
        """Whether this is a confidence interval for a ratio."""
        return self.kind == "interval" and self.effect is not None and self.effect.is_ratio

    def quoting(self, text: str, start: int, end: int) -> "Statement":
        """Return a copy that quotes this span of its text, with the brackets that close it."""
        following = text[end : end + max(open_brackets(text[start:end]), 0)]
        end += len(following) - len(following.lstrip(")]"))
        return replace(self, quote=text[start:end][-_LONGEST_QUOTE:], quoted=(start, end))


@dataclass
class Scan:
    """The results in a text, and the statements that were skipped, in the order of the text."""

    statements: list[Statement]

    @property
    def results(self) -> list[Statement]:
        """The statements that were not skipped."""
        return [one for one in self.statements if not one.skipped]

    @property
    def skipped(self) -> Counter[str]:
        """The number of statements that were skipped for each reason."""
        return Counter(one.skipped for one in self.statements if one.skipped)
