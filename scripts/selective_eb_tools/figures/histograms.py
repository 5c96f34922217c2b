"""The published z-scores, and the part of them that is used (the paper's Figures 1 and 2)."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from selective_eb.arrays import Array
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.plotting.histogram import LAST_EDGE, bin_edges, height_label, heights
from selective_eb.plotting.style import BLUE, GREY
from selective_eb_tools.figures.style import canvas, finish


def signed_histogram(z: Array, title: str, synthetic: bool) -> Figure:
    """Draw the paper's Figure 1."""
    figure, ((axes,),) = canvas(1, 1, 3.0)
    edges = np.arange(-102, 103) * SIGNIFICANT / 20
    axes.stairs(np.histogram(z, edges)[0], edges, fill=True, color=BLUE, alpha=0.75)
    for limit in (-SIGNIFICANT, SIGNIFICANT):
        axes.axvline(limit, color="black", linestyle=":", linewidth=0.8)
    beyond = int((np.abs(z) > edges[-1]).sum())
    axes.set(xlabel=f"z (dotted: ±1.96; {beyond:,} beyond ±10 are not drawn)", ylabel="results")
    axes.set_xlim(-LAST_EDGE, LAST_EDGE)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return finish(figure, f"{title}: {len(z):,} z-scores", synthetic)


def selection_histogram(
    scores: Scores, selection: Selection, title: str, synthetic: bool
) -> Figure:
    """Draw the paper's Figure 2."""
    figure, ((axes,),) = canvas(1, 1, 3.0)
    inside = selection.inside(scores)
    edges = bin_edges(scores, selection.cutoff)
    for part, colour, label in [
        (scores, GREY, f"published: {scores.n:,}"),
        (inside, BLUE, f"used, |z| in {selection}: {inside.n:,}"),
    ]:
        axes.stairs(heights(part, edges), edges, fill=True, color=colour, label=label)
    axes.axvline(SIGNIFICANT, color="black", linestyle=":", linewidth=0.8, label="1.96")
    unbounded = np.isinf(scores.upper) & (scores.lower < LAST_EDGE)
    hidden = {
        "beyond 10": scores.count[scores.smallest > LAST_EDGE].sum(),
        "with no upper limit": scores.count[unbounded].sum(),
    }
    left_out = ", ".join(f"{count:,} {why}" for why, count in hidden.items() if count)
    axes.set(xlabel=f"|z| (not drawn: {left_out})" if left_out else "|z|", xlim=(0, LAST_EDGE))
    axes.set_ylabel(height_label(scores))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.legend(loc="upper right")
    return finish(figure, title, synthetic)
