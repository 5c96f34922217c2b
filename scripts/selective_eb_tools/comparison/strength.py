"""Compare each pair of a corpus's groups, or its later results with its earlier ones."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.methods.extensions.ranks import Ranked, share_stronger
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb_reader.account import Corpus
from selective_eb_reader.groups import NO_GROUP, UsableRows
from selective_eb_reader.text import printable
from selective_eb_tools.comparison.result import Comparison

_FEWEST_STUDIES, _MEASURED_FROM = 5, 10  # in each group
_MOST_GROUPS = 100
MEANING = Note(
    "comparison",
    "Stronger means a larger |z|. That can come from larger samples, larger effects or less "
    "p-hacking, and the comparison cannot tell which. It is an addition of selective-eb. Its "
    "interval needs enough studies, and assumes that publication does not depend on |z| among "
    "the results used.",
)
_PER_PAIR = Note(
    "per-pair", "The level holds for each pair of groups on its own, not for all pairs at once."
)
_FEW_STUDIES = Note.warning(
    "few-studies",
    f"with fewer than {_MEASURED_FROM} studies on one side, an interval may be too narrow.",
)
_UNORDERED = Note(
    "unordered-pairs",
    "Some results are rounded or only bounded, so for some pairs we cannot tell which is the "
    "stronger. The main interval allows for either order. The estimate and the shorter "
    "interval, “as ties”, count such pairs as equal, and can be biased. Use that interval only "
    "to test for a difference, and only if both sides report their results in the same way.",
)


class _Sides(NamedTuple):
    first: str
    second: str
    column: str | None


def between_groups(corpus: Corpus, selection: Selection, level: float) -> list[Comparison]:
    """Compare each pair of the groups that have enough studies."""
    rows, ranked = _ranked(corpus, selection)
    codes = np.zeros(len(rows.lower), dtype=int)
    for code, members in enumerate(rows.groups.values()):
        codes[members] = code
    codes = codes[ranked.row]
    order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes, minlength=len(rows.groups))
    groups = dict(zip(rows.groups, np.split(order, np.cumsum(sizes)[:-1]), strict=True))
    studies = {name: _studies(ranked.subset(members)) for name, members in groups.items()}
    names = [name for name in groups if studies[name] >= _FEWEST_STUDIES and name != NO_GROUP]
    if not 2 <= len(names) <= _MOST_GROUPS:
        remedy = "Name a column with fewer values, or choose some with `where=`."
        if len(groups) <= 2:
            remedy = "Name another column, or add results."
        raise InputError(
            f"A comparison needs 2 to {_MOST_GROUPS} groups that each have at least "
            f"{_FEWEST_STUDIES} studies with {selection.in_words}. That holds for {len(names):,} "
            f"of the {len(groups):,} groups in {rows.by!r}. {remedy}"
        )
    notes = [_PER_PAIR] if len(names) > 2 else []
    if others := [name for name in groups if name not in names]:
        text = (
            f"{len(others):,} of the {len(groups):,} groups are left out, as they have no name or "
            f"fewer than {_FEWEST_STUDIES} studies with {selection.in_words}: "
            f"{printable('; '.join(others[:10]))}{'; …' if len(others) > 10 else ''}."
        )
        notes.append(Note("left-out", text))

    comparisons = []
    for first, second in combinations(names, 2):
        both = ranked.subset(np.concatenate([groups[first], groups[second]]))
        both = replace(both, study=pd.factorize(both.study)[0])  # small codes are quicker to count
        position = np.repeat([0, 1], [len(groups[first]), len(groups[second])])
        few = [_FEW_STUDIES] if min(studies[first], studies[second]) < _MEASURED_FROM else []
        sides = _Sides(first, second, rows.by)
        comparisons.append(_compare(corpus, sides, both, position, selection, level, few + notes))
    return comparisons


def over_time(corpus: Corpus, selection: Selection, level: float) -> list[Comparison]:
    """Return one comparison, of later with earlier results."""
    rows, ranked = _ranked(corpus, selection)
    assert rows.times is not None
    times, notes = rows.times[ranked.row], []
    if undated := int((np.isnan(times) & ranked.is_certain).sum()):
        text = f"{undated:,} results are left out of the trend: {rows.trend!r} has no number there."
        notes.append(Note("left-out", text))
    dated = ranked.subset(~np.isnan(times))
    position = np.unique(times[~np.isnan(times)], return_inverse=True)[1]
    # A side is the commonest time, or all the others.
    commonest = np.bincount(position[dated.is_certain], minlength=1).argmax()
    studies = min(_studies(dated) // 2, _studies(dated.subset(position != commonest)))
    if studies < _FEWEST_STUDIES:
        raise InputError(
            f"Too few studies have {selection.in_words} and differ in {rows.trend!r}. A trend "
            f"needs {2 * _FEWEST_STUDIES}, with at least {_FEWEST_STUDIES} outside the commonest "
            "year."
        )
    if studies < _MEASURED_FROM:
        notes.insert(0, _FEW_STUDIES)
    sides = _Sides("earlier", "later", rows.trend)
    return [_compare(corpus, sides, dated, position, selection, level, notes)]


def _ranked(corpus: Corpus, selection: Selection) -> tuple[UsableRows, Ranked]:
    rows = corpus.usable_rows
    if rows is None:
        raise InputError("A comparison needs a row for each result, and these are binned counts.")
    return rows, Ranked.of(rows.lower, rows.upper, rows.study, selection)


def _studies(results: Ranked) -> int:
    return int(np.count_nonzero(np.bincount(results.study[results.is_certain])))


def _compare(
    corpus: Corpus,
    sides: _Sides,
    results: Ranked,
    position: Array,
    selection: Selection,
    level: float,
    notes: Iterable[Note],
) -> Comparison:
    notes = [*corpus.scores.warnings, *notes]
    if not results.is_exact:
        notes.append(_UNORDERED)
    notes.append(MEANING)
    return Comparison(
        **sides._asdict(),
        **share_stronger(results, position, level)._asdict(),
        n=int(results.is_certain.sum()),
        studies=_studies(results),
        level=level,
        cutoff=selection.cutoff,
        upper_cutoff=selection.upper_cutoff,
        synthetic=corpus.synthetic,
        notes=tuple(notes),
    )
