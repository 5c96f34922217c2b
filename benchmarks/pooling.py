"""Does pooling values in bins move the bootstrap's intervals? Run: python benchmarks/pooling.py

The same resamples of simulated data are fitted twice: value by value, and pooled.

Pooling moves a limit by 0.2% to 1.2% of the width on average, and by 4.9% at worst. Drawing other
resamples moves it by about 2%, by the normal approximation.
"""

import numpy as np

from scenarios import SCENARIOS, Scenario
from selective_eb.baselines import em
from selective_eb.baselines.bootstrap import POOLING_WIDTH, percentiles, resample
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.methods import binning
from selective_eb.model.scores import Scores
from selective_eb.model.selection import truncate
from selective_eb.model.tilting import tilted_class
from selective_eb.solvers import npmle

SAMPLES, RESAMPLES = 3, 1000


def shifts(scenario: Scenario, method: str, seed: int) -> list[tuple[float, float]]:
    """At each z, the larger shift of an end and the change in width, as shares of the width."""
    tilted = tilted_class(scenario.prior, scenario.cutoff, scenario.upper_cutoff, "normal")
    sample = truncate(Scores.exact(scenario.draw(seed)), tilted.selection)
    draws = resample(sample.inside.count, RESAMPLES, np.random.default_rng(seed))
    _, firsts = np.unique(np.floor(sample.inside.lower / POOLING_WIDTH), return_index=True)

    fits = []
    for width, counts in [(1e-12, draws), (POOLING_WIDTH, np.add.reduceat(draws, firsts, axis=1))]:
        rows, seen = binning.likelihood_matrix(tilted, sample, width, method)
        if method == "zcurve":
            fits.append(em.refit(rows, counts, em.fit(rows, seen, np.random.default_rng(seed))))
        else:
            fits.append(npmle.refit(rows, counts, npmle.fit(rows, seen)))
    found = []
    for at in scenario.points[1:]:
        ratio = ESTIMANDS[scenario.estimand].tilted_ratio(tilted, at)
        exact, pooled = (np.array(percentiles(ratio(fit), scenario.level)) for fit in fits)
        width = np.ptp(exact)
        found.append((np.abs(pooled - exact).max() / width, np.ptp(pooled) / width - 1))
    return found


if __name__ == "__main__":
    print("Simulated data. Shares of the width: mean shift, largest shift, mean change in width.")
    for name, scenario in SCENARIOS.items():
        for method in sorted({"bootstrap", "zcurve"} & set(scenario.methods)):
            found = [shifts(scenario, method, seed) for seed in range(SAMPLES)]
            shift, change = np.vstack(found).T
            print(f"{name} {method}: {shift.mean():.1%}, {shift.max():.1%}, {change.mean():+.1%}")
