"""From published results to the truncated sample (step 1 of the paper's Section 4)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, as_codes, as_vector, sorted_runs
from selective_eb.errors import InputError, require_choice

SIGNIFICANT = 1.96  # |z| at or above this is significant, whatever the confidence level
DEFAULT_CUTOFF = 2.1
LEFT_OUT = -1.0  # the face value of a result that methods for exact values do without


@dataclass(frozen=True, eq=False)
class Scores:
    """Absolute z-scores: `count` results lie between `lower` and `upper`, equal where exact.

    Build them with `exact` or `between`, which sort and merge, so that order cannot matter.
    """

    lower: Array
    upper: Array
    count: Array
    face: Array | None = None  # the value as written, where the reader made it an interval unasked
    study: Array | None = None  # numbers from 0, where rows of one study are kept together
    weight: Array | None = None  # `count` divided by the study's rows, unless they are pooled
    warnings: tuple[str, ...] = ()  # about the data, to be repeated with every answer
    synthetic: bool = False
    drawn: bool = False  # one row of each study was drawn, and others were passed over

    @staticmethod
    def exact(z: ArrayLike, study: ArrayLike | None = None, per_study: str = "all") -> "Scores":
        """`study` labels each row. Then "pooled" counts each row once, and "all" each study."""
        sizes = np.abs(as_vector(z, "z"))
        if study is not None:
            return Scores.between(sizes, sizes, study=study, per_study=per_study)
        values, count = np.unique(sizes, return_counts=True)
        return Scores(values, values, count)

    @staticmethod
    def between(
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        study: ArrayLike | None = None,
        per_study: str = "all",
    ) -> "Scores":
        """Results known only to lie in intervals for |z|. `upper` may be infinite."""
        lowers, uppers = as_vector(lower, "lower"), as_vector(upper, "upper", allow_infinite=True)
        counts = np.ones(len(lowers)) if count is None else as_vector(count, "count")
        if not len(lowers) == len(uppers) == len(counts):
            raise InputError("lower, upper and count must be equally long.")
        bad = (lowers < 0) | (uppers < lowers) | (counts < 0) | (counts != np.floor(counts))
        if bad.any():
            i = int(bad.argmax())
            raise InputError(
                f"Entry {i} is ({lowers[i]}, {uppers[i]}) with count {counts[i]}. "
                "Limits are for |z|, so 0 ≤ lower ≤ upper, and counts are whole numbers."
            )
        require_choice("value for per_study", per_study, ("all", "pooled"))
        codes = None if study is None else as_codes(study, "study", len(lowers))
        return merged(lowers, uppers, None if count is None else counts, None, codes, per_study)

    def __repr__(self) -> str:
        inexact = int(self.count[self.lower < self.upper].sum())
        studies = "" if self.study is None else f" of {self.studies:,} studies"
        return (
            f"<Scores: {self.n:,} {'SYNTHETIC ' * self.synthetic}results{studies}, "
            f"{inexact:,} known only as intervals>"
        )

    @cached_property
    def n(self) -> int:
        return int(self.count.sum())

    @cached_property
    def studies(self) -> int:
        return self.n if self.study is None else int(np.count_nonzero(np.bincount(self.study)))

    @cached_property
    def is_clustered(self) -> bool:
        return self.studies < self.n or bool((self.mass < self.count).any())

    @property
    def per_study(self) -> str | None:
        if self.study is None:
            return "one" if self.drawn else None
        return "pooled" if self.weight is None else "all"

    @property
    def unit(self) -> str:
        """What a draw from the prior stands for."""
        return "tests" if self.is_clustered and self.per_study == "pooled" else "studies"

    @property
    def mass(self) -> Array:
        """What each entry counts for."""
        return self.count if self.weight is None else self.weight

    @cached_property
    def is_exact(self) -> bool:
        return bool((self.lower == self.upper).all())

    @property
    def is_histogram(self) -> bool:
        """All results are in proper intervals that do not overlap."""
        return bool((self.lower < self.upper).all() and (self.upper[:-1] <= self.lower[1:]).all())

    # |z| is continuous, so it never equals an end of a proper interval. This is what lets the
    # bin [1.96, 2.2] lie wholly outside the selection set [2.2, ∞).
    @property
    def least(self) -> Array:
        return self.lower if self.is_exact else np.nextafter(self.lower, self.upper)

    @property
    def most(self) -> Array:
        return self.upper if self.is_exact else np.nextafter(self.upper, self.lower)

    def at_bin_edges(self, points: Array) -> Array:
        """For a histogram, the edge nearest to each point. Otherwise the points themselves."""
        if not self.is_histogram or self.face is not None:
            return points
        return self.lower[np.abs(self.lower - points[:, None]).argmin(axis=1)]

    def subset(self, keep: Array) -> "Scores":
        arrays: Any = {name: a[keep] for name, a in vars(self).items() if isinstance(a, np.ndarray)}
        return replace(self, **arrays)

    @cached_property
    def at_face_value(self) -> "Scores":
        """For the methods that need exact values."""
        if self.face is None:
            return self
        kept = self.subset(self.face != LEFT_OUT)
        assert kept.face is not None
        written = kept.face >= 0
        lower, upper = (np.where(written, kept.face, end) for end in (kept.lower, kept.upper))
        counts = {
            "rounded p-values were taken at face value": kept.count[written].sum(),
            "results known only as ranges were left out": self.n - kept.n,
        }
        said = " and ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        warning = (
            f"Warning: this method needs exact values, so {said}. That can make its answer wrong. "
            "F-localization (--method floc) allows for them."
        )
        exact = merged(lower, upper, kept.count, None, kept.study, self.per_study)
        warnings = self.warnings + (warning,) * bool(said)
        return replace(exact, warnings=warnings, synthetic=self.synthetic, drawn=self.drawn)


def merged(
    lower: Array,
    upper: Array,
    count: Array | None = None,
    face: Array | None = None,
    study: Array | None = None,
    per_study: str | None = "all",
) -> Scores:
    """Sound entries, sorted, with equal ones made one."""
    if face is not None and np.isnan(face).all():
        face = None
    if count is None and face is None and study is None and np.array_equal(lower, upper):
        return Scores.exact(lower)
    keys = [lower, upper, *(np.nan_to_num(k, nan=-2) for k in (face, study) if k is not None)]
    order, first = sorted_runs(keys)
    counts = np.ones(len(lower)) if count is None else count
    total = np.add.reduceat(counts[order], first).astype(np.int64)
    chosen, total = order[first][total > 0], total[total > 0]
    scores = Scores(lower[chosen], upper[chosen], total, None if face is None else face[chosen])
    if study is None:
        return scores
    codes = np.unique(study[chosen], return_inverse=True)[1]
    weight = None if per_study == "pooled" else total / np.bincount(codes, total)[codes]
    return replace(scores, study=codes, weight=weight)


@dataclass(frozen=True)
class Selection:
    """The set S = [cutoff, upper_cutoff] on which publication is taken not to depend on |z|."""

    cutoff: float = DEFAULT_CUTOFF
    upper_cutoff: float = np.inf

    def __post_init__(self) -> None:
        if not 0 <= self.cutoff < self.upper_cutoff:
            raise InputError(
                f"The cutoffs are {self.cutoff:g} and {self.upper_cutoff:g}, but must satisfy "
                "0 ≤ cutoff < upper cutoff. Use cutoff 0 for no selection."
            )

    def __str__(self) -> str:
        top = "∞)" if self.upper_cutoff == np.inf else f"{self.upper_cutoff:g}]"
        return f"[{self.cutoff:g}, {top}"

    def split(self, scores: Scores) -> tuple[Scores, Scores]:
        """The results surely in S, and those that may or may not be."""
        surely = (scores.lower >= self.cutoff) & (scores.upper <= self.upper_cutoff)
        possibly = (scores.most >= self.cutoff) & (scores.least <= self.upper_cutoff)
        return scores.subset(surely), scores.subset(possibly & ~surely)


@dataclass(frozen=True, eq=False)
class Sample:
    """The truncated sample. Values up to `lump_below` are not told apart."""

    inside: Scores
    straddling: Scores
    selection: Selection
    lump_below: float

    @property
    def n(self) -> int:
        return self.inside.n


def truncate(scores: Scores, selection: Selection, lump_below: float | None = None) -> Sample:
    inside, straddling = selection.split(scores)
    if inside.n == 0:
        raise InputError(
            f"None of the {scores.n:,} results is surely in the selection set {selection}. "
            "Check that the values are z-scores, or lower the cutoff."
        )
    return Sample(inside, straddling, selection, -np.inf if lump_below is None else lump_below)
