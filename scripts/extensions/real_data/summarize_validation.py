"""All checks of the validation, as one table and one figure."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pipeline.frames import read_all, write_csv
from pipeline.job import run, tell
from selective_eb.methods.registry import METHODS
from selective_eb_tools.figures.style import LOOKS, canvas, finish, save

# Check, quantity, what varies along the axis, and the title.
PANELS = [
    ("known-truth", "edr", "prior", "(a) Upworthy: discovery rate"),
    ("known-truth", "share", "bin", "(b) Upworthy: share of tests hidden"),
    ("split-halves", "err", "prior", "(c) Second halves: replication rate"),
    ("split-halves", "replication", "bin", "(d) Second halves: replication"),
    ("real-replications", "replication", "prior", "(e) Real repeats: success"),
    ("split-halves", "posterior-mean", "bin", "(f) Second halves: mean z"),
]
SHIFTS = {"floc": -0.22, "amari": 0, "likelihood": 0.22, "zcurve": 0}


def main(job: Any) -> None:
    table = read_all(job.input)
    write_csv(table, job.output.summary)
    tell(f"{table['agrees'].sum()} of {len(table)} predictions agree with what happened.")
    lead = table["prior"].iloc[0]
    figure, grid = canvas(3, 2, 7.4)
    for axes, (check, quantity, along, title) in zip(grid.flat, PANELS, strict=True):
        rows = table[(table["check"] == check) & (table["quantity"] == quantity)]
        keep = rows["prior"] == lead if along == "bin" else rows["bin"].fillna("all") == "all"
        draw(axes, rows[keep], along)
        axes.set(title=title, xlabel=f"|z|, under {lead}" if along == "bin" else "prior class")
    handles: list[Any] = [
        Line2D([], [], color=LOOKS[m].colour, label=LOOKS[m].label) for m in SHIFTS
    ]
    handles.append(
        Patch(facecolor="0.85", edgecolor="black", linewidth=0.6, label="observed, with its noise")
    )
    title = (
        "Predictions from |z| ≥ 2.1 alone, against what happened "
        f"({100 * table['level'].iloc[0]:g}% intervals)\n"
    ) + METHODS["likelihood"].caveat
    save(finish(figure, title, False, handles), [job.output.pdf, job.output.png])


def draw(axes: Axes, rows: pd.DataFrame, along: str) -> None:
    places = list(rows[along].unique())
    for row in rows.drop_duplicates(along).itertuples():
        x: float = places.index(getattr(row, along))
        axes.fill_between(
            [x - 0.42, x + 0.42], row.observed_lower, row.observed_upper, color="0.85", linewidth=0
        )
        axes.hlines(row.observed, x - 0.42, x + 0.42, color="black", linewidth=0.8)
    for row in rows.itertuples():
        x, colour = places.index(getattr(row, along)) + SHIFTS[row.method], LOOKS[row.method].colour
        axes.plot([x, x], [row.lower, row.upper], color=colour, marker="_", markersize=4)
        axes.plot(x, row.estimate, "o", color=colour, markersize=2.5)
    axes.set_xticks(range(len(places)), places)
    axes.set_ylim(bottom=0)
    axes.grid(axis="x", visible=False)


if __name__ == "__main__":
    run(main)
