"""What the paper says in its text, each statement with a rule, our numbers and a verdict.

The statements are in our words, and the rules are ours. Loose words get numbers and no rule.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pandas as pd

from pipeline.verdicts import FULL_STUDY, NOT_RUN, TOO_FEW, verdict
from selective_eb.model.power import SIGNIFICANT

_CLASS = "normal-scale"  # for which the text quotes its numbers
_MUCH_WIDER = 1.25
_LARGE_Z = 4  # beyond which the paper itself says that truncation can shorten an interval
_LOOSE = "None, as “about” sets no limit."
_CHANGED = "The config changes the paper's settings for an analysis that this uses."


class NotRunError(Exception):
    """The run lacks the intervals that a statement is about."""


@dataclass(frozen=True, eq=False)
class Results:
    """The results of a run. `method` is that of the curves."""

    intervals: pd.DataFrame
    butterflies: pd.DataFrame
    simulations: pd.DataFrame
    method: str

    def select(self, analysis: str, **wanted: object) -> pd.DataFrame:
        """Return the intervals of an analysis whose columns have these values, and their widths."""
        rows = self.intervals[self.intervals["analysis"] == analysis].dropna(subset="lower")
        for column, value in wanted.items():
            rows = rows[rows[column] == value]
        if rows.empty:
            raise NotRunError
        return rows.assign(width=rows["upper"] - rows["lower"])

    def curve(self, estimand: str, **wanted: object) -> pd.DataFrame:
        """Return one of MEDLINE's curves under normal-scale."""
        return self.select("medline", estimand=estimand, prior=_CLASS, method=self.method, **wanted)

    def pairs(self, first: str, second: str, **wanted: object) -> pd.DataFrame:
        """Pair the intervals of two analyses. `ratio` is the first's width over the second's."""
        one, other = (self.select(name, method=self.method, **wanted) for name in (first, second))
        both = one.merge(other, on=["estimand", "at", "prior"], suffixes=("", "_other"))
        both = both[both["width_other"] > 1e-9]  # some values at z = 0 hold under every prior
        if both.empty:
            raise NotRunError
        return both.assign(ratio=both["width"] / both["width_other"])


class Finding(NamedTuple):
    """Our numbers in words, and whether they meet the rule."""

    ours: str
    holds: bool | None = None
    replicates: int | None = None


class Statement(NamedTuple):
    """One statement, with the analyses that it uses."""

    section: str
    text: str
    rule: str
    check: Callable[[Results], Finding]
    analyses: tuple[str, ...] = ("medline",)


def _percent(rows: pd.DataFrame) -> str:
    return f"{rows['lower'].min():.1%} to {rows['upper'].max():.1%}"


def _span(values: pd.Series, style: str = ".2f") -> str:
    """Write the smallest and the largest value, or the one value if they look the same."""
    return " to ".join(dict.fromkeys(format(end, style) for end in (values.min(), values.max())))


def _low_power(results: Results) -> Finding:
    rows = results.curve("power-bin", at=0.05)
    miss = max(abs(rows["lower"].item() - 0.37), abs(rows["upper"].item() - 0.55))
    return Finding(_percent(rows), miss <= 0.01)


def _sign_agreement(results: Results) -> Finding:
    rows = results.curve("sign-agreement", at=SIGNIFICANT)
    return Finding(_percent(rows), rows["lower"].item() > 0.8)


def _at_significance(estimand: str, results: Results) -> Finding:
    return Finding(_percent(results.curve(estimand, at=SIGNIFICANT)))


def _future_coverage(results: Results) -> Finding:
    return Finding(f"{_percent(results.curve('future-coverage'))}, over all z")


def _coverage_above_replication(results: Results) -> Finding:
    high, low = (results.curve(name, at=SIGNIFICANT) for name in ("future-coverage", "replication"))
    holds = high["lower"].item() > low["upper"].item()
    return Finding(f"{_percent(high)}, against {_percent(low)}", holds)


def _lowest_between(estimand: str, first: float, last: float, results: Results) -> Finding:
    curve = results.curve(estimand).set_index("at")
    lowest = (curve["lower"] + curve["upper"]).idxmin()
    return Finding(
        f"lowest at {lowest:g}: {_percent(curve.loc[[lowest]])}", first <= lowest <= last
    )


def _medline_has_bias(results: Results) -> Finding:
    lower = results.select("medline", estimand="omega")["lower"]
    return Finding(f"lower ends of {_span(lower)}", lower.min() > 1)


def _cochrane_holds_one(results: Results) -> Finding:
    rows = results.select("cochrane", estimand="omega")
    holds = (rows["lower"] <= 1) & (rows["upper"] >= 1)
    return Finding(f"{holds.sum()} of {len(holds)} hold 1", holds.all())


def _cochrane_upper_limits(results: Results) -> Finding:
    upper = results.select("cochrane", estimand="omega")["upper"]
    return Finding(_span(upper), upper.round().isin([2, 3]).all())


def _single_year_agrees(results: Results) -> Finding:
    both = results.pairs("medline-2018", "medline")
    overlaps = (both["lower"] <= both["upper_other"]) & (both["lower_other"] <= both["upper"])
    return Finding(f"{overlaps.sum():,} of {len(overlaps):,} overlap", overlaps.all())


def _wider_by(analysis: str, least: float, most: float, results: Results) -> Finding:
    ratios = results.pairs(analysis, "medline").groupby("prior")["ratio"].median()
    return Finding(f"{_span(ratios)} times as wide", ratios.between(least, most).all())


def _truncation_widens(other: str, results: Results) -> Finding:
    both = results.pairs("cochrane", other)
    both["is_wider"] = both["ratio"] > 1
    shares, overall = (
        rows.groupby("prior")["is_wider"].mean() for rows in (both[~(both["at"] > _LARGE_Z)], both)
    )
    ours = f"{_span(shares, '.0%')} are wider; {_span(overall, '.0%')} with larger z too"
    return Finding(ours, shares.min() > 0.5)


def _truncation_shortens(estimand: str, results: Results) -> Finding:
    both = results.pairs("cochrane", "cochrane-untruncated", estimand=estimand)
    is_shorter = both.loc[both["at"] > _LARGE_Z, "ratio"] < 1
    if is_shorter.empty:
        raise NotRunError
    return Finding(f"{is_shorter.sum()} of {len(is_shorter)} are shorter", is_shorter.all())


def _least_in_simulations(
    column: str, style: str, method: str, rivals: Collection[str], results: Results
) -> Finding:
    """Check that a method has a smaller value than its rivals, in each scenario that has both."""
    table = results.simulations.pivot(index="scenario", columns="method", values=column)
    table = table.reindex(columns=[method, *rivals])
    both = pd.DataFrame({"own": table[method], "rival": table[list(rivals)].min(axis=1)}).dropna()
    if both.empty:
        raise NotRunError
    ours = [f"{r.Index}: {r.own:{style}} against {r.rival:{style}}" for r in both.itertuples()]
    holds = (both["own"] < both["rival"]).all()
    return Finding("; ".join(ours), holds, results.simulations["replicates"].min())


def _zipf(results: Results) -> Finding:
    rows = results.butterflies[results.butterflies["method"] == "floc"]
    inside = rows["at"].between(rows["lower"], rows["upper"])
    return Finding(f"at {inside.sum()} of {len(inside)} counts", inside.all())


_COCHRANE = ("cochrane", "cochrane-untruncated")
STATEMENTS = (
    Statement(
        "5.1",
        "In MEDLINE, 37% to 55% of studies have less than 10% power.",
        "Both ends lie within one point of these.",
        _low_power,
    ),
    Statement(
        "5.2",
        "At |z| = 1.96, sign agreement is above 80%.",
        "The lower end is above 80%.",
        _sign_agreement,
    ),
    Statement(
        "5.4",
        "At |z| = 1.96, replication is about 25%.",
        _LOOSE,
        partial(_at_significance, "replication"),
    ),
    Statement(
        "5.4",
        "At |z| = 1.96, effect-size replication is about 25%.",
        _LOOSE,
        partial(_at_significance, "effect-replication"),
    ),
    Statement("5.4", "Future coverage is about 80%.", _LOOSE, _future_coverage),
    Statement(
        "5.4",
        "Future coverage dips between |z| = 2 and 4.",
        "The middle of the band is lowest there.",
        partial(_lowest_between, "future-coverage", 2, 4),
    ),
    Statement(
        "5.4",
        "At |z| = 1.96, future coverage is higher than replication.",
        "Its interval lies wholly above the other.",
        _coverage_above_replication,
    ),
    Statement(
        "5.4",
        "Effect-size replication is lowest just past significance.",
        "The middle of the band is lowest between 1.96 and 2.58, where p = 0.01.",
        partial(_lowest_between, "effect-replication", SIGNIFICANT, 2.58),
    ),
    Statement(
        "5.5",
        "For MEDLINE, ω lies above 1 under every class.",
        "Every lower end is above 1, by both methods.",
        _medline_has_bias,
    ),
    Statement(
        "6.2",
        "For Cochrane, the intervals for ω hold 1.",
        "All do, by both methods.",
        _cochrane_holds_one,
        ("cochrane",),
    ),
    Statement(
        "6.2",
        "For Cochrane, the upper limits for ω are about 2 to 3.",
        "Each rounds to 2 or 3.",
        _cochrane_upper_limits,
        ("cochrane",),
    ),
    Statement(
        "6.1",
        "The year 2018 is consistent with all years.",
        "Each interval overlaps its counterpart.",
        _single_year_agrees,
        ("medline", "medline-2018"),
    ),
    Statement(
        "6.1",
        "The intervals for 2018 are much wider.",
        f"In each class, the median ratio of widths is at least {_MUCH_WIDER}.",
        partial(_wider_by, "medline-2018", _MUCH_WIDER, float("inf")),
        ("medline", "medline-2018"),
    ),
    Statement(
        "F.1",
        "The half p-curve's intervals are only a little wider.",
        f"In each class, the median ratio of widths is from 1 to {_MUCH_WIDER}.",
        partial(_wider_by, "medline-half", 1, _MUCH_WIDER),
        ("medline", "medline-half"),
    ),
    Statement(
        "6.2, F.4",
        "For Cochrane, truncation widens most intervals.",
        "Up to |z| = 4, over half in each class are wider than with all trials.",
        partial(_truncation_widens, "cochrane-untruncated"),
        _COCHRANE,
    ),
    Statement(
        "6.2, F.4",
        "The smaller sample explains only part of the cost of truncation.",
        "Up to |z| = 4, over half in each class are wider than with an equally large subsample.",
        partial(_truncation_widens, "cochrane-subsample"),
        ("cochrane", "cochrane-subsample"),
    ),
    Statement(
        "F.4",
        "Beyond |z| = 4, truncation shortens the intervals for the posterior mean.",
        "It does so at every such z, in each class.",
        partial(_truncation_shortens, "posterior-mean"),
        _COCHRANE,
    ),
    Statement(
        "F.4",
        "At large |z|, truncation shortens the intervals for replication.",
        "It does so at every z beyond 4, in each class.",
        partial(_truncation_shortens, "replication"),
        _COCHRANE,
    ),
    Statement(
        "6.3",
        "In the simulations, z-curve covers less often than the bootstrap.",
        "Its coverage, averaged over z, is lower in each scenario.",
        partial(_least_in_simulations, "mean_coverage", ".1%", "zcurve", ["bootstrap"]),
        (),
    ),
    Statement(
        "F.5",
        "In the simulations, z-curve has the shortest intervals.",
        "Its mean width is below that of the next shortest, in each scenario.",
        partial(
            _least_in_simulations, "mean_width", ".3f", "zcurve", ["bootstrap", "amari", "floc"]
        ),
        (),
    ),
    Statement(
        "6.3",
        "In the simulations, AMARI is shorter than F-localization.",
        "Its mean width is smaller in each scenario.",
        partial(_least_in_simulations, "mean_width", ".3f", "amari", ["floc"]),
        (),
    ),
    Statement(
        "H",
        "For the butterflies, Zipf's estimate lies inside the F-localization intervals.",
        "It does so at every count.",
        _zipf,
        (),
    ),
)


def statements_table(results: Results, changed: Collection[str]) -> pd.DataFrame:
    """Judge each statement. `changed` lists the analyses whose settings are not the paper's."""
    rows = []
    for statement in STATEMENTS:
        try:
            finding = statement.check(results)
            ours, outcome = finding.ours, verdict(finding.holds, finding.replicates)
        except NotRunError:
            ours, outcome = "", NOT_RUN
        note = ""
        if outcome == TOO_FEW:
            note = FULL_STUDY
        elif set(statement.analyses) & set(changed):
            note = _CHANGED
        is_simulated = bool(ours) and finding.replicates is not None
        uses_standins = bool(statement.analyses) and results.intervals["synthetic"].any()
        rows.append(
            {
                "section": statement.section,
                "statement": statement.text,
                "rule": statement.rule,
                "ours": ours,
                "verdict": outcome,
                "note": note,
                "synthetic": is_simulated or uses_standins,
            }
        )
    return pd.DataFrame(rows)
