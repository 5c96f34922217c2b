"""The paper's six analyses, and titles that follow whatever settings the config gives them."""

from collections.abc import Mapping
from typing import Any

# In the paper's order. A merged config lists them in the order of the user's file instead.
PAPER_ANALYSES: dict[str, dict[str, Any]] = {
    "medline": {"cutoff": 2.1},
    "medline-half": {"cutoff": 2.24},
    "medline-2018": {"cutoff": 2.1, "year": 2018},
    "cochrane": {"cutoff": 2.1},
    "cochrane-untruncated": {"cutoff": 0, "lump_below": 1},
    "cochrane-subsample": {"cutoff": 0, "lump_below": 1},
}
ALL_YEARS = "MEDLINE, 2000–2018"


def corpus_of(analysis: str) -> str:
    """Return "medline" or "cochrane"."""
    return analysis.partition("-")[0]


def variant(analysis: str, settings: Mapping[str, Any]) -> str:
    """Describe how an analysis differs from the others of its corpus."""
    cutoff, upper_cutoff = settings["cutoff"], settings.get("upper_cutoff")
    if corpus_of(analysis) == "medline":
        parts = [str(settings.get("year", "2000–2018"))]
        usual = {2.1: "", 2.24: "half p-curve", 0: "untruncated"}
    elif analysis == "cochrane-subsample":
        parts, usual = ["subsample"], {0: ""}
    else:
        parts, usual = [], {2.1: "truncated", 0: "untruncated"}
    if upper_cutoff is None:
        parts.append(usual.get(cutoff, f"cutoff {cutoff:g}"))
    else:
        parts.append(f"cutoffs {cutoff:g} and {upper_cutoff:g}")
    return ", ".join(filter(None, parts))


def title(analysis: str, settings: Mapping[str, Any]) -> str:
    """Return the title of an analysis, such as "MEDLINE, 2018"."""
    corpus = "MEDLINE" if corpus_of(analysis) == "medline" else "Cochrane"
    return f"{corpus}, {variant(analysis, settings)}"
