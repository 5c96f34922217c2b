"""The paper's Figure S5, with Monte Carlo error."""

from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.patches import Patch
from scipy.special import betaincinv

from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.simulation import Scenario
from selective_eb.arrays import Array
from selective_eb_tools.figures.style import LOOKS, band, canvas, finish, save


def main(job: Any) -> None:
    table = read_csv(job.input[0])
    scenarios = [Scenario(**settings) for settings in job.params.scenarios]
    replicates, letters = int(table["replicates"].min()), iter(ascii_lowercase)
    figure, grid = canvas(2, len(scenarios), 5.2)
    for (ends, rate), scenario in zip(grid.T, scenarios, strict=True):
        curves = table[table["scenario"] == scenario.name]
        for method, curve in curves.groupby("method", sort=False):
            look, z = LOOKS[method], curve["at"]
            band(ends, z, curve["mean_lower"], curve["mean_upper"], look)
            error = clopper_pearson(curve["coverage"].to_numpy(), replicates)
            rate.fill_between(z, *error, color=look.colour, alpha=0.2, linewidth=0)
            rate.plot(z, curve["coverage"], color=look.colour, linestyle=look.line)
        truth = ends.plot(z, curve["truth"], color="black", linewidth=0.7, label="truth; level")
        rate.axhline(scenario.level, color="black", linewidth=0.7)
        ends.set(title=f"({next(letters)}) {scenario.name}: mean intervals")
        ends.set(ylabel=scenario.estimand.replace("-", " "))
        rate.set(title=f"({next(letters)}) {scenario.name}: coverage", ylabel="coverage")
        rate.set_ylim(top=1.01)
        for axes in (ends, rate):
            axes.axvspan(0, scenario.cutoff, color="0.94", zorder=0)
            axes.set(xlabel="|z|", xlim=(0, scenario.z_max))
    handles = [*(LOOKS[method].handle() for method in table["method"].unique()), *truth]
    handles.append(Patch(color="0.94", label="outside the selection set"))
    title = (
        f"Simulated data: {replicates:,} replicates of {scenario.latent_studies:,} latent studies\n"
        "Shading around coverage is its 95% Monte Carlo interval"
    )
    save(finish(figure, title, False, handles), job.output)


def clopper_pearson(share: Array, trials: int) -> tuple[Array, Array]:
    hits = np.round(share * trials)
    lower = np.where(hits == 0, 0, betaincinv(np.maximum(hits, 1), trials - hits + 1, 0.025))
    upper = np.where(hits == trials, 1, betaincinv(hits + 1, np.maximum(trials - hits, 1), 0.975))
    return lower, upper


if __name__ == "__main__":
    run(main)
