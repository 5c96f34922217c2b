"""The published z-scores, and the part of them that is used (the paper's Figures 1 and 2)."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from selective_eb.arrays import Array
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.plotting.style import BLUE, GREY, canvas, finish

_SHOWN = 10.0


def bin_edges(scores: Scores, cutoff: float) -> Array:
    """Bins that suit the sample size, with an edge at the cutoff."""
    if scores.is_histogram and len(scores.count) > 2:
        edges = np.union1d(scores.lower, scores.upper)
        return edges[np.isfinite(edges)]
    n = scores.mass.sum()
    width = 0.1 if n > 3000 else 0.25 if n > 300 else 0.5
    return np.union1d(0, np.round(np.arange(cutoff % width, _SHOWN + width, width), 10))


def heights(scores: Scores, edges: Array) -> Array:
    """An interval is spread evenly; an unbounded one is not drawn."""
    exact = scores.lower == scores.upper
    counts = np.histogram(scores.lower[exact], edges, weights=scores.mass[exact])[0].astype(float)
    spread = scores.subset(~exact & np.isfinite(scores.upper))
    length = spread.upper - spread.lower
    below = [spread.mass @ np.clip((edge - spread.lower) / length, 0, 1) for edge in edges]
    return (counts + np.diff(below)) / np.diff(edges)


def height_label(scores: Scores) -> str:
    weighted = scores.is_clustered and scores.per_study == "all"
    return "weighted " * weighted + "results per unit of |z|"


def signed_histogram(z: Array, title: str, synthetic: bool) -> Figure:
    figure, ((axes,),) = canvas(1, 1, 3.0)
    edges = np.arange(-102, 103) * SIGNIFICANT / 20
    axes.stairs(np.histogram(z, edges)[0], edges, fill=True, color=BLUE, alpha=0.75)
    for limit in (-SIGNIFICANT, SIGNIFICANT):
        axes.axvline(limit, color="black", linestyle=":", linewidth=0.8)
    beyond = int((np.abs(z) > edges[-1]).sum())
    axes.set(xlabel=f"z (dotted: ±1.96; {beyond:,} beyond ±10 are not drawn)", ylabel="results")
    axes.set_xlim(-_SHOWN, _SHOWN)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return finish(figure, f"{title}: {len(z):,} z-scores", synthetic)


def selection_histogram(
    scores: Scores, selection: Selection, title: str, synthetic: bool
) -> Figure:
    figure, ((axes,),) = canvas(1, 1, 3.0)
    inside, _ = selection.split(scores)
    edges = bin_edges(scores, selection.cutoff)
    for part, colour, label in [
        (scores, GREY, f"published: {scores.n:,}"),
        (inside, BLUE, f"used, |z| in {selection}: {inside.n:,}"),
    ]:
        axes.stairs(heights(part, edges), edges, fill=True, color=colour, label=label)
    axes.axvline(SIGNIFICANT, color="black", linestyle=":", linewidth=0.8, label="1.96")
    unbounded = np.isinf(scores.upper) & (scores.lower < _SHOWN)
    hidden = {
        "beyond 10": scores.count[scores.least > _SHOWN].sum(),
        "with no upper limit": scores.count[unbounded].sum(),
    }
    left_out = ", ".join(f"{count:,} {why}" for why, count in hidden.items() if count)
    axes.set(xlabel=f"|z| (not drawn: {left_out})" if left_out else "|z|", xlim=(0, _SHOWN))
    axes.set_ylabel(height_label(scores))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.legend(loc="upper right")
    return finish(figure, title, synthetic)
