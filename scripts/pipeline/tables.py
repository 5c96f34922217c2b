"""What each of the paper's numeric tables holds."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

HEADINGS = {
    "power-at-least": "Well-powered share",
    "omega1": "ω₁",
    "omega2": "ω₂",
    "omega": "ω",
    "sign-agreement": "Sign agreement",
    "replication": "Replication",
    "posterior-mean": "Posterior mean",
}
_QUANTILE = 1.96  # of the worked example's 95% interval


class Table(NamedTuple):
    """What one of the paper's tables holds."""

    caption: str
    reproduces: str
    analyses: tuple[str, ...]
    estimands: tuple[tuple[str, float | None], ...]  # each with its `at`


def paper_tables(settings: Mapping[str, Any], titles: Mapping[str, str]) -> dict[str, Table]:
    """Define the paper's tables, given the config's `tables` and the titles of the analyses."""
    low, high = (math.log(settings["example"][end]) for end in ("lower", "upper"))
    z = _QUANTILE * (high + low) / (high - low)

    def power(reproduces: str, where: str, *analyses: str) -> Table:
        caption = f"Share of studies with at least {100 * settings['power']:g}% power: {where}."
        return Table(caption, reproduces, analyses, (("power-at-least", settings["power"]),))

    def omega(reproduces: str, analysis: str) -> Table:
        caption = f"Publication risk ratio ω and its two factors: {titles[analysis]}."
        estimands = ("omega1", None), ("omega2", None), ("omega", None)
        return Table(caption, reproduces, (analysis,), estimands)

    example = ("sign-agreement", abs(z)), ("replication", abs(z)), ("posterior-mean", z)
    return {
        "power-medline": power("Table 1, Section 5.1", titles["medline"], "medline"),
        "omega-medline": omega("Table 2, Section 5.5", "medline"),
        "example": Table(
            f"The worked example, z = {z:.4f}: {titles['medline']}.".replace("-", "−"),
            "Table S2, Supplement F.2",
            ("medline",),
            example,
        ),
        "power-medline-2018": power(
            "Table S3, Supplement F.3", titles["medline-2018"], "medline-2018"
        ),
        "omega-medline-2018": omega("Table S4, Supplement F.3", "medline-2018"),
        "power-cochrane": power(
            "Table S5, Supplement F.4", "Cochrane", "cochrane", "cochrane-untruncated"
        ),
        "omega-cochrane": omega("Table S6, Supplement F.4", "cochrane"),
    }


def printed_decimals(estimand: str) -> int:
    """Return the number of decimals that the paper prints."""
    return 2 if estimand.startswith(("omega", "posterior")) else 3
