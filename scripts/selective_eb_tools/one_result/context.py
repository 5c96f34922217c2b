"""What the words around a result say: which outcome it is for, and of what kind the study is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from selective_eb_reader.prose import is_review
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.statement import Statement
from selective_eb_tools.wording.terms import shortened

MARGIN, REVIEW, SAFETY, OBSERVATIONAL = "margin", "review", "safety", "observational"

_MARGIN = re.compile(
    r"non-? ?inferior|equivalence|(?:bio|was |were )equivalent|\bmargin,? (?:of |was |= ?)?[-\d]"
)
_SAFETY = re.compile(
    r"adverse|side[- ]effect|safety|toxicit|\bharms?\b|bleed|ha?emorrhag|complication"
)
_OBSERVATIONAL = re.compile(
    r"cohort|case[- ]control|cross[- ]sectional|observational|retrospective|population[- ]based"
    r"|\bregist(?:ry|ries|er-based)|\bsurvey|associat(?:ed with|ions?\b)|risk factor|confound"
    r"|propensity|non-? ?randomi[sz]ed"
)
_RANDOMIZED = re.compile(
    r"(?<!non)(?<!non[- ])(?<!mendelian )(?<!not )randomi[sz](?:ed|ation)|randomly (?:assign|alloc)"
    r"|placebo|double[- ]blind|\brcts?\b"
)
_TRAILING = re.compile(
    r"[)\]]* ((?:for|in|with|among|at|vs) [^,;.()\[\]]*?)(?=[,;.)\]]| (?:and|but|while|whereas) |$)"
)
_LONGEST = 110  # characters of an outcome's words


@dataclass(frozen=True)
class Context:
    """The outcome that a result is for, and any reasons for caution."""

    outcome: str = ""
    cautions: tuple[str, ...] = ()
    is_against_margin: bool = False  # its own sentence names one


def contexts(text: str, results: Sequence[Statement]) -> Iterator[Context]:
    """Yield the context of each result that was found in the text."""
    passage, done = Passage(text, True, False, None, None), 0
    of_study = []
    if _MARGIN.search(passage.text):
        of_study.append(MARGIN)
    if is_review(text):
        of_study.append(REVIEW)
    if _OBSERVATIONAL.search(passage.text) and not _RANDOMIZED.search(passage.text):
        of_study.append(OBSERVATIONAL)
    following = [result.quoted[0] for result in results[1:]] + [len(passage.text)]
    for result, next_start in zip(results, following, strict=True):
        start, end = result.quoted
        first, last = passage.sentence_start(start), passage.sentence_end(start)
        before = _trimmed(passage.cased[max(first, done) : start])
        before = before if len(before) <= _LONGEST else "…" + before[-_LONGEST:].partition(" ")[2]
        # In a list, the words that tell its members apart follow each, and are not the next one's.
        after = _TRAILING.match(passage.cased, end, min(last, next_start + 1))
        sentence, done = passage.text[first:last], after.end(1) if after else end
        outcome = " … ".join(filter(None, [before, shortened(after[1], _LONGEST) if after else ""]))
        if "respectively" in sentence or not before:  # the words before may be another result's
            outcome = shortened(after[1].removeprefix("for "), _LONGEST) if after else ""
        cautions = (*of_study, SAFETY) if _SAFETY.search(sentence) else tuple(of_study)
        yield Context(outcome, cautions, _MARGIN.search(sentence) is not None)


def _trimmed(words: str) -> str:
    """Remove the rest of the previous result's bracket, and stray punctuation."""
    words = re.sub(r"^[^(\[]{0,40}[)\]]+", "", words)
    words = re.sub(r"^(?:[ ,;:]|(?:and|but|whereas|while)\b)+", "", words)
    return re.sub(r"(?:[ ,;:=(\[]|\b(?:and|[Tt]he|an?))+$", "", words[-3 * _LONGEST :])
