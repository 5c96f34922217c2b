"""Counts of |z|, and the best fits with and without a jump at significance."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from selective_eb.methods.extensions.jump_profile import JumpProfile
from selective_eb.methods.extensions.step_bins import EDGES
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.plotting import style
from selective_eb.plotting.histogram import heights

_LARGEST_SHOWN = 3 * SIGNIFICANT


def bar_width(scores: Scores) -> float:
    """Choose a width that suits the sample size, and puts an edge at 1.96."""
    n = scores.weight.sum()
    if n > 3000:
        return SIGNIFICANT / 14
    return SIGNIFICANT / 7 if n > 150 else SIGNIFICANT / 4


def draw_counts(axes: Axes, scores: Scores) -> None:
    """Draw how many results fall in each bar, with the significant ones in colour."""
    width = bar_width(scores)
    # The axis ends where few results are left, but shows at least nine tenths of them.
    most = scores.lower[np.searchsorted(np.cumsum(scores.count), 0.9 * scores.n)]
    end = min(max(_LARGEST_SHOWN, most), 5 * _LARGEST_SHOWN)
    edges = np.round(width * np.arange(math.ceil(end / width - 1e-9) + 1), 10)
    counts, first = width * heights(scores, edges), round(SIGNIFICANT / width)
    axes.stairs(counts[:first], edges[: first + 1], fill=True, color=style.GREY)
    axes.stairs(counts[first:], edges[first:], fill=True, color=style.BLUE, alpha=0.7)
    axes.axvline(SIGNIFICANT, color="black", linestyle=":", linewidth=0.8)

    key = "blue: significant"
    if hidden := scores.count[(scores.smallest > edges[-1]) | np.isinf(scores.upper)].sum():
        key += f"; {hidden:,} larger or inexact ones not drawn"
    is_weighted = scores.is_clustered and scores.per_study == "all"
    axes.set(xlabel=f"|z| ({key})", ylabel="weighted results" if is_weighted else "results")
    axes.set(xlim=(0, edges[-1]), ylim=(0, 1.25 * max(counts.max(), 1)))
    axes.yaxis.set(
        major_locator=MaxNLocator(5, integer=True), major_formatter=StrMethodFormatter("{x:,.0f}")
    )


def plot_step(axes: Axes, step: JumpProfile) -> None:
    """Draw the counts, and the number expected in a bar under each fit."""
    published = step.published
    draw_counts(axes, published)
    beside_the_jump = [np.nextafter(SIGNIFICANT, 0), SIGNIFICANT]
    end = axes.get_xlim()[1]
    if step.bins.edges[-2] < EDGES[-2]:  # the fit says nothing of the shape within the last bin
        end = step.bins.edges[-2]
    z = np.union1d(np.linspace(0, end, 150), beside_the_jump)
    scale = step.counts.sum() * bar_width(published)
    with_jump, without = (scale * step.density(x, z) for x in (step.best_log_omega(), 0))
    axes.plot(z, with_jump, color="black", linewidth=1.3, label="best fit, with a jump")
    label = "best fit, with no publication bias"
    axes.plot(z, without, color=style.RED, linewidth=1.3, linestyle="--", label=label)
    top = axes.get_ylim()[1]
    axes.set_ylim(0, np.clip(1.1 * with_jump.max(), top, 1.5 * top))
    axes.legend(loc="upper right", frameon=False)
