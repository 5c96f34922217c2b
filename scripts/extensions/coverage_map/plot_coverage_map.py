"""The coverage map: each method's coverage and width, over all worlds and sizes."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pipeline.extensions.coverage_map import rates
from pipeline.frames import read_all, read_csv, write_csv
from pipeline.job import run
from selective_eb_tools.figures.style import LOOKS, canvas, finish, save

COLOURS = {method: LOOKS[method].colour for method in ("floc", "amari", "likelihood", "zcurve")}
DASHES = {"normal-scale": (), "unimodal": (4, 1.5), "all": (6, 1.5, 1, 1.5)}
MARKERS = {"exact": "o", "clustered": "s", "rounded": "X", "off-grid": "^"}
TITLES = {"edr": "EDR", "err": "ERR", "power-at-least": "80% power", "replication": "Replication"}
KEY = {"o": "one case", "s": "all rows", "X": "rounded p", "^": "between the paper's scales"}


def main(job: Any) -> None:
    cases = read_csv(job.input.search).query("reporting != 'broken'")
    cases["n"] = cases["n"] * np.exp(np.random.default_rng(0).uniform(-0.35, 0.35, len(cases)))
    widths = read_csv(job.input.widths).query("prior != 'zcurve'")
    reruns = rates(read_all(job.input.reruns))
    write_csv(reruns, job.output.reruns)

    figure, (top, bottom) = canvas(2, 4, 5.4, sharey="row")
    for axes, method in zip(top, COLOURS, strict=True):
        draw_coverage(axes, cases[cases["method"] == method], reruns[reruns["method"] == method])
        axes.axhline(job.params.level, color="black", linewidth=0.6)
        axes.set(title=LOOKS[method].label, xlabel="results, or studies")
    stretch = (lambda c: -np.sqrt(np.abs(1.002 - c)), lambda y: 1.002 - y**2)
    top[0].set(ylabel="coverage (stretched near 1)", ylim=(0, 1.002))
    top[0].set_yscale("function", functions=stretch)
    top[0].set_yticks([0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1])
    for axes, (estimand, title) in zip(bottom, TITLES.items(), strict=True):
        draw_widths(axes, widths[widths["estimand"] == estimand])
        axes.set(title=title, xlabel="results", ylabel="")
    bottom[0].set_ylabel("width over F-localization's")
    for axes in figure.axes:
        axes.set(xscale="log", xlim=(5, 5e5))
        axes.set_xticks([10, 1000, 100_000], ["10", "1,000", "100,000"])
        axes.minorticks_off()

    key = KEY | {"D": f"rerun, {reruns['replicates'].min():,} times"}
    handles = [Line2D([], [], c="0.3", marker=m, ls="", ms=3.5, label=key[m]) for m in key]
    handles += [Line2D([], [], c="0.3", dashes=DASHES[prior], label=prior) for prior in DASHES]
    title = (
        "Simulated data: measured coverage and width\nThe likelihood is our addition, and its "
        "coverage is not proved"
    )
    save(finish(figure, title, False, handles), [job.output.pdf, job.output.png])


def draw_coverage(axes: Axes, cases: pd.DataFrame, reruns: pd.DataFrame) -> None:
    look = {"palette": COLOURS, "markers": MARKERS, "s": 9, "alpha": 0.45, "legend": False}
    if not cases.empty:
        sns.scatterplot(
            cases, x="n", y="coverage", hue="method", style="reporting", ax=axes, **look
        )
    error = 1.96 * reruns["standard_error"]
    axes.errorbar(reruns["n"], reruns["coverage"], error, fmt="kD", markersize=2.5, linewidth=0.7)


def draw_widths(axes: Axes, widths: pd.DataFrame) -> None:
    rows = widths.melt(["prior", "n"], ["amari", "likelihood"], "method").dropna()
    rows = rows.drop_duplicates(["prior", "n", "method"])
    look = {"palette": COLOURS, "dashes": DASHES, "legend": False}
    if not rows.empty:
        sns.lineplot(rows, x="n", y="value", hue="method", style="prior", ax=axes, **look)
    axes.axhline(1, color=COLOURS["floc"], linewidth=0.6)


if __name__ == "__main__":
    run(main)
