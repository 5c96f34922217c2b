"""The names that people and their tools give to columns."""

import re

from selective_eb_reader.headings import simplified, without, words_of

_CI = r"(?:\d\d)?(?:ci|cl|conf(?:idence)?(?:int(?:erval)?)?|asymp|absz|z|bin|or|hr|rr)?(?:\d\d)?"
_LIMIT = r"(?:bound|limit|edge|lim)?(?:of(?:the)?)?"
_OF_DF = r"error|resid(?:ual)?|satt(?:erthwaite)?|welch|kr|kenwardroger"
RATIO_NAME = r"a?(?:or|hr|rr|irr)|(?:odds|hazard|risk|rate)?ratio|relativerisk"
# These are sought among the words of a name.
SE_WORD = r"sei?|s e|st(?:andar)?d? ?err(?:or)?s?"
VARIANCE_WORD = r"vi?|var|(?:sampling ?)?variance"
ESTIMATE_WORD = r"est(?:imate)?|effect(?: size)?|coef+(?:icient)?|beta|es|s?md|yi|b"
P_WORD = r"p ?(?:val(?:ue)?s?)?"
MEAN_WORD, SIZE_WORD = "means?|avg|average|m|x", "totaln|sample ?size|total|count|size|n"
SD_WORD = "st(?:andar)?d? ?dev(?:iation)?|sd"
SPREAD_WORDS = {"SDs": f"{SD_WORD}|std|s", "variances": "variance|var|v"}
SPREAD_WORDS["standard errors"] = f"sem|{SE_WORD}"
LOWER_WORD, UPPER_WORD = "lower|low|lo|lb|ll|lcl|lci|lwr", "upper|high|hi|up|ub|ul|ucl|uci|upr"
NON_EVENT_WORD = (
    r"(?:no[nt]?|without) ?(?:events?|cases?|respon(?:ders?|ses?))|alive|surv(?:ived|ivors?)?"
    r"|n?neg(?:ative)?|fail(?:ed|ures?)|healthy"
)
T_WORD = r"[tz] ?(?:stat(?:istic)?|val(?:ue)?|ratio)?"
TIME_WORD = re.compile(r"pre|post|base|before|after|follow|change|(?:^t|time|wave)\d")
# These also tell a header from the rows around it.
_DISTINCTIVE = {
    "z": r"(?:abs(?:olute)?)?z(?:s|scores?|val(?:ue)?s?|stat(?:istic)?s?|i)?",
    "lower": rf"{_CI}(?:{LOWER_WORD}){_LIMIT}{_CI}|ci(?:l|start)|l\d\d",
    "upper": rf"{_CI}(?:{UPPER_WORD}){_LIMIT}{_CI}|ci(?:[uh]|end)|u\d\d",
    "estimate": r"(?:effect|point)?est(?:imate)?|effect(?:size)?|b|beta(?:hat)?|coef+(?:icient)?"
    r"|yi|es|(?:cohen|hedges)s*[dg]|paramvalue|s?md|(?:mean|risk)?diff(?:erence)?"
    rf"|(?:log|ln)?(?:{RATIO_NAME})",
    "se": SE_WORD,
    "p": r"(?:reported)?p(?:s|val(?:ue)?s?)?|two(?:sid|tail)edp(?:value)?|sig2tailed|pr[tz]",
    "count": r"counts?|freq(?:uency)?",
    "level": (
        r"level|(?:ci|conf(?:idence)?(?:int(?:erval)?)?)(?:level|perc(?:ent(?:age)?)?"
        r"|pct(?:value)?)"
    ),
    "truncated": r"(?:reported|p(?:val(?:ue)?)?)?(?:truncated|censored|operator|comp|comparison"
    r"|relation)|(?:p(?:val(?:ue)?)?)(?:modifier|sign|op|comparator|inequality)",
    "study": (
        r"pmid|pubmed(?:id)?|doi|nct(?:id|number)|(?:study|paper|article|trial)(?:id)?"
        r"|abstract(?:id)?"
    ),
}
_OTHERS = {
    "variance": VARIANCE_WORD,
    "t": r"t(?:val(?:ue)?|stat(?:istic)?|ratio|obs)?",
    "f": r"f(?:val(?:ue)?|stat(?:istic)?|ratio)?",
    "chi2": r"(?:chi|χ|x)(?:2|sq|squared?)(?:val(?:ue)?|stat(?:istic)?)?",
    "df": rf"(?:{_OF_DF})?df|df(?:{_OF_DF})|dof|deg(?:rees)?(?:of)?free(?:dom)?",
    "df1": r"df1|dfn(?:um)?|n(?:um)?df",
    "df2": r"df2|dfd(?:en)?|d(?:en)?df",
    "r": r"ri?|corr?|correlation|pearsons?r|rvalue",
    "n": r"ni?|samplesize|ntotal|totaln|nobs",
    "value": r"(?:test)?(?:value|stat(?:istic)?(?:value)?)",
    "relation": r"testcomp(?:arison)?",
    "sides": r"ci(?:n|num)?(?:sides|sided(?:ness)?)|(?:n|num)?(?:sides|sided(?:ness)?)",
    "tails": r"p?(?:n|num)?tail(?:s|ed)|psides|(?:is)?one(?:tail|sid)ed",
    "hypothesis": r"noninferioritytype",
    "measure": r"paramtype|(?:effect|summary)?measure|(?:effect|es|estimate)(?:size)?type|sm|scale",
    "text": r"text|fulltext|abstracttext|ab",
}
_METAFORS_2X2 = {"events1": "ai", "rest1": "bi", "events2": "ci", "rest2": "di"}
_METAFORS_2X2 |= {"n1": "n1i", "n2": "n2i"}
_PATTERNS = {role: re.compile(p) for role, p in (_DISTINCTIVE | _OTHERS | _METAFORS_2X2).items()}


def usual_role(name: str) -> str | None:
    """Return the role that a column of this name usually has, if any."""
    simple = simplified(name)
    return next((role for role, p in _PATTERNS.items() if p.fullmatch(simple)), None)


def is_fishers_z(name: str) -> bool:
    """Return whether a column that stands for correlations is named as their Fisher's z."""
    return (
        re.fullmatch(r"z[ri]?|r(?:to)?z|fisher(?:s?zr?|s)?|atanhr?", simplified(name)) is not None
    )


def describes_result(name: str) -> bool:
    """Return whether a column of this name tells how a study came out."""
    is_verdict = re.search(r"signif|^sig$|^stars$", simplified(name)) or without(
        P_WORD, words_of(name)
    )
    return bool(is_verdict) or usual_role(name) in ("z", "t", "p", "estimate", "lower", "upper")


def is_distinctive(name: str) -> bool:
    """Return whether the name is distinctive enough to mark its row as the header."""
    return usual_role(name) in _DISTINCTIVE
