"""Propose columns from how their names relate to one another, whatever the outcome is called.

These candidates are fallbacks. They count only where the usual names do not settle the reading.

- Two groups' sizes, with a value and its SD under both labels, are taken if that is the only
  outcome and is not named like an age or a baseline.
- Two groups' sizes with d or g are taken, but a column such as `ES` is only offered.
- Two groups' non-events with one other count are taken. Sizes with a count within them are offered.
- Limits around a column are offered, unless all lie far to one side of 0.
- A `z` that is too small for z-scores, beside `n`, is offered as Fisher's z.
- A coefficient that is followed by its "SD" is offered with that as its standard error.

Two groups are paired only if one is named as a control or as the second. "Before" is never paired
with "after".
"""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations, islice, pairwise
from typing import TypeAlias

from selective_eb_reader.checks.columns import Column
from selective_eb_reader.guessing.arm_names import (
    are_two_groups,
    control_last,
    has_control,
    is_usual_label,
)
from selective_eb_reader.guessing.candidate import OFFERED, USUAL, Candidate
from selective_eb_reader.guessing.roles import is_too_small_for_z_scores
from selective_eb_reader.headings import arm_label, without
from selective_eb_reader.meaning.catalogue import STANDARDIZED
from selective_eb_reader.meaning.names import (
    ESTIMATE_WORD,
    LOWER_WORD,
    MEAN_WORD,
    NON_EVENT_WORD,
    SD_WORD,
    SE_WORD,
    SIZE_WORD,
    SPREAD_WORDS,
    UPPER_WORD,
    VARIANCE_WORD,
    is_fishers_z,
)
from selective_eb_reader.options import CELLS, EVENTS, MEANS

Both: TypeAlias = tuple[Column, Column]  # the same quantity in the first and the second group

_MOST = 10  # labels of groups, and candidates of each kind
_OF_ALL = re.compile(r"[in]|tot(?:al)?|all|overall|sum|obs|sample")
_ANY_SPREAD = "|".join(SPREAD_WORDS.values())
_MEASUREMENT = r"age|year|month|week|day|time|dos|dur|^py"
_NO_COUNT = re.compile(rf".*(?:{_MEASUREMENT}).*|t|{_ANY_SPREAD}")
_BASELINE = "age|bmi|pre|pretest|base|baseline"
_LARGEST_D = 4  # for nearly all rows; larger values suggest a raw difference
_PLAINLY_D = re.compile(r"(?:cohens?|hedgess?|es|effectsize)?[dg]|smd")
_MAYBE_D = r"[dg]|smd|cohens? ?d|hedges ?s?g|es|effect ?size|yi"


def by_structure(columns: list[Column], given: Mapping[str, Column]) -> Iterator[Candidate]:
    """Yield the candidates among the columns that the user has not named."""
    numeric = [c for c in columns if c.is_numeric and c not in given.values()]
    for propose in (_limits, _with_sizes, _with_non_events, _negated, _fishers_z, _sd_as_error):
        for candidate in islice(propose(numeric), _MOST):
            candidate.is_fallback = True
            yield candidate


def _limits(columns: list[Column]) -> Iterator[Candidate]:
    """Find pairs such as LB_X and UB_X. They are only offered, as X may be one group's value."""
    lowers, uppers = (_by_label(columns, word) for word in (LOWER_WORD, UPPER_WORD))
    for label in (label for label in lowers if label in uppers):
        limits = {"lower": lowers[label], "upper": uppers[label]}
        if not any(column.doubt(role) for role, column in limits.items()):
            yield Candidate("intervals", limits, OFFERED)


def _with_sizes(columns: list[Column]) -> Iterator[Candidate]:
    """Start from two groups' sizes, and find their means, their events or their difference."""
    counts = [column for column in columns if column.is_whole and not column.doubt("n")]
    by_label = _by_label(counts, SIZE_WORD)
    sizes = {label: c for label, c in by_label.items() if _is_size_of_group(label, c)}
    for labels, is_plain in _pairs_of(sizes):
        both = sizes[labels[0]], sizes[labels[1]]
        shared = _in_both_groups([c for c in columns if c not in both], labels)
        means = list(_means(shared, both))
        outcomes = means + list(_events(_unused(shared, means), both))
        if is_plain and means and len(outcomes) == 1 and _is_plainly_outcome(means[0]):
            means[0].points = USUAL
        of_groups = [column for pair in shared.values() for column in pair]
        yield from _standardized([c for c in columns if c not in of_groups], both, is_plain)
        yield from sorted(outcomes, key=_is_baseline)


def _means(shared: Mapping[str, Both], sizes: Both) -> Iterator[Candidate]:
    for (m1, m2), (s1, s2) in _means_with_spreads(shared):
        if _is_sd(s1) or not _is_named_as_effect(m1):
            found = dict(zip(MEANS, [m1, s1, sizes[0], m2, s2, sizes[1]], strict=True))
            yield Candidate("means", found, OFFERED)


def _unused(shared: Mapping[str, Both], candidates: list[Candidate]) -> dict[str, Both]:
    used = [column for one in candidates for column in one.columns.values()]
    return {name: both for name, both in shared.items() if both[0] not in used}


def _is_plainly_outcome(means: Candidate) -> bool:
    # With standard errors, the two may as well be the effects in two samples.
    return _is_sd(means.columns["sd1"]) and not _is_baseline(means)


def _is_baseline(one: Candidate) -> bool:
    """Return whether the columns may describe the participants, rather than how they fared."""
    return without(_BASELINE, next(iter(one.columns.values())).words) is not None


def _is_sd(column: Column) -> bool:
    is_error = without(SE_WORD, column.words) is not None
    return arm_label(SPREAD_WORDS["SDs"], column.name) is not None and not is_error


def _is_named_as_effect(column: Column) -> bool:
    words = re.sub(r"\d", " ", column.words)  # the digits label the groups
    return without(f"{ESTIMATE_WORD}|[dg]|te", words) is not None


def _is_size_of_group(label: str, column: Column) -> bool:
    """Return whether the name is like "n women" or nt, and not like n_total or "duration"."""
    is_own_word = without(SIZE_WORD, column.words) is not None
    return (is_own_word or is_usual_label(label)) and not _OF_ALL.fullmatch(label)


def _means_with_spreads(shared: Mapping[str, Both]) -> Iterator[tuple[Both, Both]]:
    """Pair X_SD with X or X_mean, and a bare SD with the column before it."""
    for name, spreads in shared.items():
        subject = arm_label(_ANY_SPREAD, name)
        is_bare = re.fullmatch(_ANY_SPREAD, name) is not None
        for other, means in shared.items():
            is_its_mean = subject and subject in (other, arm_label(MEAN_WORD, other))
            stands_before = all(m.place + 1 == s.place for m, s in zip(means, spreads, strict=True))
            if other != name and (is_its_mean or (is_bare and (stands_before or not other))):
                yield means, spreads


def _standardized(columns: list[Column], sizes: Both, is_plain: bool) -> Iterator[Candidate]:
    """Find d or g. Under a vaguer name, such as "ES", it is only offered."""
    named = [c for c in columns if without(_MAYBE_D, c.words) is not None and not c.doubt("d")]
    for column in named:
        if without(f"{SD_WORD}|{SE_WORD}|{VARIANCE_WORD}", column.words) is None:
            found = {"d": column, "n1": sizes[0], "n2": sizes[1]}
            is_small = (abs(column.numbers) < _LARGEST_D).mean() >= 0.9
            is_sure = is_plain and is_small and _PLAINLY_D.fullmatch(column.simple)
            caveat = f"takes {column.name!r} as d or g of independent groups"
            yield Candidate(STANDARDIZED, found, USUAL if is_sure else OFFERED, caveat=caveat)


def _events(shared: Mapping[str, Both], sizes: Both) -> Iterator[Candidate]:
    for name, counts in _counts_among(shared):
        if all((c.values > n.values).mean() < 0.1 for c, n in zip(counts, sizes, strict=True)):
            found = dict(zip(EVENTS, [counts[0], sizes[0], counts[1], sizes[1]], strict=True))
            if not re.search(NON_EVENT_WORD, name):
                caveat = f"takes {counts[0].name!r} as a count of people"
                yield Candidate("events", found, OFFERED, caveat=caveat)


def _with_non_events(columns: list[Column]) -> Iterator[Candidate]:
    """Start from two groups' non-events, such as t_alive and c_alive, and find their events."""
    counts = [column for column in columns if column.is_whole]
    rests = _by_label(counts, NON_EVENT_WORD) or _by_label(counts, "no[nt]?", own_word=True)
    for labels, is_plain in _pairs_of(rests):
        rest1, rest2 = rests[labels[0]], rests[labels[1]]
        shared = _in_both_groups([c for c in counts if c not in (rest1, rest2)], labels)
        events = [both for name, both in _counts_among(shared) if not re.fullmatch(SIZE_WORD, name)]
        for events1, events2 in events:
            found = dict(zip(CELLS, [events1, rest1, events2, rest2], strict=True))
            yield Candidate("events", found, USUAL if is_plain and len(events) == 1 else OFFERED)


def _negated(columns: list[Column]) -> Iterator[Candidate]:
    """Find two counts that each have their negation beside them, as tdeath has tnodeath."""
    by_name = {column.simple: column for column in columns if column.is_whole}
    pairs = [
        (by_name[plain], column)
        for name, column in by_name.items()
        for plain in {re.sub(word, "", name, count=1) for word in ("no", "non", "not")}
        if plain != name and plain in by_name and not re.search(_MEASUREMENT, name)
    ]
    if len(pairs) == 2:
        yield Candidate("events", dict(zip(CELLS, pairs[0] + pairs[1], strict=True)), OFFERED)


def _counts_among(shared: Mapping[str, Both]) -> Iterator[tuple[str, Both]]:
    for name, both in shared.items():
        are_counts = all(column.is_whole and column.numbers.min() >= 0 for column in both)
        if name and are_counts and not _NO_COUNT.fullmatch(name):
            yield name, both


def _fishers_z(columns: list[Column]) -> Iterator[Candidate]:
    """Find Fisher's z beside the sample size. If it is only called z, it is only offered."""
    for n in (column for column in columns if column.role == "n" and not column.doubt("n")):
        for z in (column for column in columns if is_fishers_z(column.name)):
            if z.role != "z" or is_too_small_for_z_scores(z):
                points = OFFERED + 1 if z.role == "z" else USUAL
                caveat = f"takes {z.name!r} as Fisher's z"
                yield Candidate("correlations", {"r": z, "n": n}, points, caveat=caveat)


def _sd_as_error(columns: list[Column]) -> Iterator[Candidate]:
    """Find a coefficient that is followed by its "standard deviation", as economists may say."""
    for estimate, sd in pairwise(columns):
        is_coefficient = re.fullmatch(r"coef\w*|est(?:imate)?|b|beta", estimate.simple)
        if is_coefficient and without(SD_WORD, sd.words) is not None and not sd.doubt("se"):
            caveat = f"takes {sd.name!r} as the standard error"
            yield Candidate("estimates", {"estimate": estimate, "se": sd}, OFFERED, caveat=caveat)


def _by_label(columns: list[Column], word: str, own_word: bool = False) -> dict[str, Column]:
    """Map what is left of each name without the word, such as "exp" for n_exp, to its column."""
    labels = (without(word, c.words) if own_word else arm_label(word, c.name) for c in columns)
    return {label: column for label, column in zip(labels, columns, strict=True) if label}


def _pairs_of(by_label: Mapping[str, Column]) -> Iterator[tuple[tuple[str, str], bool]]:
    """Yield the pairs of labels, and whether each is plainly the only pair of groups."""
    for labels in combinations(control_last(by_label)[:_MOST], 2):
        if are_two_groups(*labels):
            yield labels, len(by_label) == 2 and has_control(*labels)


def _in_both_groups(columns: list[Column], labels: tuple[str, str]) -> dict[str, Both]:
    """Find the quantities that have a column under each of the two labels, by the rest of it."""
    first, second = (_of_group(columns, label) for label in labels)
    return {name: (first[name], second[name]) for name in first if name in second}


def _of_group(columns: list[Column], label: str) -> dict[str, Column]:
    """Map the rest of each name to its column. Of one that is only called "control", it is ""."""
    found = _by_label(columns, re.escape(label))
    if bare := [column for column in columns if column.simple == label]:
        found[""] = bare[0]
    return found
