"""Coverage and width of the table by p-value, the median power and `shrink`.

Run: python benchmarks/ranges.py [RUNS]. All data are SYNTHETIC. No world's prior is a mixture of
our grid's components, and each is analysed under the class that `shrink` would choose for it. The
true values come from ten million simulated studies, and so owe nothing to the library.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import ndtr

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.by_p_value import COLUMNS, ROWS
from selective_eb.model.class_choice import class_for_one_result
from selective_eb.notes import ignore_warnings

NEW_STUDIES = 2000  # on which the shrunken values are judged


def field(rng: Generator, size: int) -> Array:
    """Draw true effects with heavy tails, from studies of very unequal sizes."""
    return rng.standard_t(4, size) * rng.lognormal(0.3, 0.6, size)


def one_topic(rng: Generator, size: int) -> Array:
    """Draw standardized effects N(0.4, 0.15²), from trials with 15 to 150 people in each arm."""
    people = np.exp(rng.uniform(np.log(15), np.log(150), size))
    return rng.normal(0.4, 0.15, size) * np.sqrt(people / 2)


def step(z: Array) -> Array:
    """Publish a fifth of the non-significant results."""
    return np.where(np.abs(z) >= 1.96, 1, 0.2)


def gradual(z: Array) -> Array:
    """Publish ever more results up to |z| = 4, which breaks our assumption."""
    return np.interp(np.abs(z), [1.5, 1.96, 4], [0.1, 0.5, 1])


@dataclass(frozen=True)
class World:
    effects: Callable[[Generator, int], Array]
    publication: Callable[[Array], Array]
    studies: int  # that were run


WORLDS = {
    "field, 5,000": World(field, step, 5000),
    "one topic, 150": World(one_topic, step, 150),
    "field, gradual": World(field, gradual, 5000),
}


def true_values(world: World) -> dict[tuple[str, str], float]:
    rng = np.random.default_rng(0)
    mu = world.effects(rng, 10_000_000)
    z = mu + rng.normal(size=len(mu))
    mu, z = mu * np.sign(z), np.abs(z)
    values = {("median-power", ""): np.median(ndtr(mu - 1.96) + ndtr(-mu - 1.96))}
    for row, (low, high) in ROWS.items():
        effect, score = (each[(low <= z) & (z < high)] for each in (mu, z))
        values["exaggeration", row] = np.median(score / np.abs(effect))
        values["sign-agreement", row] = np.mean(effect > 0)
        values["conditional-coverage", row] = np.mean(np.abs(score - effect) <= 1.96)
        values["replication", row] = np.mean(ndtr(effect - 1.96))
    return values


def one_run(world: World, seed: int) -> tuple[dict[tuple[str, str], Array], dict[str, float]]:
    """Return the limits of each estimand, and how `shrink` does on new significant studies."""
    rng = np.random.default_rng([world.studies, seed])
    z = world.effects(rng, world.studies) + rng.normal(size=world.studies)
    corpus = seb.read(pd.DataFrame({"z": z[rng.random(len(z)) < world.publication(z)]}))
    prior = class_for_one_result(corpus.scores)
    analysis = seb.Analysis(corpus, prior=prior)
    if not analysis.fits():
        return {}, {}
    table, power = analysis.by_p_value(), analysis.interval("median-power", estimate=False)
    limits = {("median-power", ""): np.array([power.lower, power.upper])}
    for name in COLUMNS:
        ends = table[[f"{name.replace('-', '_')}_{end}" for end in ("lower", "upper")]]
        limits |= {(name, row): ends.loc[row].to_numpy() for row in ROWS}

    mu = world.effects(rng, NEW_STUDIES)
    new = pd.DataFrame({"z": mu + rng.normal(size=NEW_STUDIES), "truth": mu})
    new = seb.shrink(new[new["z"].abs() >= 1.96], corpus, z="z")
    return limits, {
        "results used": analysis.n,
        "class is all": prior == "all",
        "range holds the true effect": new["truth"].between(new.true_lower, new.true_upper).mean(),
        "usual interval holds it": ((new["z"] - new["truth"]).abs() <= 1.96).mean(),
        "width of the range": (new["true_upper"] - new["true_lower"]).mean(),
        "squared error, as reported": ((new["z"] - new["truth"]) ** 2).mean(),
        "squared error, shrunken": ((new["shrunken"] - new["truth"]) ** 2).mean(),
    }


def measure(world: World, runs: int) -> None:
    truth = true_values(world)
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        found = [run for run in pool.map(partial(one_run, world), range(runs)) if run[0]]
    print(f"The class was rejected in {runs - len(found)} of {runs} runs. In the others:")
    rows, all_at_once = {}, np.ones(len(found), dtype=bool)
    for key in sorted(truth):
        lower, upper = np.transpose([limits[key] for limits, _ in found])
        covers = (lower <= truth[key]) & (truth[key] <= upper)
        all_at_once &= covers
        rows[key] = {
            "truth": truth[key],
            "coverage": covers.mean(),
            "median lower": np.median(lower),
            "median upper": np.median(upper),
            "median width": np.median(upper - lower),
        }
    print(pd.DataFrame(rows).T.round(3).to_string())
    print(f"All {len(truth)} intervals covered at once in {all_at_once.mean():.1%}.")
    print(pd.DataFrame([shrunken for _, shrunken in found]).mean().round(3).to_string(), flush=True)


def high_power(rng: Generator, size: int) -> Array:
    """Draw true effects so large that significant results hardly overstate them."""
    return rng.normal(0, 3, size)


def relative_error(effects: Callable[[Generator, int], Array], used: int, seed: int) -> float:
    """Return the shrunken estimates' squared error over the reported ones', from a small corpus."""
    rng = np.random.default_rng([used, seed])
    mu = effects(rng, 20 * used + NEW_STUDIES)
    z = mu + rng.normal(size=len(mu))
    corpus = z[NEW_STUDIES:][np.abs(z[NEW_STUDIES:]) >= 2.1][:used]
    is_new = (np.abs(z) >= 1.96) & (np.arange(len(z)) < NEW_STUDIES)
    prior = "all" if effects is one_topic else "unimodal"
    try:
        found = seb.shrink(pd.DataFrame({"z": z[is_new]}), corpus, z="z", prior=prior)
    except seb.ClassRejected:
        return np.nan
    return float(np.mean((found["shrunken"] - mu[is_new]) ** 2) / np.mean((z - mu)[is_new] ** 2))


def by_size_of_corpus(runs: int) -> None:
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        errors = {
            effects.__name__: {
                used: np.nanmean(
                    list(pool.map(partial(relative_error, effects, used), range(runs)))
                )
                for used in (10, 30, 100, 300)
            }
            for effects in (field, high_power, one_topic)
        }
    print(pd.DataFrame(errors).round(2).to_string())


if __name__ == "__main__":
    replicates = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for title, each in WORLDS.items():
        print(f"\nSYNTHETIC: {title}")
        measure(each, replicates)
    print("\nSYNTHETIC: the relative squared error of shrinking, by the number of results used")
    by_size_of_corpus(max(replicates // 5, 1))
