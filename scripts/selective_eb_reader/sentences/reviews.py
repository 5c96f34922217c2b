"""Whether a text is a review of several studies, going by its words."""

import re

_COUNT = (
    r"(?:\d+|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen"
    r"|(?:twen|thir|for|fif|six|seven|eigh|nine)ty(?:-\w+)?)"
)
_STUDIES = r"(?:trials|studies|rcts)\b"
# Up to four adjectives, as in "12 small randomised controlled trials".
_SEVERAL = rf"\b{_COUNT} (?:(?!(?:of|in|and|to|the|with|for|per)\b)[a-z-]+,? ){{0,4}}{_STUDIES}"
_SAYS_SO = re.compile(
    r"meta-? ?analy|systematic(?:ally)? (?:literature )?(?:review|overview|search)|\bwe searched\b"
    r"|pooled (?:\w+ ){0,2}(?:ratio|risk|effect|estimate|[hor]r\b)"
    r"|\b(?:this|updated|original|cochrane) review\b(?! board)|\breview (?:authors|include)"
    r"|\b(?:low|moderate)[- ](?:quality|certainty) evidence|(?:quality|certainty) evidence[);]"
    r"|\b(?:quality|certainty) of (?:the )?evidence|\d citations\b"
    r"|\brisk of bias|\bi ?\(?2\)? ?= ?[\d.]+ ?%"
    r"|\b(?:weighted mean difference|wmd|peto (?:odds|or))\b|\btypical (?:rr|relative risk|risk)"
)
_COUNTS_STUDIES = re.compile(
    rf"\d {_STUDIES}[,;)]|[(;] ?(?:{_COUNT} {_STUDIES}|(?:1|one) (?:trial|study|rct)\b)[,;)]"
    rf"|\b{_STUDIES} ?= ?\d|\b(?:included|eligible) {_STUDIES}"
    rf"|\b(?:includ(?:ed|es?)|identified|found|reviewed) (?:a total of |only )?{_SEVERAL}"
    rf"|{_SEVERAL},? (?:\([^()]{{1,60}}\) )?(?:involving|including|enrolling|comprising|totall?ing"
    r"|with (?:a total of )?\d|(?:were|are) (?:included|identified|eligible|found))"
    rf"|\b(?:{_STUDIES}|rct) (?:met|fulfilled|satisfied) (?:the|our) (?:\w+ )?criteria"
    rf"|^{_SEVERAL}"  # a review's results, without their heading
)


def reads_as_review(text: str) -> bool:
    """Return whether a text, in lower case and with plain spaces, pools or counts studies."""
    return bool(_SAYS_SO.search(text) or _COUNTS_STUDIES.search(text))
