"""The paper's Figure 3: how selection tilts a prior."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pipeline.job import run
from selective_eb.model.priors import Dictionary
from selective_eb.model.tilting import tilted_class
from selective_eb.plotting.style import BLUE, ORANGE
from selective_eb_tools.figures.style import canvas, finish, save

SD = 2.0  # the paper's N(0, 2) has this standard deviation


def main(job: Any) -> None:
    mu, step = np.linspace(-10, 10, 1001, retstep=True)
    tilted = tilted_class(Dictionary.points(mu), job.params.cutoff, np.inf, "normal")
    weights = np.exp(-((mu / SD) ** 2) / 2)
    weights /= weights.sum()

    figure, ((scheme, priors, selected),) = canvas(1, 3, 2.5, width_ratios=[1.25, 1, 1])
    draw_scheme(scheme)
    priors.plot(mu, weights / step, color=BLUE, label=f"G = N(0, {SD:g}²)")
    priors.plot(mu, tilted.tilt(weights) / step, "--", color=ORANGE, label="Tilt[G]")
    priors.set(title="(b) A prior and its tilt", xlabel="μ", ylabel="density", xlim=(-8, 8))
    priors.set_ylim(0, 1.45 * weights.max() / step)
    priors.legend(loc="upper left")
    selected.plot(mu, tilted.selection_probability, color=BLUE)
    selected.set(title="(c) Selection probability", xlabel="μ", xlim=(-8, 8), ylim=(0, 1.03))
    selected.set_ylabel("P(|Z| in S given μ)")
    at_zero = tilted.selection_probability[len(mu) // 2]
    selected.annotate(f"{at_zero:.3f}", (0, at_zero), (3, 0.1), arrowprops={"arrowstyle": "-"})
    save(finish(figure, f"Selective tilting, S = {tilted.selection}", synthetic=False), job.output)


def draw_scheme(axes: Axes) -> None:
    axes.set_title("(a) Two routes to the same data")
    axes.set_axis_off()
    for x, y, text, colour in [
        (0.16, 0.8, "G\nT(G)", BLUE),
        (0.82, 0.8, "Tilt[G]\nsame T", ORANGE),
        (0.5, 0.08, "law of |Z| in S", "black"),
    ]:
        box = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour}
        axes.text(x, y, text, ha="center", va="center", bbox=box)
    for start, end, label, place in [
        ((0.3, 0.84), (0.66, 0.84), "tilt", (0.48, 0.9)),
        ((0.66, 0.76), (0.3, 0.76), "untilt", (0.48, 0.7)),
        ((0.18, 0.65), (0.42, 0.19), "end\ntruncation:\nnot linear", (0.13, 0.34)),
        ((0.8, 0.65), (0.58, 0.19), "per-unit\ntruncation:\nlinear", (0.86, 0.34)),
    ]:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "linewidth": 0.8})
        axes.text(*place, label, ha="center", va="center", size=7.5)


if __name__ == "__main__":
    run(main)
