"""The words by which a column describes each row: its kind of spread, its measure or its design."""

import re
from collections.abc import Iterable

import pandas as pd

from selective_eb_reader.cells import by_label
from selective_eb_reader.forms.groups import SD, SE, VARIANCE
from selective_eb_reader.headings import simplified, words_of
from selective_eb_reader.meaning.names import NON_EVENT_WORD, RATIO_NAME

OTHER_SPREAD = "other"
COHENS_D, HEDGES_G, CORRELATION, OTHER_MEASURE = "d", "g", "r", "other"

_SPREADS = {
    SD: r"sds?|st(?:andar)?d?dev(?:iations?)?|std",
    SE: r"sem?s?|st(?:andar)?d?err(?:ors?)?(?:of(?:the)?mean)?",
    VARIANCE: r"var(?:iances?)?",
    OTHER_SPREAD: r"(?:\d\d)?(?:ci|cl|confidenceintervals?)(?:\d\d)?|iqr|interquartilerange|range"
    r"|cv|2sem?|2sd|[tzp](?:stat(?:istic)?|val(?:ue)?)?",
}
# Metafor's codes for one group's proportion, rate or mean.
ONE_GROUP_CODES = r"plo|pln|pas|pft|irln|irs|irft|mnln"
_MEASURES = {
    COHENS_D: r"(?:cohens*)?d|smd|standardi[sz]edmeandifference",
    HEDGES_G: r"(?:hedges*)?g|hedges*d",
    CORRELATION: r"r|z?cor|zr|fishers?z|correlation|(?:pearson|spearman)s?(?:r|rho|correlation)?",
    OTHER_MEASURE: rf"(?:log|ln)?(?:{RATIO_NAME})|w?md|rd|(?:mean|risk)?difference|beta"
    rf"|coef+(?:icient)?|(?:partial)?(?:r|eta)(?:2|sq(?:uared)?)|{ONE_GROUP_CODES}",
}
_SAME_PEOPLE = re.compile(
    r"within(?:sub\w*|part\w*|person\w*|design)?|repeated\w*|(?:is)?paired\w*|crossover\w*"
    r"|prepost\w*|beforeafter\w*|matchedpairs?|dependent(?:samples?|groups?)"
)
_ABOUT_SPREAD = re.compile(
    r"\b(?:err(?:or)?s?|spread|dispersion|varia(?:nce|tion|bility)|var|uncertainty|sd|sem?)\b"
)
_ABOUT_DESIGN = re.compile(
    r"design|paired|repeated|cross ?over|within|independen"
    r"|(?:study|trial) ?type|type of (?:study|trial)"
)
# Under such a heading, these may stand among other words, and a short code is enough.
_NOT_INDEPENDENT = re.compile(
    r"(?<!non )(?<!not )\b(?:within|repeated|paired|dependent|cross ?over|cluster\w*|pre ?post"
    r"|before (?:and )?after|split (?:mouth|body|face)|same (?:subjects|participants))\b"
    r"|^(?:w|ws|rm|ba|matched)$"
)
_SIDES = re.compile(r"(?:one|two|[12])(?:tail|sid)ed(?:test)?|greater|less")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LEVEL = r"(?<!\d)([89]\d(?:\.\d+)?)(?!\d)"
_YES, _NO = {"true", "t", "yes", "y", "1"}, {"false", "f", "no", "n", "0", ""}


def spread_named(label: str) -> str:
    """Return the kind of spread that a label names, or an empty string."""
    # As in "mean ± 1 SE".
    parts = (re.sub(r"^(?:(?:mean|median)(?:and|with)?)?1?", "", part) for part in _parts(label))
    return _named(_SPREADS, parts)


def measure_named(label: str) -> str:
    """Return the kind of measure that a label names, or an empty string."""
    return _named(_MEASURES, _parts(label))


def is_correlation(label: str) -> bool:
    """Return whether a label names a correlation itself, and not its Fisher's z."""
    return measure_named(label) == CORRELATION and "z" not in simplified(label)


def level_named(heading: str) -> float | None:
    """Return the confidence level in a heading such as "HR (90% CI)" or "ci90", if any."""
    found = re.search(rf"{_LEVEL}[ _]?(?:%|ci)|(?<![a-z])ci[ _]?{_LEVEL}", heading.lower())
    return float(found[1] or found[2]) / 100 if found else None


def is_about_spread(heading: str) -> bool:
    """Return whether a heading speaks of errors, variances or the like."""
    return _ABOUT_SPREAD.search(words_of(heading)) is not None


def is_about_design(heading: str) -> bool:
    """Return whether a heading says that its column gives each study's design."""
    return _ABOUT_DESIGN.search(words_of(heading)) is not None


def is_paired(label: str) -> bool:
    """Return whether a label says that the same people, or matched ones, are in both groups."""
    return _SAME_PEOPLE.fullmatch(simplified(label)) is not None


def is_dependent(label: str, heading: str) -> bool:
    """Return whether a label under this heading speaks of repeated measures, pairs or clusters."""
    if is_about_design(heading) and _NOT_INDEPENDENT.search(words_of(label)):
        return True
    return is_paired(label)


def names_sides(label: str) -> bool:
    """Return whether a label says how many sides a test has, as "two-tailed" does."""
    return _SIDES.fullmatch(simplified(label)) is not None


def is_one_sided(label: str) -> bool:
    """Return whether a lower-case label of the number of sides says one. R names the direction."""
    return label.startswith(("1", "one", "greater", "less"))


def is_negation(heading: str, of_events: str) -> bool:
    """Return whether a heading names those without the event, as tneg or no_stroke do."""
    without_negation = re.sub("no[nt]?", "", simplified(heading), count=1)
    is_usual = re.search(NON_EVENT_WORD, words_of(heading)) is not None
    return is_usual or without_negation == simplified(of_events)


def _parts(label: str) -> list[str]:
    """Return the whole label, what stands outside its brackets, and what stands in each."""
    return [
        simplified(part) for part in (label, _BRACKETS.sub("", label), *_BRACKETS.findall(label))
    ]


def _named(patterns: dict[str, str], parts: Iterable[str]) -> str:
    """Return the kind that the first part to name one names."""
    for part in parts:
        for kind, pattern in patterns.items():
            if re.fullmatch(pattern, part):
                return kind
    return ""


def is_yes_or_no(cells: list[str]) -> bool:
    """Return whether all cells say yes or no."""
    return bool(cells) and {cell.lower() for cell in cells} <= _YES | _NO


def label_of_flag(heading: str) -> str:
    """Return what a column of yes and no says of its rows, as "is_odds_ratio" says "odds ratio"."""
    return re.sub(
        r"^(?:is|uses?|reported(?: as)?) | (?:flag|reported|design)$", "", words_of(heading)
    )


def as_labels(column: pd.Series) -> pd.Series:
    """Turn a column of yes and no into its heading's label and blanks. Return others unchanged."""
    texts = by_label(column, str)
    if not is_yes_or_no(list(pd.unique(texts))):
        return column
    label = label_of_flag(str(column.name))
    return pd.Series(
        [label if text in _YES else "" for text in texts], column.index, name=column.name
    )
