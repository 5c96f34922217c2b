"""The coverage map: each method's coverage and width, over all worlds and sizes."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from pipeline.extensions.coverage_map import rates
from pipeline.frames import read_all, read_csv, write_csv
from pipeline.job import run
from selective_eb_tools.figures.style import LOOKS, canvas, finish, save

METHODS = ("floc", "amari", "likelihood", "zcurve")
MARKERS = {"exact": "o", "clustered": "s", "rounded": "x", "off-grid": "1"}
TITLES = {"edr": "EDR", "err": "ERR", "power-at-least": "80% power", "replication": "Replication"}
KEY = {"o": "one case", "s": "all rows", "x": "rounded p", "1": "between the paper's scales"}


def main(job: Any) -> None:
    searched, widths, reruns = (
        read_csv(job.input.search),
        read_csv(job.input.widths),
        rates(read_all(job.input.reruns)),
    )
    write_csv(reruns, job.output.reruns)
    figure, (top, bottom) = canvas(2, 4, 5.4, sharey="row")
    jitter = np.random.default_rng(0)
    for axes, method in zip(top, METHODS, strict=True):
        rows = searched[(searched["method"] == method) & (searched["reporting"] != "broken")]
        for reporting, cases in rows.groupby("reporting"):
            x = cases["n"] * np.exp(jitter.uniform(-0.35, 0.35, len(cases)))
            axes.scatter(
                x,
                cases["coverage"],
                7,
                LOOKS[method].colour,
                marker=MARKERS[reporting],
                alpha=0.45,
                linewidths=0.6,
            )
        again = reruns[reruns["method"] == method]
        axes.errorbar(
            again["n"],
            again["coverage"],
            1.96 * again["standard_error"],
            fmt="D",
            color="black",
            markersize=2.5,
            linewidth=0.7,
        )
        axes.axhline(job.params.level, color="black", linewidth=0.6)
        axes.set(
            title=LOOKS[method].label, xscale="log", xlim=(5, 5e5), xlabel="results, or studies"
        )
    top[0].set(ylabel="coverage (stretched near 1)", ylim=(0, 1.002))
    top[0].set_yscale(
        "function", functions=(lambda c: -np.sqrt(np.abs(1.002 - c)), lambda y: 1.002 - y**2)
    )
    top[0].set_yticks([0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1])
    for axes, (estimand, rows) in zip(bottom, widths.groupby("estimand", sort=False), strict=False):
        shares = (
            rows[rows["prior"] != "zcurve"].groupby(["prior", "n"])[["amari", "likelihood"]].first()
        )
        for prior, curve in shares.groupby("prior"):
            for method in curve:
                axes.plot(
                    curve.index.get_level_values("n"),
                    curve[method],
                    color=LOOKS[method].colour,
                    linestyle=LOOKS[prior].line,
                )
        axes.axhline(1, color=LOOKS["floc"].colour, linewidth=0.6)
        axes.set(xscale="log", xlabel="results", xlim=(5, 5e5))
        axes.set_title(TITLES[estimand])
    for axes in (*top, *bottom):
        axes.set_xticks([10, 1000, 100_000], ["10", "1,000", "100,000"])
        axes.minorticks_off()
    bottom[0].set_ylabel("width over F-localization's")
    handles = [
        Line2D([], [], color="0.4", marker=marker, linestyle="", markersize=3.5, label=label)
        for marker, label in KEY.items()
    ]
    handles.append(
        Line2D(
            [],
            [],
            color="black",
            marker="D",
            markersize=3,
            linestyle="",
            label=f"rerun, {reruns['replicates'].min():,} times",
        )
    )
    handles += [
        Line2D([], [], color="0.4", linestyle=LOOKS[p].line, label=p)
        for p in ("normal-scale", "unimodal", "all")
    ]
    title = (
        "Simulated data: measured coverage and width\nThe likelihood is our addition, and has "
        "no theorem"
    )
    save(finish(figure, title, False, handles), [job.output.pdf, job.output.png])


if __name__ == "__main__":
    run(main)
