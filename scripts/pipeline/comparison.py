"""Our intervals beside the printed ones: how near they come, and why some widths differ.

`comparison.csv` has a row for each printed interval, with these columns:

- `lower`, `upper`: the printed interval.
- `ours_lower`, `ours_upper`, `diff_lower`, `diff_upper`, `overlaps`: our interval, its differences
  from the printed one, and whether the two overlap.
- `authors_version_lower`, `authors_version_upper`: for the two posterior means under `all`, our
  interval with the authors' weights. The next three columns then judge this one.
- `same_digits`: whether ours rounds to the printed digits.
- `reproduced`: whether it differs by no more than that rounding and the gap between the two codes,
  which is 4% of the width for AMARI.
- `close`: whether it differs by no more than that rounding and 10% of the width.
- `width_ratio`: our width divided by the paper's.
- `width_differs`, `cause`: whether the widths differ by a factor of more than 1.5 after allowing
  for rounding, and why, if we know.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pipeline.analyses import corpus_of
from pipeline.authors import allowed_gap
from pipeline.tables import printed_decimals

KEYS = ["analysis", "estimand", "at", "prior", "method", "level"]
CLOSE = 0.1  # of the published width, on top of the paper's rounding
_NOTICEABLY = 1.1  # how much nearer the authors' weights must bring a width, to count as a cause
MUCH = 1.5  # the factor from which two widths, or two sample sizes, differ much


def as_printed(intervals: pd.DataFrame) -> pd.DataFrame:
    """Round the columns that identify an interval, as the paper prints z = 2.2210 as 2.22."""
    return intervals.round({"at": 2, "level": 6})


def compared(
    published: pd.DataFrame, ours: pd.DataFrame, authors_version: pd.DataFrame | None
) -> pd.DataFrame:
    """Put our intervals beside the published ones. A row that was not computed stays empty.

    `authors_version` holds the posterior means that we computed with the authors' weights. Where
    there is one, it is what `same_digits`, `close` and `reproduced` judge.
    """
    both = _joined(published, ours, "ours")
    for end in ("lower", "upper"):
        both[f"diff_{end}"] = both[f"ours_{end}"] - both[end]
    both["overlaps"] = (both["ours_lower"] <= both["upper"]) & (both["lower"] <= both["ours_upper"])
    if authors_version is None:
        authors_version = ours.head(0)
    theirs = _joined(
        published, authors_version.assign(estimand="posterior-mean"), "authors_version"
    )

    misses = [
        (theirs[f"authors_version_{end}"].fillna(both[f"ours_{end}"]) - both[end]).abs()
        for end in ("lower", "upper")
    ]
    rounding = 0.5 / 10 ** both["estimand"].map(printed_decimals) + 1e-12
    beyond_rounding = np.maximum(*misses) - rounding
    width, our_width = both["upper"] - both["lower"], both["ours_upper"] - both["ours_lower"]
    code_gap = list(map(allowed_gap, both["method"], both["estimand"]))
    much_wider = our_width > MUCH * (width + 2 * rounding)
    much_narrower = our_width < (width - 2 * rounding) / MUCH
    return both.assign(
        same_digits=beyond_rounding <= 0,
        synthetic=ours["synthetic"].any(),
        authors_version_lower=theirs["authors_version_lower"],
        authors_version_upper=theirs["authors_version_upper"],
        close=beyond_rounding <= CLOSE * width,
        reproduced=beyond_rounding <= code_gap * width,
        width_ratio=our_width / width,
        width_differs=much_wider | much_narrower,
    )


def _joined(published: pd.DataFrame, intervals: pd.DataFrame, prefix: str) -> pd.DataFrame:
    ends = {end: f"{prefix}_{end}" for end in ("lower", "upper")}
    renamed = as_printed(intervals)[[*KEYS, *ends]].rename(columns=ends)
    return published.merge(renamed, on=KEYS, how="left", validate="one_to_one")


def cause_of_width(
    row: Mapping[str, Any],
    changed: Collection[str],
    relative_size: Mapping[str, float],
    agreement: pd.DataFrame,
) -> str:
    """Name what is known to make an interval much wider or narrower than the paper's.

    `changed` lists the analyses whose settings are not the paper's. `relative_size` gives our
    number of results over the paper's, for each corpus. `agreement` is from `beside_the_authors`.
    """
    if not row["width_differs"]:
        return ""
    causes = []
    their_ratio = (row["authors_version_upper"] - row["authors_version_lower"]) / (
        row["upper"] - row["lower"]
    )
    if abs(np.log(their_ratio)) < abs(np.log(row["width_ratio"])) - np.log(_NOTICEABLY):
        causes.append("the authors' weights")
    if row["analysis"] in changed:
        causes.append("other settings")
    size = relative_size[corpus_of(row["analysis"])]
    if size < 1 / MUCH and row["width_ratio"] > 1:
        causes.append("a smaller sample")
    elif size > MUCH and row["width_ratio"] < 1:
        causes.append("a larger sample")
    if not causes and _their_code_gives_it_too(row, agreement):
        return "the data: their code gives our width too"
    if not causes and row["estimand"] == "omega":
        return "see its factors ω₁ and ω₂"
    return "; ".join(causes) or "not known"


def _their_code_gives_it_too(row: Mapping[str, Any], agreement: pd.DataFrame) -> bool:
    """Return whether this very interval is one of those that were checked against their code."""
    same = agreement[agreement["agrees"]]
    for key in ("estimand", "prior", "method"):
        same = same[same[key] == row[key]]
    widths = same["ours_upper"] - same["ours_lower"]
    is_same_width = np.isclose(widths, row["ours_upper"] - row["ours_lower"], rtol=1e-3, atol=0)
    return bool(row["synthetic"] and row["analysis"] == "medline" and is_same_width.any())
