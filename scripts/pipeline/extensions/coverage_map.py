"""Our addition: a search for the cases in which intervals cover least, and reruns of the worst."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

import selective_eb as seb
from pipeline.extensions.worlds import WORLDS
from pipeline.seeds import derived_seed
from selective_eb_tools.output.records import Record

# The first four are the headlines, on which widths are compared.
TARGETS = {
    "edr": None,
    "err": None,
    "power-at-least": 0.8,
    "replication": 2.22,
    "sign-agreement": 2.22,
    "posterior-mean": 2.22,
    "future-coverage": 3,
    "normalized-density": 1,
}
HEADLINES = list(TARGETS)[:4]
# These cases are known to be hard for the likelihood, so they are always rerun.
KNOWN_BAD = [("atoms-1-3-5", 250_000, "power-at-least"), ("atoms-3-6", 10_000, "future-coverage")]
CASE = ["world", "n", "method", "estimand"]
COUNTS = ["replicates", "covered", "too_low", "too_high", "rejected", "refused", "total_width"]
_ZCURVE_RESAMPLES = 200
_ZCURVE_WORLDS = ("G1", "G2", "G3", "atoms-1-3-5", "rounded")


@dataclass(frozen=True)
class Trial:
    """One world at one sample size."""

    world: str
    n: int
    seed: int
    level: float

    def search(self, replicates: int) -> Iterator[Record]:
        """Yield the outcomes of many replicates, with fewer for the slow methods."""
        world = WORLDS[self.world]
        amari = 0.4 if world.reporting == "clustered" else 0.2
        shares = {"floc": 1.0, "likelihood": 0.5, "amari": amari}
        if world.reporting == "broken":  # no method is meant to cover there
            shares = {"floc": 1.0}
            if world.prior != "all":  # where the others are slow
                shares |= {"likelihood": 0.2, "amari": 0.2}
        elif world.prior == "all" and world.reporting == "exact":
            shares = {"floc": 0.4, "likelihood": 0.2, "amari": 0.05}
        if self.world in _ZCURVE_WORLDS and 100 <= self.n <= 10_000:
            shares["zcurve"] = 1.0
        estimands = {"amari": HEADLINES, "zcurve": HEADLINES[:2]}
        for number in range(replicates):
            methods = [method for method, share in shares.items() if number < share * replicates]
            asked = [(m, e) for m in methods for e in estimands.get(m, TARGETS)]
            yield from self.replicate(f"search {number}", asked)

    def replicate(self, name: str, asked: Sequence[tuple[str, str]]) -> Iterator[Record]:
        """Simulate one literature, and yield whether each (method, estimand) covers the truth."""
        if not asked:
            return
        world, rng = (
            WORLDS[self.world],
            np.random.default_rng(derived_seed(self.seed, self.world, self.n, name)),
        )
        scores, analysis, zcurve = world.draw(self.n, rng), None, None
        for method, estimand in asked:
            row = dict(zip(CASE, (self.world, self.n, method, estimand), strict=True))
            row |= dict.fromkeys(COUNTS, 0) | {"replicates": 1}
            try:
                if method == "zcurve":
                    zcurve = zcurve or seb.zcurve(
                        world.for_zcurve(self.n, rng),
                        level=self.level,
                        resamples=_ZCURVE_RESAMPLES,
                        rng=rng,
                    )
                    lower, upper = getattr(zcurve, f"{estimand}_interval")
                else:
                    analysis = analysis or seb.Analysis(
                        scores,
                        prior=world.prior,
                        cutoff=world.cutoff,
                        upper_cutoff=world.upper_cutoff,
                        selection_ratio=world.selection_ratio,
                    )
                    found = analysis.interval(
                        estimand, TARGETS[estimand], method=method, level=self.level, estimate=False
                    )
                    lower, upper = found.lower, found.upper
                truth = world.value(estimand, TARGETS[estimand])
                low, high = upper < truth - 1e-9, lower > truth + 1e-9
                found_there = {"covered": not (low or high), "too_low": low, "too_high": high}
                yield (
                    row
                    | {k: int(v) for k, v in found_there.items()}
                    | {"total_width": upper - lower}
                )
            except seb.ClassRejected:
                yield row | {"rejected": 1}
            except seb.InputError:
                yield row | {"refused": 1}


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Add up the outcomes of each case."""
    return rows.groupby(CASE, sort=False)[COUNTS].sum().reset_index()


def rates(rows: pd.DataFrame) -> pd.DataFrame:
    """Compute each case's coverage. A rejection is a miss, and a refusal does not count."""
    table = totals(rows)
    tried = (table["replicates"] - table["refused"]).replace(0, np.nan)
    coverage = table["covered"] / tried
    return table.drop(columns="total_width").assign(
        prior=[WORLDS[name].prior for name in table["world"]],
        reporting=[WORLDS[name].reporting for name in table["world"]],
        coverage=coverage,
        standard_error=np.sqrt(coverage * (1 - coverage) / tried),
        mean_width=table["total_width"] / (tried - table["rejected"]).replace(0, np.nan),
        synthetic=True,
    )


def worst_cases(searched: pd.DataFrame, count: int) -> pd.DataFrame:
    """Choose the cases to rerun.

    They are the known bad ones, the `count` worst of the likelihood, the worst of each other
    method, and each method's worst with clustered rows.
    """
    ordered = searched.dropna(subset="coverage").sort_values(["coverage", "n"], kind="stable")
    ordered = ordered.drop_duplicates(["world", "n", "method"])
    exact = ordered[ordered["reporting"].isin(["exact", "off-grid"])]
    known = pd.DataFrame(
        [(world, n, "likelihood", name) for world, n, name in KNOWN_BAD], columns=CASE
    )
    others = exact[exact["method"] == "likelihood"].merge(known, how="left", indicator=True)
    parts = [
        known,
        others[others["_merge"] == "left_only"].head(count),
        exact[exact["method"].isin(["floc", "amari"]) & (exact["prior"] != "all")]
        .groupby("method")
        .head(1),
        ordered[ordered["reporting"] == "clustered"].groupby("method").head(1),
    ]
    return pd.concat(part[CASE] for part in parts)


def width_table(searched: pd.DataFrame) -> pd.DataFrame:
    """Give each method's width as a share of F-localization's, as the median over worlds."""
    exact = searched[(searched["reporting"] == "exact") & searched["estimand"].isin(HEADLINES)]
    widths = exact.pivot_table("mean_width", ["prior", "estimand", "n", "world"], "method")
    widths = widths.reindex(columns=["floc", "amari", "likelihood"])  # the config may leave no rows
    shares = (
        widths[["amari", "likelihood"]]
        .div(widths["floc"], axis=0)
        .assign(floc_width=widths["floc"])
    )
    return shares.groupby(["prior", "estimand", "n"]).median().reset_index().assign(synthetic=True)
