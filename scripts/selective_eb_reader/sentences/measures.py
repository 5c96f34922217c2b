"""What a number measures, going by the words around it."""

import re
from dataclasses import dataclass

from selective_eb_reader.sentences.passage import START, Passage

RATIO, DIFFERENCE, CORRELATION = "ratio", "difference", "correlation"
REDUCTION = "reduction"  # 1 − ratio, whose interval is normal on neither scale
LEVEL = "level"  # such as a mean or a sensitivity: no value of it stands for "no effect"
COMPARED = "compared"  # "higher odds": a ratio if the numbers suit one
OUTCOME = "outcome"  # a level if a number is said to be it, but often just what a ratio is about
CHANGE = "change"  # the name of a difference that only a word such as "by" announces

_RATIOS = (
    r"(?:(?:sub-?)?hazards?|odds?|risks?|rates?|prevalence|incidence|means?|relative risk)"
    r"[- ]ratios?|relative (?:risks?|hazards?|odds|rates?|incidence|sensitivity|specificity)"
)
_SHORT_RATIOS = (
    r"(?:adj|[acmpsu]|cs|sd|m-?h-?)?(?:hr|rr|or|irr|pr)s?|sirs?|smrs?|mrr|[rd]or|gmr|rrr|rh"
    r"|(?:hr|rr|or)(?:adj(?:usted)?|crude|unadj|pooled)"
)
_NAMES = re.compile(
    rf"{START}(?=[^\W\d])(?:(?P<{REDUCTION}>relative (?:risk )?(?:reduction|increase|change"
    rf"|difference)s?"
    r"|efficacy|effectiveness|excess (?:relative risk|odds ratio)s?|ve|err|reri)"
    rf"|(?P<{DIFFERENCE}>(?:log|ln)[- ]?\(?(?:odds|hazard|risk|or|hr|rr)(?: ratio)?"
    r"|(?:(?:standardi[sz]ed |weighted )?mean |median |risk |rate )?differences?"
    r"|absolute (?:risk )?(?:reduction|increase)|[aswl]?mds?|a?rd|ar[di]|δ"
    r"|(?:betas?(?!-?[a-z])|β)(?![- ](?:block|agonist|adren|carotene|cell|lactam))"
    r"|(?:regression )?coefficients?(?! of)|slope|(?:effect size|(?:in)?direct effect)s?"
    r"|(?:cohen|hedges)\S{0,2} [dg]|(?:[bdg]|es)(?= ?[=:]))"
    rf"|(?P<{RATIO}>{_RATIOS}|(?P<short>{_SHORT_RATIOS})|(?P<bare>ratios?)"
    r"(?: of (?:\w+ )?(?:means|odds)(?! ratio))?)"
    rf"|(?P<{COMPARED}>(?:higher|lower|greater|increased|reduced|decreased|elevated|adjusted)"
    r" (?:odds|hazards?|risks?)(?! (?:ratio|differ|reduc)))"
    rf"|(?P<{CORRELATION}>(?:r|rho|rs|ρ)(?= ?[=:]))"
    rf"|(?P<{LEVEL}>sensitivit(?:y|ies)(?! analys)|specificit(?:y|ies)|accurac(?:y|ies)|[pn]pv"
    r"|predictive values?|likelihood ratios?|[pn]?lr|au(?:ro)?cs?|area under"
    r"|c[- ](?:statistic|index)"
    r"|kappa|κ|k(?= ?=)|iccs?|(?:intra-?class )?correlations?(?: coefficients?)?|agreement"
    r"|concordance|reliability|heritability|means?|medians?|average|nn[th][bh]?|numbers? needed|i2"
    r"|attributable \w+|icer)"
    rf"|(?P<{OUTCOME}>prevalences?|incidences?|proportions?|percentages?|rates?|survival|mortality"
    r"|risks?|probability|scores?|levels?|concentrations?|values?|index|duration|age|costs?))"
    r"(?![^\W\d_])"
)
# What may stand between a name and its own number: "HR [95% CI] was 0.7", "odds ratio (OR) = 2".
_LINK = re.compile(
    r"(?:[ =:,;()\[\]]|\b(?:of|was|were|is|adj(?:usted)?|crude|(?:\d\d ?% ?)?ci)\b"
    r"|(?<=[(\[])[a-z]{1,5}[)\]])*[£$€]?"
)
_SAID_TO_BE = re.compile(r"(?:\b(?:was|were|is|are|of|from|to|at|by)|[=:]) ?[£$€]?$")
# Words before "ratio" that make it one group's measurement, as in "waist-to-hip ratio".
_MEASURED_RATIO = re.compile(
    r"(?:(?:\w[-/:]|[- ]to[- ])\w+|(?<!geometric )\b(?:mean|median|average|baseline|(?:difference"
    r"|change|increase|decrease|reduction)s? in)(?: [a-z]+){0,3}|\b(?:in an?|this|sex|hip|height"
    r"|creatinine|lymphocyte|normali[sz]ed|fatality|effectiveness|benefit|allocation)) $"
)
_OTHER_MEANING = re.compile(
    r"(?:(?:heart|respiratory|response|recurrence|pulse) rate|response|room|receptor|remission"
    r"|high[- ](?:risk|resolution)|rehabilitation|resection|resource|deviation|humidity)s? $"
)
_TIMES = re.compile(
    r"[- ]?fold|[- ]?(?:times|x) (?:more|less|higher|lower|greater|as|the|that|increased"
    r"|likelier)\b| times [(\[]| (?:greater|higher|lower|increased|reduced) (?:odds|hazard)"
)
_CHANGED = (
    r"(?:(?:in|de)creas|reduc|rais|ris[ei]|rose|f[ae]ll|lower|improv|worsen|chang|differ|declin"
    r"|drop|gr[eo]w|gain|lengthen|shorten|prolong|extend|delay|cut|elevat|exceed|higher|greater"
    r"|longer|shorter|attenuat|more|less)\w*"
)
# "Rose by" and "raised X by" announce a change, but "was reported by" announces a share.
_BY = re.compile(
    rf"\b(?:{_CHANGED} (?:.*(?<!ed)(?<!en) )?by|(?:{_CHANGED}|effects?) of)"
    r"(?: (?:an average of|a mean of|about|approximately))? [£$€]?$"
)
_MORE = re.compile(
    r"(?:%|[^%\d(\[,;]{0,20}?) ?(?:[(\[][^()\[\]]{5,60}[)\]])? ?"
    r"\b(?:more|less|fewer|higher|lower|greater|further"
    r"|longer|shorter|larger|smaller|increase|decrease|reduction|percentage points?)\b"
)
_OF_RISK = re.compile(r"\b(?:risks?|odds|hazards?|mortality|incidence|rates?|likel\w+|deaths?)\b")


@dataclass(frozen=True, slots=True)
class Name:
    """Words that name a quantity, with their kind and their position in the text."""

    kind: str
    words: str
    start: int
    end: int


def names(passage: Passage, start: int, end: int) -> list[Name]:
    """Find the names of quantities between two positions."""
    found = []
    for match in _NAMES.finditer(passage.text, start, min(end + 2, len(passage.text))):
        kind = str(match.lastgroup)
        if match.end() > end or (match["short"] and not _is_abbreviation(passage, match)):
            continue
        place = match.start()
        if match["bare"] and _MEASURED_RATIO.search(passage.text, max(place - 40, 0), place):
            kind = LEVEL
        if len(match[0]) <= 5 and kind in (RATIO, DIFFERENCE):
            kind = _as_defined(passage, match) or kind
        found.append(Name(kind, match[0], match.start(), match.end()))
    return found


def _as_defined(passage: Passage, abbreviation: re.Match[str]) -> str | None:
    """Return the kind by the text's own definition, since ARR may be a ratio or a reduction."""
    written = passage.cased[abbreviation.start() : abbreviation.end()]
    if _OTHER_MEANING.search(words := passage.words_before_bracketed(written)):
        return LEVEL
    if words := words.rstrip():
        spelled_out = (m for m in _NAMES.finditer(words) if m.end() == len(words))
        kind = next((m.lastgroup for m in spelled_out), None)
        return kind if kind in (RATIO, DIFFERENCE, REDUCTION) else None
    return None


def _is_abbreviation(passage: Passage, match: re.Match[str]) -> bool:
    """Return whether this is a measure, not the word "or", a heart rate or an operating room."""
    written = passage.cased[match.start() : match.end()]
    if not passage.prose and passage.cased == passage.text:  # typed in lower case
        return match[0] != "or" or not re.search(
            r"\w $", passage.text[max(match.start() - 2, 0) : match.start()]
        )
    if sum(map(str.isupper, written)) < 2:
        return False
    return not _OTHER_MEANING.search(passage.words_before_bracketed(written.removesuffix("s")))


def is_linked(passage: Passage, name: Name, place: int) -> bool:
    """Return whether the name is attached to the number that starts at `place`."""
    return _LINK.fullmatch(passage.text, name.end, place) is not None


def is_said_to_be(passage: Passage, place: int) -> bool:
    """Return whether the number follows a verb, as in "was 1.4" rather than "(1.4"."""
    return _SAID_TO_BE.search(passage.text[max(place - 8, 0) : place]) is not None


def is_multiple(passage: Passage, start: int, end: int) -> bool:
    """Return whether the number is a multiple, as in "2.1 times as likely" or "2.1-fold"."""
    return bool(_TIMES.match(passage.text, end)) or passage.text.endswith("a factor of ", 0, start)


def kind_of_change(passage: Passage, first: int, start: int, end: int) -> str | None:
    """Classify the number from `start` to `end` in "rose by 3 kg" or "3 kg more"."""
    text = passage.text
    more = _MORE.match(text, end)
    if not (more or _BY.search(text, max(start - 300, passage.sentence_start(start)), start)):
        return None
    is_percent = re.match(r" ?(?:%|per ?cent\b)", text[end : end + 10])
    around = text[max(start - 80, first) : (more.end() + 30 if more else end)]
    return REDUCTION if is_percent and _OF_RISK.search(around) else DIFFERENCE


def kind_of_label(label: str) -> str | None:
    """Classify a cell or heading that names a measure, such as "Hazard Ratio (HR)"."""
    passage = Passage(re.sub(r"[_.]", " ", label[:200]).lower(), False, False, None, None)
    kinds = {name.kind for name in names(passage, 0, len(passage.text))}
    is_logarithm = re.search(r"\b(?:log(?!istic|[- ]?rank|[- ]?binomial)|ln)", passage.text)
    if is_logarithm or DIFFERENCE in kinds:
        return DIFFERENCE
    if RATIO in kinds or re.search(r"\bratio|hazard|peto", passage.text):
        return RATIO
    if REDUCTION in kinds:
        return REDUCTION
    return DIFFERENCE if re.search(r"\bdiff", passage.text) else None


def spelled(measure: str) -> str:
    """Write an abbreviated measure in capitals."""
    return measure.upper() if len(measure) in (2, 3) and measure.isascii() else measure
