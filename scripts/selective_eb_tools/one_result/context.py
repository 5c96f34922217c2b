"""What the words around a result say: which outcome it is for, and of what kind the study is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.reviews import reads_as_review
from selective_eb_reader.sentences.statement import Statement
from selective_eb_tools.one_result.outcomes import outcomes

MARGIN, REVIEW, SAFETY, OBSERVATIONAL = "margin", "review", "safety", "observational"

_MARGIN = re.compile(
    r"non-? ?inferior|equivalence|(?:bio|was |were )equivalent|\bmargin,? (?:of |was |= ?)?[-\d]"
)
_SAFETY = re.compile(
    r"adverse|side[- ]effect|safety|toxicit|\bharms?\b|bleed|ha?emorrhag|complication"
)
_OBSERVATIONAL = re.compile(
    r"cohort|case[- ]control|cross[- ]sectional|observational|retrospective|population[- ]based"
    r"|\bregist(?:ry|ries|er-based)|\bsurvey|propensity|non-? ?randomi[sz]ed"
)
_SUGGESTS_OBSERVATION = re.compile(r"associat(?:ed with|ions?\b)|risk factor|confound")
_RANDOMIZED = re.compile(
    r"(?<!non)(?<!non[- ])(?<!mendelian )(?<!not )randomi[sz](?:ed|ation)|randomly (?:assign|alloc)"
    r"|placebo|double[- ]blind|\brcts?\b"
)


@dataclass(frozen=True)
class Context:
    """The outcome that a result is for, and any reasons for caution."""

    outcome: str = ""
    cautions: tuple[str, ...] = ()
    is_against_margin: bool = False  # its own sentence names one


def contexts(text: str, results: Sequence[Statement]) -> Iterator[Context]:
    """Yield the context of each result that was found in the text."""
    passage = Passage(text, True, False, None, None)
    of_study = _cautions_for_study(passage.text)

    @cache
    def in_sentence(first: int) -> tuple[bool, bool]:
        sentence = passage.text[first : passage.sentence_end(first)]
        return _SAFETY.search(sentence) is not None, _MARGIN.search(sentence) is not None

    for result, outcome in zip(results, outcomes(passage, results), strict=True):
        is_safety, has_margin = in_sentence(passage.sentence_start(result.quoted[0]))
        yield Context(outcome, (*of_study, SAFETY) if is_safety else of_study, has_margin)


def _cautions_for_study(text: str) -> tuple[str, ...]:
    cautions = [MARGIN] if _MARGIN.search(text) else []
    is_observational = _OBSERVATIONAL.search(text) is not None
    if reads_as_review(text):
        cautions.append(REVIEW)
        # Reviews of trials also say "associated with", and may mention other designs in passing.
        is_observational = is_observational and not re.search(r"\btrials\b", text)
    elif _SUGGESTS_OBSERVATION.search(text):
        is_observational = True
    if is_observational and not _RANDOMIZED.search(text):
        cautions.append(OBSERVATIONAL)
    return tuple(cautions)
