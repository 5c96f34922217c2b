"""From the replicates to coverage, and to a verdict on each of the paper's claims."""

from collections.abc import Mapping

import pandas as pd
from scipy.special import bdtr

from pipeline.simulation import Scenario
from pipeline.verdicts import FULL_STUDY, NOT_RUN, TOO_FEW, verdict

_ROUNDING = 1e-12  # at z = 0, sign agreement is ½ under every prior, up to this
_NEAR_CERTAIN = 0.98


def coverage_table(replicates: pd.DataFrame, scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """Compute the coverage at each z. An empty localization counts as a miss."""
    rows = []
    for (name, method, at), found in replicates.groupby(["scenario", "method", "at"], sort=False):
        truth = scenarios[name].true_value(at)
        covers = (found["lower"] <= truth + _ROUNDING) & (found["upper"] >= truth - _ROUNDING)
        means = found["lower"].mean(), found["upper"].mean()
        rows.append((name, method, at, len(found), covers.mean(), *means, truth))
    columns = "scenario method at replicates coverage mean_lower mean_upper truth"
    return pd.DataFrame(rows, columns=columns.split())


def summary_table(replicates: pd.DataFrame, coverage: pd.DataFrame) -> pd.DataFrame:
    """Summarize each method in each scenario by its lowest coverage and its mean width."""
    rows = []
    for (name, method), curve in coverage.groupby(["scenario", "method"], sort=False):
        found = replicates[(replicates["scenario"] == name) & (replicates["method"] == method)]
        worst = curve.loc[curve["coverage"].idxmin()]
        rows.append(
            {
                "scenario": name,
                "method": method,
                "replicates": worst["replicates"],
                "least_coverage": worst["coverage"],
                "at": worst["at"],
                "mean_coverage": curve["coverage"].mean(),
                "mean_width": (curve["mean_upper"] - curve["mean_lower"]).mean(),
                "empty_localizations": found.loc[found["lower"].isna(), "replicate"].nunique(),
                "kept_nothing": int(found["kept_nothing"].sum()),
            }
        )
    return pd.DataFrame(rows)


def claims_table(coverage: pd.DataFrame, scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """Judge each of the paper's claims.

    A curve is too low if any point fails a binomial test at 5%, Bonferroni-corrected over z.
    """
    level, cutoff = scenarios["G3"].level, scenarios["G3"].cutoff

    def curve(method: str, *names: str) -> pd.DataFrame:
        return coverage[
            (coverage["method"] == method) & coverage["scenario"].isin(names or scenarios)
        ]

    def too_low(points: pd.DataFrame) -> bool:
        hits = (points["coverage"] * points["replicates"]).round()
        return bool((bdtr(hits, points["replicates"], level) * len(points) < 0.05).any())

    floc, amari = curve("floc"), curve("amari")
    outside = curve("bootstrap", "G3")
    outside = outside[outside["at"].between(0, cutoff, inclusive="neither")]
    claims = [
        (
            f"F-localization covers nearly always (we ask for {_NEAR_CERTAIN:.0%} at every z)",
            floc,
            floc["coverage"].min() >= _NEAR_CERTAIN,
        ),
        ("AMARI covers at or above its level", amari, not too_low(amari)),
        *(
            (f"{label} covers too little under {name}", points, too_low(points))
            for label, method, name in [
                ("z-curve", "zcurve", "G1"),
                ("z-curve", "zcurve", "G2"),
                ("The bootstrap", "bootstrap", "G2"),
            ]
            for points in [curve(method, name)]
        ),
        (
            "The bootstrap covers below 70% under G3, outside the selection set",
            outside,
            outside["coverage"].max() < 0.7,
        ),
    ]
    table = pd.DataFrame(
        (claim, points["coverage"].min(), points["coverage"].max(), _verdict(points, holds))
        for claim, points, holds in claims
    ).set_axis(["claim", "least_coverage", "most_coverage", "verdict"], axis=1)
    return table.assign(note=table["verdict"].map({TOO_FEW: FULL_STUDY}))


def _verdict(points: pd.DataFrame, holds: bool) -> str:
    return NOT_RUN if points.empty else verdict(holds, points["replicates"].min())
