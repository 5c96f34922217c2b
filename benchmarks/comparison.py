"""Coverage and speed of `compare`, on synthetic data. Run: python benchmarks/comparison.py"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import selective_eb as seb
from selective_eb.arrays import Array

RUNS = 1000
SIZES = [(10, 10), (10, 150), (30, 30), (150, 150)]  # studies with a result above the cutoff
# The SD of the true effects in the second group, against 2 in the first.
SCALES = {"no difference": 2.0, "moderate": 3.0, "large": 5.0, "huge": 12.0}
# The SD of the logarithm of a study's number of rows.
CLUSTERS = {"one row": 0.0, "unequal": 0.7, "very unequal": 1.3}


def literature(rng: np.random.Generator, studies: int, scale: float, spread: float) -> pd.DataFrame:
    """Draw the published rows of studies whose effects have heavy tails and resemble each other.

    Studies are drawn until enough have a result above the cutoff. Other results are mostly lost.
    """
    run = 20 * studies
    rows = np.ceil(rng.lognormal(1, spread, run)).astype(int) if spread else np.ones(run, int)
    study = np.repeat(np.arange(run), rows)
    effect = 0.8 * rng.standard_t(5, run)[study] + 0.3 * rng.normal(size=len(study))
    z = np.abs(scale * effect + rng.normal(size=len(study)))
    last = np.unique(study[z >= 2.1])[studies - 1]
    is_published = (study <= last) & ((z >= 1.96) | (rng.random(len(z)) < 0.2))
    return pd.DataFrame({"study": study, "z": z})[is_published]


@cache
def true_share(scale: float) -> float:
    """Compute the estimand from a large sample, by the Mann–Whitney statistic."""
    rng = np.random.default_rng(0)
    first, second = (literature(rng, 200_000, s, 0).query("z >= 2.1")["z"] for s in (2, scale))
    return float(stats.mannwhitneyu(second, first).statistic / len(first) / len(second))


def reported(z: Array, style: str) -> list[str]:
    """Write the p-values as a journal might."""
    p = 2 * stats.norm.sf(z)
    if style == "exact":
        return [f"{x:.8e}" for x in np.maximum(p, 1e-300)]
    if style == "stars":
        return [next((f"<{t}" for t in (0.001, 0.01, 0.05) if x < t), "ns") for x in p]
    digits = {"three digits": 3, "two digits": 2}[style]
    return [f"<{10**-digits}" if x < 10**-digits else f"{x:.{digits}f}" for x in p]


def compared(
    seed: int, sizes: tuple[int, int], scale: float, spread: float, styles: tuple[str, ...] = ()
) -> pd.Series:
    """Draw two groups and compare them. `styles` says how each reports its p-values."""
    rng = np.random.default_rng(seed)
    groups = [literature(rng, m, s, spread) for m, s in zip(sizes, (2, scale), strict=True)]
    for group, style in zip(groups, styles, strict=False):
        group["p"] = reported(group.pop("z").to_numpy(), style)
    table = pd.concat(groups, keys=["A", "B"], names=["group"]).reset_index("group")
    column: dict[str, Any] = {"p": "p"} if styles else {"z": "z"}
    return seb.compare(table, by="group", study="group,study", **column).iloc[0]


def trend_covers(seed: int, studies: int, spread: float) -> bool:
    """Return whether no trend is found, where most studies are recent and some span two years."""
    rng = np.random.default_rng(seed)
    table = literature(rng, studies, 2, spread)
    year = 2020 - rng.geometric(0.15, table["study"].max() + 1)
    table["year"] = year[table["study"]] + (rng.random(len(table)) < 0.1)
    found = seb.compare(table, trend="year", study="study", z="z").iloc[0]
    return bool(found["lower"] <= 0.5 <= found["upper"])


def summary(
    sizes: tuple[int, int], scale: float, spread: float, styles: tuple[str, ...] = ()
) -> str:
    """Give the coverage and the mean width over the runs that were not refused."""
    runs = []
    for seed in range(RUNS):
        with suppress(seb.InputError):
            runs.append(compared(seed, sizes, scale, spread, styles))
    pairs, truth, parts = pd.DataFrame(runs), true_share(scale), []
    for suffix in ("", "_as_ties") if styles else ("",):
        lower, upper = pairs[f"lower{suffix}"], pairs[f"upper{suffix}"]
        rate = ((lower <= truth) & (truth <= upper)).mean()
        parts.append(f"{rate:.1%}{suffix.replace('_', ' ')} ({(upper - lower).mean():.2f})")
    if len(runs) < RUNS:
        parts.append(f"{RUNS - len(runs)} refused")
    return ", ".join(parts) + ";"


def coverage() -> None:
    """Print the coverage of each world."""
    print(f"Coverage (and width) of 95% intervals in {RUNS:,} runs, with studies {SIZES}")
    for difference, scale in SCALES.items():
        for clusters, spread in CLUSTERS.items():
            cells = [summary(sizes, scale, spread) for sizes in SIZES]
            print(f"{difference} ({true_share(scale):.2f}), {clusters}:", *cells, flush=True)


def rounded_coverage() -> None:
    """Print the coverage with p-values that the groups report differently, and of a trend."""
    others = [(style, "three digits") for style in ("three digits", "exact", "two digits")]
    for styles in [*others, ("exact", "stars")]:
        for scale in (2.0, 3.0):
            cells = [summary(sizes, scale, 0.7, styles) for sizes in (SIZES[0], SIZES[-1])]
            print(f"{' against '.join(styles)} ({true_share(scale):.2f}):", *cells, flush=True)
    for clusters, spread in CLUSTERS.items():
        rates = (np.mean([trend_covers(s, m, spread) for s in range(RUNS)]) for m in (20, 60, 300))
        print(f"no trend in 20, 60 and 300 studies, {clusters}:", *(f"{r:.1%}" for r in rates))


def speed() -> None:
    """Time whole commands on a million rows, as ratios to `interval`."""
    rng, size = np.random.default_rng(0), 10**6
    study = np.sort(rng.integers(200_000, size=size))
    z = (rng.normal(0, 2.5, 200_000)[study] + rng.normal(size=size)).round(6)
    labels = {"journal": study % 20, "design": rng.integers(4, size=size), "year": study % 50}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "rows.csv")
        pd.DataFrame({"id": study, "z": z, **labels}).to_csv(file, index=False, encoding="utf-8")

        def seconds(command: str, *flags: str) -> float:
            start = time.perf_counter()
            words = [sys.executable, "-m", "selective_eb", command, str(file), *flags]
            subprocess.run(words, check=True, capture_output=True)
            return time.perf_counter() - start

        for flags in [(), ("--study", "id")]:
            baseline = min(seconds("interval", "--estimand", "err", *flags) for _ in range(3))
            print(f"interval {' '.join(flags)}: {baseline:.1f} s")
            for column in [("--by", "design"), ("--by", "journal"), ("--trend", "year")]:
                ratio = min(seconds("compare", *column, *flags) for _ in range(3)) / baseline
                print(f"  compare {' '.join(column)}: {ratio:.2f} times that", flush=True)


if __name__ == "__main__":
    PARTS = {"speed": speed, "coverage": coverage, "rounded": rounded_coverage}
    print("SYNTHETIC data.")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
