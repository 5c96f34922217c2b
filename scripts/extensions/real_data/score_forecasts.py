"""The scorecard on real repeats, and the carry-over that the library ships."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from pipeline.extensions.scorecard import FORECASTS, Scorecard
from pipeline.frames import read_all, write_csv
from pipeline.job import run, tell
from selective_eb.plotting.style import BLUE, ORANGE, RED
from selective_eb_tools.figures.style import PURPLE, canvas, finish, save
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_json

LOOKS = dict(zip(FORECASTS, [(ORANGE, "s"), (BLUE, "o"), (PURPLE, "^"), ("0.4", "x")], strict=True))


def main(job: Any) -> None:
    card = Scorecard(read_all(job.input), job.params.level, job.params.seed)
    scores, calibration = pd.DataFrame(card.scores()), pd.DataFrame(card.calibration())
    write_csv(scores, job.output.scores)
    write_csv(calibration, job.output.calibration)
    write_text(job.output.carry_over, as_json({k: round(v, 2) for k, v in card.fit.items()}))
    tell(f"The carry-over is {card.fit['carry_over']:.2f}.")

    figure, grid = canvas(2, 3, 6.6, sharex=True, sharey=True)
    for axes, (name, rows) in zip(grid.flat, scores.groupby("set", sort=False), strict=True):
        draw(axes, rows.set_index("forecast"), calibration[calibration["set"] == name])
    for axes in grid[-1]:
        axes.set_xlabel("predicted success")
    for axes in grid[:, 0]:
        axes.set_ylabel("observed success")
    handles = [
        Line2D([], [], color=colour, marker=marker, markersize=4, linestyle="", label=by)
        for by, (colour, marker) in LOOKS.items()
    ]
    title = (
        "Our addition: forecasts of real repeats, each project left out of its carry-over K\n"
        "Areas follow the number of pairs. A lower Brier score is better."
    )
    save(finish(figure, title, False, handles), [job.output.pdf, job.output.png])


def draw(axes: Axes, scores: pd.DataFrame, calibration: pd.DataFrame) -> None:
    axes.plot([0, 1], [0, 1], color="black", linestyle=":", linewidth=0.8)
    for by, rows in calibration.groupby("forecast"):
        (colour, marker), points = LOOKS[str(by)], (rows["predicted"], rows["observed"])
        axes.plot(*points, color=colour, linewidth=0.7)
        axes.scatter(*points, s=4 + rows["pairs"] * 0.6, color=colour, marker=marker)
    first, brier = scores.iloc[0], scores["brier"]
    lines = [
        f"{first['set']}: {first.observed:.0%} of {first.pairs}",
        f"predicted {scores.predicted['exact']:.0%}, with K {scores.predicted['carry-over']:.0%}",
        f"Brier {brier['exact']:.3f}, with K {brier['carry-over']:.3f}",
        f"z-curve {format(brier['z-curve'], '.3f') if 'z-curve' in brier else 'none'}, "
        f"own rate {brier['own rate']:.3f}",
    ]
    axes.set_title("\n".join(lines), size=7.5)
    if brier["carry-over"] > brier["exact"]:
        axes.text(0.04, 0.4, "K does\nharm here", color=RED, size=8, weight="bold")
    axes.set(xlim=(0, 1.04), ylim=(-0.04, 1.04), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))


if __name__ == "__main__":
    run(main)
