"""The histogram of |z| with the fitted curve, and a band for all studies below the cutoff."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from selective_eb.arrays import Array
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import assumption_labels
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.plotting import style
from selective_eb.plotting.histogram import bin_edges, height_label, heights
from selective_eb.solvers.programs import isolated_highs_threads

_LARGEST_SHOWN = 7.0


def plot_fit(axes: Axes, problem: Problem, band: Array, level: float) -> None:
    """Draw the figure, given the normalized density's limits at `Selection.points_below`."""
    assumed, selection = problem.assumptions, problem.assumptions.selection
    n = problem.sample.inside.weight.sum()
    tallest_bar = _draw_published(axes, problem.published, selection)
    lower, upper = n * band.T
    if selection.cutoff > 0:
        details = [f"{100 * level:g}% confidence band"]
        details += assumption_labels(assumed.selection_ratio, assumed.omega)
        label = f"all {problem.published.unit} run, published or not\n({', '.join(details)})"
        area = axes.fill_between(selection.points_below(), lower, upper, label=label)
        area.set(facecolor=(style.ORANGE, 0.25), edgecolor=style.ORANGE, zorder=1.15)
    z = np.linspace(0, max(_LARGEST_SHOWN, selection.cutoff + 2), 281)
    curve = _draw_curve(axes, problem, z, level)

    # The band may be many times taller than the bars, which must stay legible. Its lower edge is
    # always shown, and an arrow gives the height of any part that is cut off.
    band_height = min(upper.max(), max(1.15 * curve.max(), 1.3 * lower.max(), 1.5 * tallest_bar))
    top = min(1.08 * max(tallest_bar, band_height, 1e-9), max(6 * tallest_bar, 1.3 * lower.max()))
    if selection.cutoff > 0 and upper.max() > top:
        text = f"↑ to {upper.max():,.0f}"
        axes.annotate(text, (0.01, 0.99), xycoords="axes fraction", va="top", size="small")
    axes.set(xlim=(0, z[-1]), ylim=(0, top))
    axes.legend(loc="upper right", frameon=False)


def _draw_curve(axes: Axes, problem: Problem, z: Array, level: float) -> Array:
    """Draw the fitted number of results per unit of |z|, and return it."""
    weights, label = problem.npmle, "best fit"
    if weights is None:
        with isolated_highs_threads():
            weights, label = problem.polytope(1 - level).closest.weights, "closest fit"
    curve = problem.sample.inside.weight.sum() * np.exp(problem.tilted.log_density(z)) @ weights
    above, below = z >= problem.assumptions.cutoff, z <= problem.assumptions.cutoff
    (line,) = axes.plot(z[above], curve[above], color="black", linewidth=1.2, label=label)
    if problem.tilted.dictionary.name != "all":  # under which the extrapolation is arbitrary
        axes.plot(z[below], curve[below], color="black", linewidth=1.2, linestyle="--")
        line.set_label(f"{label}; dashed: extrapolated")
    return curve


def _draw_published(axes: Axes, scores: Scores, selection: Selection) -> float:
    """Draw the histogram of the published results, and return the height of its tallest bar."""
    edges, inside = bin_edges(scores, selection.cutoff), selection.inside(scores)
    published, used = heights(scores, edges), heights(inside, edges)
    if inside.n < scores.n:
        label = "published, not used"
        axes.stairs(published, edges, fill=True, color=style.GREY, label=label, zorder=1.1)
    label = "published and used"
    axes.stairs(used, edges, fill=True, color=style.BLUE, alpha=0.8, label=label, zorder=1.2)
    axes.axvline(SIGNIFICANT, color="black", linestyle=":", linewidth=0.8)

    key = "dotted: p = 0.05"
    not_drawn = scores.count[(scores.smallest > _LARGEST_SHOWN) | np.isinf(scores.upper)].sum()
    if not_drawn:
        key += f"; {not_drawn:,} larger or inexact ones not drawn"
    axes.set(xlabel=f"|z| ({key})", xlim=(0, _LARGEST_SHOWN), ylabel=height_label(scores))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return float(published.max(initial=0))
