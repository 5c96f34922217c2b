"""Each of our intervals under the published one."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.tables import HEADINGS
from selective_eb_tools.figures.style import LOOKS, canvas, finish, save

COLUMNS = 4
THEIR_WEIGHTS: dict[str, Any] = {"color": "0.35", "linestyle": ":", "linewidth": 1.5}


def main(job: Any) -> None:
    table = read_csv(job.input[0])
    table["panel"] = table["analysis"].where(table["estimand"] != "omega1", "")
    panels = table.groupby(["estimand", "panel"], sort=False)
    figure, grid = canvas(math.ceil(panels.ngroups / COLUMNS), COLUMNS, 8.4)
    ordered = sorted(panels, key=lambda panel: list(HEADINGS).index(panel[0][0]))
    # ω₁ has row labels of its own, so it opens the last row.
    omega1 = [estimand for (estimand, _), _ in ordered].index("omega1")
    ordered.insert(grid.size - COLUMNS, ordered.pop(omega1))
    for axes in grid.flat[panels.ngroups :]:
        axes.remove()
    for place, ((estimand, analysis), rows) in enumerate(ordered):
        axes = grid.flat[place]
        axes.set_title(f"{HEADINGS[estimand]}\n{job.params.titles.get(analysis, 'Wald')}", size=7.5)
        if analysis:
            _draw_pairs(axes, rows, "prior", {p: p.replace("-", "-\n") for p in rows["prior"]})
        else:
            labels = {a: job.params.titles[a].replace(", ", "\n") for a in rows["analysis"]}
            _draw_pairs(axes, rows, "analysis", labels)
        if place % COLUMNS and place < grid.size - COLUMNS:
            axes.set_yticklabels([])
    handles = [Line2D([], [], color="black", label="published")] + [
        Line2D(
            [], [], color=LOOKS[m].colour, linewidth=3, label=f"ours, {LOOKS[m].label} ({where})"
        )
        for m, where in [("floc", "upper"), ("amari", "lower")]
    ]
    if table["authors_version_lower"].notna().any():
        handles.append(Line2D([], [], label="ours, with the authors' weights", **THEIR_WEIGHTS))
    title = "Our intervals under the published ones"
    save(finish(figure, title, table["synthetic"].any(), handles), job.output)


def _draw_pairs(axes: Axes, rows: pd.DataFrame, by: str, labels: dict[str, str]) -> None:
    for row in rows.itertuples():
        y = list(labels).index(getattr(row, by)) + {"floc": -0.2, "amari": 0.2}.get(row.method, 0)
        colour = LOOKS[row.method].colour if row.method in LOOKS else "0.55"
        axes.plot([row.lower, row.upper], [y - 0.07] * 2, color="black", marker="|", markersize=3)
        axes.plot([row.ours_lower, row.ours_upper], [y + 0.07] * 2, color=colour, linewidth=3)
        theirs = [row.authors_version_lower, row.authors_version_upper]
        axes.plot(theirs, [y + 0.19] * 2, **THEIR_WEIGHTS)
    axes.set_yticks(range(len(labels)), labels.values())
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)
    axes.locator_params(axis="x", nbins=3)


if __name__ == "__main__":
    run(main)
