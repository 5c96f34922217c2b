"""The relative chance of publication, stretch by stretch."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from selective_eb.plotting.style import BLUE
from selective_eb_tools.figures.style import PURPLE

_LOWEST, _HIGHEST = 0.005, 20


def draw_publication(axes: Axes, records: pd.DataFrame) -> None:
    """Draw a box for each stretch. A box that touches the frame goes on beyond it."""
    for row in records.dropna(subset="lower").itertuples():
        edges = [float(edge) for edge in row.stretch[1:-1].split(",")]
        lower, upper = np.clip([row.lower, row.upper], _LOWEST / 2, 2 * _HIGHEST)
        axes.fill_between(edges, lower, upper, facecolor=(PURPLE, 0.45), edgecolor=PURPLE)
    first, right = records.iloc[0], max(axes.get_xlim()[1], records["cutoff"].iloc[0] + 1)
    axes.plot([0, first.cutoff], [1, 1], color="black", linestyle=":", linewidth=0.8)
    axes.plot([first.cutoff, min(first.upper_cutoff, right)], [1, 1], color=BLUE, linewidth=2)
    said = "1 by assumption"
    axes.annotate(said, (first.cutoff, 1), (4, 3), textcoords="offset points", color=BLUE, size=7)
    what = f"relative chance of publication\n({100 * first.level:g}% intervals, each on its own)"
    axes.annotate(what, (0.99, 0.06), xycoords="axes fraction", ha="right", size=7)
    axes.set(yscale="log", ylim=(_LOWEST, _HIGHEST), xlim=(0, right), ylabel="publication")
    axes.set_yticks([0.01, 0.1, 1, 10], ["0.01×", "0.1×", "1×", "10×"])
    axes.yaxis.set_minor_locator(NullLocator())
