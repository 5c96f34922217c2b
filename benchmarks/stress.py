"""Seeded random problems, far from the paper's settings. Run: python benchmarks/stress.py [COUNT]

Each must end in a checked interval or an explanation, and intervals must obey the laws in `check`.
"""

import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.methods.amari import PILOT_REPORTED
from selective_eb.model.prior_classes import PRIOR_CLASSES
from selective_eb.notes import ignore_warnings

UNBOUNDED = {"posterior-mean": (-np.inf, np.inf)} | dict.fromkeys(
    ["marginal-density", "normalized-density", "omega2", "file-drawer"], (0, np.inf)
)


@dataclass(frozen=True)
class Problem:
    z: Array
    estimand: str
    at: float | None
    settings: dict[str, Any]
    study: Array | None  # with all rows of each
    per_study: str

    def solve(self, **changes: Any) -> seb.Interval:
        scores = seb.Scores.exact(self.z, self.study, self.per_study)
        return seb.interval(scores, self.estimand, self.at, **(self.settings | changes))


def random_problem(seed: int, largest_n: int = 10**6) -> Problem:
    rng = np.random.default_rng(seed)
    prior = str(rng.choice(list(PRIOR_CLASSES)))
    cutoff = float(rng.choice([0, 1.96, 2.1, rng.uniform(0, 5), 5]))
    upper = cutoff + rng.uniform(1, 6) if rng.random() < 0.15 else np.inf
    n = int(largest_n ** rng.random())

    # Mostly a truth that the class holds, since a rejected class tests little.
    truth = PRIOR_CLASSES[prior if rng.random() < 0.8 else "all"]
    weights = np.zeros(len(truth))
    weights[rng.choice(len(truth), 4)] = rng.dirichlet(np.ones(4))
    z = _selected_draws(seb.Prior(truth, weights), n, cutoff, upper, rng)
    if rng.random() < 0.2:
        z = np.round(z, rng.integers(0, 3))
    if rng.random() < 0.2:
        outliers = rng.integers(0, n, 1 + n // 1000)
        z[outliers] = 10 ** rng.uniform(1, 3, len(outliers))

    estimand = ESTIMANDS[str(rng.choice(list(ESTIMANDS)))]
    at = {
        "z": float(rng.choice([0, rng.uniform(0, 8), rng.uniform(0, 8), rng.uniform(8, 40), 40])),
        "power": float(rng.choice([0.05, 0.8, rng.uniform(0.05, 0.999)])),
        None: None,
    }[estimand.argument]
    settings = {
        "prior": prior,
        "grid": "fine" if seed % 2 else "paper",
        "cutoff": cutoff,
        "upper_cutoff": upper,
        "level": float(rng.choice([0.5, 0.95, rng.uniform(0.5, 0.999), 0.999])),
        "method": str(rng.choice(["amari", "floc", "likelihood"], p=[0.3, 0.35, 0.35])),
    }
    # Some studies are single rows, and the first may hold most of them.
    study = (n * rng.random() * rng.random(n) ** rng.choice([1, 10])).astype(int)
    return Problem(
        z,
        estimand.name,
        at,
        settings,
        study if rng.random() < 0.3 else None,
        str(rng.choice(["all", "pooled"])),
    )


def _selected_draws(
    prior: seb.Prior, n: int, cutoff: float, upper: float, rng: np.random.Generator
) -> Array:
    """Inverse-CDF draws, since a null prior would almost never pass a cutoff of 5."""
    from selective_eb.model.tilting import tilted_class

    used = prior.weights > 0
    tilted = tilted_class(prior.dictionary, cutoff, upper, "normal")
    grid = np.minimum(cutoff + np.sinh(np.linspace(0, 7.5, 3000)), upper)
    cdf = tilted.cdf(grid)[:, used] @ tilted.tilt(prior.weights)[used]
    return np.interp(rng.random(n), cdf, grid)


def check(problem: Problem) -> str:
    """The outcome of one problem. Raises AssertionError where a law fails."""
    try:
        found = problem.solve()
    except seb.ClassRejected as finding:
        assert finding.distance > finding.radius, "rejected within the band"
        return "class rejected"
    except seb.InputError:
        return "input refused"

    least, most = UNBOUNDED.get(problem.estimand, (0, 1))
    assert least <= found.lower <= found.upper <= most, "out of range"

    rng = np.random.default_rng(0)
    order = rng.permutation(len(problem.z))
    shuffled = problem.z[order] * rng.choice([-1, 1], len(problem.z))
    study = None if problem.study is None else problem.study[order]
    again = replace(problem, z=shuffled, study=study).solve()
    assert replace(again, notes=found.notes) == found, "depends on signs or order"
    changed = {note.kind for note in {*again.notes} ^ {*found.notes}}
    assert changed <= {"one-direction", "one-sided"}, "other notes depend on signs or order"

    level = problem.settings["level"]
    if found.method == "floc":
        assert _within(found, problem.solve(level=(1 + level) / 2)), "narrows with the level"
        if found.prior == "normal-scale":
            assert _within(found, problem.solve(prior="all")), "not nested in `all`"
    elif found.method == "likelihood":
        assert _within(found, problem.solve(level=(1 + level) / 2)), "narrows with the level"
        assert found.estimate is not None
        assert _within(replace(found, lower=found.estimate, upper=found.estimate), found), (
            "misses the NPMLE"
        )
    elif PILOT_REPORTED in found.notes:
        return "AMARI kept nothing: pilot interval"
    else:
        # Past 0.975 AMARI's default pilot moves with the level, so it is held still here.
        pilot = min(0.01, 0.4 * (1 - level))
        wider = problem.solve(level=level + (1 - level) / 2, pilot_alpha=pilot)
        assert _within(found, wider), "narrows with the level"
    return "checked interval"


def _within(inner: seb.Interval, outer: seb.Interval) -> bool:
    """Ends are outer bounds, so the inner interval may stick out by its own verified gap."""
    slack = (inner.gap or 0) + 1e-6 * max(abs(inner.lower), abs(inner.upper), 0.01)
    return outer.lower - slack <= inner.lower and inner.upper <= outer.upper + slack


def _outcome(seed: int) -> str:
    warnings.simplefilter("error", RuntimeWarning)
    try:
        return check(random_problem(seed))
    except seb.SolverError as error:
        print(f"seed {seed}: {error}", flush=True)
        return "solve not verified: explained, no interval"
    except Exception as error:
        print(f"seed {seed}: {error!r}", flush=True)
        return "FAULT"


if __name__ == "__main__":
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 3000)
        outcomes = Counter(pool.map(_outcome, seeds, chunksize=10))
    for outcome, count in outcomes.most_common():
        print(f"{count:6d}  {outcome}")
    sys.exit("FAULT" in outcomes)
