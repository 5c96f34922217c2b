"""Our intervals beside those that the authors' code gave on the same data."""

import math

import pandas as pd

from pipeline.authors import AUTHORS_POSTERIOR_MEAN, allowed_gap
from pipeline.seeds import derived_seed
from selective_eb.analysis import Analysis
from selective_eb.arrays import Array
from selective_eb_tools.corpora.extract import extract
from selective_eb_tools.corpora.standins import draw

STANDIN = "medline stand-in"  # its name in reference/authors.csv
_SEED = 2026  # of the stand-in on which their code was run


def standin_scores() -> Array:
    """Draw the z-scores of that stand-in, whatever seed the config has."""
    table = draw("medline", derived_seed(_SEED, "standin", "medline"))
    return extract("medline", table, seed=None).rows["z"].to_numpy()


def beside_the_authors(z: Array, theirs: pd.DataFrame) -> pd.DataFrame:
    """Compute each of their intervals, and the larger gap at its two ends per unit of width."""
    analyses = {name: Analysis(z, prior=name, grid="paper") for name in theirs["prior"].unique()}
    rows = []
    for row in theirs.to_dict("records"):
        ours = analyses[row["prior"]].interval(
            AUTHORS_POSTERIOR_MEAN if row["weights"] == "authors" else row["estimand"],
            None if math.isnan(row["at"]) else row["at"],
            method=row["method"],
            level=row["level"],
            estimate=False,
        )
        difference = max(abs(ours.lower - row["lower"]), abs(ours.upper - row["upper"]))
        gap = difference / (row["upper"] - row["lower"])
        allowed = allowed_gap(row["method"], row["estimand"])
        row |= {"ours_lower": ours.lower, "ours_upper": ours.upper, "gap": gap}
        rows.append(row | {"allowed": allowed, "agrees": gap <= allowed})
    return pd.DataFrame(rows)
