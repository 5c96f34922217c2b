"""The picture that this field expects: the histogram, the fitted curve, and what is missing."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from selective_eb.inference import Inference, context
from selective_eb.methods.problem import Problem
from selective_eb.model.sample import SIGNIFICANT, Scores, Selection
from selective_eb.plotting.histograms import bin_edges, height_label, heights
from selective_eb.plotting.style import BLUE, GREY, ORANGE, caveats, described, mark_synthetic
from selective_eb.solving.polytope import own_workers
from selective_eb.summaries.curves import below_cutoff

_SHOWN = 7.0


def plot(inference: Inference, axes: Axes | None, method: str, level: float) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(7, 3.6), layout="constrained")[1]
    problem = inference.problem
    points = below_cutoff(problem.space.selection)
    found = inference.intervals(
        "normalized-density", points, method=method, level=level, estimate=False
    )
    draw_fit(axes, problem, [(i.lower, i.upper) for i in found], method, level)
    title = f"Prior class {problem.space.dictionary.name}"
    axes.set_title("\n".join([title, *caveats(method, problem.published)]))
    if problem.published.synthetic:
        mark_synthetic(axes)
    return axes


def draw_fit(
    axes: Axes, problem: Problem, ends: Sequence[tuple[float, float]], method: str, level: float
) -> None:
    """`ends` bound the normalized density at the points `below_cutoff`."""
    space, total = problem.space, problem.sample.inside.mass.sum()
    cutoff, z = space.selection.cutoff, np.linspace(0, max(_SHOWN, space.selection.cutoff + 2), 281)
    weights, label = problem.best_fit, "best fit"
    if weights is None:  # rounded or censored results have no likelihood
        with own_workers():
            weights, label = problem.closest_fit(1 - level), "closest fit"
    curve = total * np.exp(space.log_density(z)) @ weights

    tallest = draw_published(axes, problem.published, space.selection)
    lower, upper = total * np.array(ends).T
    if cutoff > 0:
        assumed = context(problem.assumptions, problem.published)
        how = described({"method": method, "level": level, **assumed}).replace(" intervals", "")
        band = f"all {problem.published.unit} run, published or not\n({how})"
        axes.fill_between(
            below_cutoff(space.selection),
            lower,
            upper,
            color=ORANGE,
            alpha=0.35,
            linewidth=0,
            label=band,
        )
    axes.plot(
        z[z >= cutoff],
        curve[z >= cutoff],
        color="black",
        linewidth=1.2,
        label=f"{label}; dashed: extrapolated",
    )
    axes.plot(z[z <= cutoff], curve[z <= cutoff], color="black", linewidth=1.2, linestyle="--")
    # The band may be many times taller than the data, which must stay legible.
    top = 1.08 * max(tallest, min(upper.max(), max(1.15 * curve.max(), 1.3 * lower.max())), 1e-9)
    top = min(top, max(6 * tallest, 1.3 * lower.max()))
    if cutoff > 0 and upper.max() > top:
        axes.annotate(
            f"↑ to {upper.max():,.0f}",
            (0.01, 0.99),
            xycoords="axes fraction",
            va="top",
            size="small",
        )
    axes.set(xlim=(0, z[-1]), ylim=(0, top))
    axes.legend(loc="upper right", frameon=False)


def draw_published(axes: Axes, scores: Scores, selection: Selection) -> float:
    """Returns the height of the tallest bar."""
    edges, inside = bin_edges(scores, selection.cutoff), selection.split(scores)[0]
    everything = heights(scores, edges)
    if inside.n < scores.n:
        axes.stairs(
            everything, edges, fill=True, color=GREY, label="published, not used", zorder=1.1
        )
    axes.stairs(
        heights(inside, edges),
        edges,
        fill=True,
        color=BLUE,
        alpha=0.8,
        label="published and used",
        zorder=1.2,
    )
    axes.axvline(SIGNIFICANT, color="black", linestyle=":", linewidth=0.8)
    beyond = scores.count[(scores.least > _SHOWN) | np.isinf(scores.upper)].sum()
    left_out = f"; {beyond:,} larger or unbounded not drawn" * bool(beyond)
    axes.set(xlabel=f"|z| (dotted: 1.96{left_out})", xlim=(0, _SHOWN))
    axes.set_ylabel(height_label(scores))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return float(everything.max(initial=0))
