"""The published results, as absolute z-scores that are exact or known only to lie in intervals."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from os import PathLike
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, as_codes, as_vector, sort_into_groups
from selective_eb.deprecated import accepts_old_names
from selective_eb.errors import InputError, require_choice
from selective_eb.model.estimates import Estimates
from selective_eb.model.face_values import LEFT_OUT, is_unchanged, is_written
from selective_eb.model.signs import common_direction, is_guess
from selective_eb.notes import Note


@accepts_old_names
@dataclass(frozen=True, eq=False)
class Scores:
    """Absolute z-scores of published results.

    Build them with `exact` or `between`, or get them from `read`. Equal results are merged into
    one entry and the entries are sorted, so the order of the input never matters.

    Attributes
    ----------
    lower, upper : numpy.ndarray
        Limits for |z| in each entry. They are equal where the value is exact.
    count : numpy.ndarray
        Number of results in each entry.
    face_value : numpy.ndarray or None
        For rounded p-values, |z| as it was written. Other entries are NaN or negative.
    study : numpy.ndarray or None
        The study of each entry, numbered from 0, if all rows of each study are used.
    study_weight : numpy.ndarray or None
        Under ``per_study="all"``, `count` divided by the number of rows of the study.
    warnings : tuple of Note
        Doubts about the data, which every result repeats.
    synthetic : bool
        Whether the data are simulated.
    direction : int
        The sign of nearly all significant results, or 0 if they do not point one way. If they do,
        true effects may lie far from zero, and only the prior class ``"all"`` allows for that.
    one_per_study : bool
        Whether one row of each study was drawn, and others were left out.
    direction_is_guess : bool
        Whether the common sign may come from how the results were written, as in a list of test
        statistics. The class ``"all"`` is then still the safe one.

    Examples
    --------
    >>> import selective_eb as seb
    >>> scores = seb.Scores.exact([2.5, -2.5, 0.7])
    >>> scores.lower, scores.count
    (array([0.7, 2.5]), array([1, 2]))
    """

    lower: Array
    upper: Array
    count: Array
    face_value: Array | None = None
    study: Array | None = None
    study_weight: Array | None = None
    warnings: tuple[Note, ...] = ()
    synthetic: bool = False
    direction: int = 0
    one_per_study: bool = False
    direction_is_guess: bool = False

    def __post_init__(self) -> None:
        # A user's own warnings may be plain text.
        notes = (w if isinstance(w, Note) else Note("own", w, True) for w in self.warnings)
        object.__setattr__(self, "warnings", tuple(notes))

    @staticmethod
    def exact(z: ArrayLike, study: ArrayLike | None = None, per_study: str = "all") -> "Scores":
        """Build scores from exact z-scores.

        Parameters
        ----------
        z : array_like
            The z-scores. Their signs are optional, and serve only to warn if most agree.
        study : array_like, optional
            A study label for each result. Studies, rather than results, are then taken to be
            independent, and guarantees become asymptotic in their number.
        per_study : {"all", "pooled"}, default "all"
            With `study`, ``"pooled"`` counts each result once, and ``"all"`` weights the results
            so that each study counts once. Prefer ``"pooled"`` if studies may report their
            significant results and drop others.

        Returns
        -------
        Scores

        Examples
        --------
        >>> Scores.exact([2.5, 3.1, 0.7], study=["a", "a", "b"], per_study="pooled")
        <Scores: 3 results of 2 studies, 0 known only as intervals>
        """
        signed = as_vector(z, "z")
        if study is None:
            scores = tabulate(abs(signed), abs(signed))
        else:
            scores = Scores.between(abs(signed), abs(signed), study=study, per_study=per_study)
        direction = common_direction(signed)
        return replace(
            scores, direction=direction, direction_is_guess=bool(direction) and is_guess(signed)
        )

    @staticmethod
    def between(
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        study: ArrayLike | None = None,
        per_study: str = "all",
    ) -> "Scores":
        """Build scores from intervals for |z|, such as rounded values, bounds or bins.

        Parameters
        ----------
        lower, upper : array_like
            Limits for |z|, with 0 ≤ lower ≤ upper. `upper` may be infinite.
        count : array_like, optional
            Number of results in each interval. The default is one.
        study, per_study
            As in `exact`.

        Returns
        -------
        Scores

        Examples
        --------
        Twelve results with "p < 0.001", and one exact z-score:

        >>> Scores.between([3.29, 2.4], [float("inf"), 2.4], count=[12, 1])
        <Scores: 13 results, 12 known only as intervals>
        """
        lowers = as_vector(lower, "lower")
        uppers = as_vector(upper, "upper", allow_infinite=True)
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
        return tabulate(lowers, uppers, count=counts, study=codes, per_study=per_study)

    def __repr__(self) -> str:
        label = "SYNTHETIC results" if self.synthetic else "results"
        if self.study is not None:
            label += f" of {self.studies:,} studies"
        return f"<Scores: {self.n:,} {label}, {self.inexact:,} known only as intervals>"

    @cached_property
    def n(self) -> int:
        """Number of results."""
        return int(self.count.sum())

    @property
    def inexact(self) -> int:
        """Number of results that are known only as intervals."""
        return int(self.count[self.lower < self.upper].sum())

    @cached_property
    def studies(self) -> int:
        """Number of studies. Without study labels, each result is a study."""
        if self.study is None:
            return self.n
        return int(np.count_nonzero(np.bincount(self.study)))

    @cached_property
    def is_clustered(self) -> bool:
        """Whether any result shares its study with another, even one outside this subset."""
        return self.studies < self.n or bool((self.weight < self.count).any())

    @property
    def per_study(self) -> str | None:
        """How the rows of a study are treated: "one", "all", "pooled", or None."""
        if self.study is None:
            return "one" if self.one_per_study else None
        return "pooled" if self.study_weight is None else "all"

    @property
    def unit(self) -> str:
        """What the prior is a distribution over: "studies", or "tests" if rows are pooled."""
        return "tests" if self.is_clustered and self.per_study == "pooled" else "studies"

    @property
    def weight(self) -> Array:
        """Weight of each entry in the empirical distribution."""
        return self.count if self.study_weight is None else self.study_weight

    @cached_property
    def is_exact(self) -> bool:
        """Whether all results are exact values."""
        return bool((self.lower == self.upper).all())

    @property
    def is_histogram(self) -> bool:
        """Whether all entries are intervals of positive width that do not overlap."""
        return bool((self.lower < self.upper).all() and (self.upper[:-1] <= self.lower[1:]).all())

    # |z| is continuous, so intervals are treated as open. That is how the bin from 1.96 to 2.2
    # comes to lie wholly outside the selection set [2.2, ∞).
    @property
    def smallest(self) -> Array:
        """Smallest |z| that each entry can have."""
        return self.lower if self.is_exact else np.nextafter(self.lower, self.upper)

    @property
    def largest(self) -> Array:
        """Largest |z| that each entry can have."""
        return self.upper if self.is_exact else np.nextafter(self.upper, self.lower)

    def nearest_bin_edges(self, points: Array) -> Array:
        """Move the points to the nearest bin edges if the data are a histogram."""
        if not self.is_histogram or self.face_value is not None:
            return points
        return self.lower[np.abs(self.lower - points[:, None]).argmin(axis=1)]

    def subset(self, keep: Array) -> "Scores":
        """Return the entries at which `keep` is true."""
        # Unlike `vars`, the fields do not change when another thread caches a property.
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays: dict[str, Any] = {
            name: value[keep] for name, value in values.items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)

    @cached_property
    def at_face_value(self) -> "Scores":
        """The scores with rounded p-values taken as exact, for the methods that need that."""
        if self.face_value is None:
            return self
        kept = self.subset(self.face_value != LEFT_OUT)
        assert kept.face_value is not None
        is_rounded = is_written(kept.face_value)
        lower = np.where(is_rounded, kept.face_value, kept.lower)
        upper = np.where(is_rounded, kept.face_value, kept.upper)
        exact = tabulate(lower, upper, count=kept.count, study=kept.study, per_study=self.per_study)
        warnings = _face_value_warnings(int(kept.count[is_rounded].sum()), self.n - kept.n)
        exact = replace(exact, warnings=self.warnings + warnings, synthetic=self.synthetic)
        return replace(
            exact,
            direction=self.direction,
            direction_is_guess=self.direction_is_guess,
            one_per_study=self.one_per_study,
        )


@runtime_checkable
class HasScores(Protocol):
    """Anything that holds scores, such as the `Corpus` that `read` returns."""

    @property
    def scores(self) -> Scores:
        """The published results."""


@runtime_checkable
class HasRows(HasScores, Protocol):
    """A table as the reader gives it, which knows more of its rows than their |z|."""

    @property
    def notes(self) -> tuple[Note, ...]:
        """How the table was read, and any doubts about that."""

    @property
    def as_written(self) -> Callable[[], HasScores] | None:
        """Gives the numbers as they stand, if `scores` allow for the rounding of all of them."""

    @property
    def estimates(self) -> Estimates | None:
        """The estimates and their standard errors, if the rows have them on one scale."""


def as_written(z: object) -> Scores | None:
    """Return the results at face value, if they were read with an allowance for all rounding."""
    if isinstance(z, HasRows) and z.as_written:
        return z.as_written().scores
    return None


def as_scores(z: ArrayLike | Scores | HasScores) -> Scores:
    """Return the scores of whatever a public function accepts as its data."""
    if isinstance(z, Scores):
        return z
    if isinstance(z, HasScores) and isinstance(z.scores, Scores):
        return z.scores
    values: Any = z
    try:
        return Scores.exact(values)
    except InputError:
        if isinstance(z, str | PathLike) or hasattr(z, "columns"):
            raise InputError(
                "A file, a named corpus or a data frame must be read first. Pass what "
                "`selective_eb.read` returns for it."
            ) from None
        raise


def _face_value_warnings(rounded: int, left_out: int) -> tuple[Note, ...]:
    changes = []
    if rounded:
        changes.append(f"{rounded:,} rounded p-values were taken at face value")
    if left_out:
        changes.append(f"{left_out:,} results known only as ranges were left out")
    if not changes:
        return ()
    text = (
        f"this method needs exact values, so {' and '.join(changes)}. That can make its answer "
        'wrong. F-localization (`method="floc"`) allows for them.'
    )
    return (Note.warning("face-value", text),)


def tabulate(
    lower: Array,
    upper: Array,
    *,
    count: Array | None = None,
    face_value: Array | None = None,
    study: Array | None = None,
    per_study: str | None = "all",
) -> Scores:
    """Sort entries that are known to be valid, and merge the equal ones into `Scores`."""
    if face_value is not None and is_unchanged(face_value).all():
        face_value = None
    if count is None and face_value is None and study is None and np.array_equal(lower, upper):
        values, count = np.unique(lower, return_counts=True)
        return Scores(values, values, count)

    keys = [lower, upper]
    if face_value is not None:
        keys.append(np.where(is_unchanged(face_value), -np.inf, face_value))  # NaN ≠ NaN
    if study is not None:
        keys.append(study)
    order, starts = sort_into_groups(keys)
    if count is None:
        count = np.ones(len(lower))
    totals = np.add.reduceat(count[order], starts).astype(np.int64)
    rows, totals = order[starts][totals > 0], totals[totals > 0]

    scores = Scores(lower[rows], upper[rows], totals)
    if face_value is not None:
        scores = replace(scores, face_value=face_value[rows])
    if study is not None:
        codes = np.unique(study[rows], return_inverse=True)[1]
        scores = replace(scores, study=codes)
        if per_study != "pooled":
            scores = replace(scores, study_weight=totals / np.bincount(codes, totals)[codes])
    return scores


def draw_one_per_study(study: Array, seed: int, *values: Array) -> Array:
    """Return the index of one random row of each study (the paper's Assumption 5).

    Rows are first sorted by `values`, so that their order in the file does not affect the draw.
    """
    order = np.lexsort((*values, study))
    _, first, sizes = np.unique(study[order], return_index=True, return_counts=True)
    return order[first + np.random.default_rng(seed).integers(sizes)]
