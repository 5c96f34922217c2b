"""The report's first figure: the evidence on publication bias, and the factors that it allows."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from selective_eb.plotting.step import bar_width, draw_counts
from selective_eb.plotting.style import ORANGE, caveats
from selective_eb.results import Interval
from selective_eb_tools.figures.style import WIDTH, canvas, finish
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.wording.terms import OMEGA_LABELS, factor, shortened

_SMALLEST_FACTOR, _LARGEST_FACTOR = 0.2, 50  # the range of the lower panel


def first_figure(opening: Opening, width: float) -> Figure:
    """Draw the figure."""
    corpus, bias = opening.corpus, opening.evidence.bias
    factors = opening.conclusion.bias.intervals
    heights, is_narrow = [3.4, 1] if factors else [1], width < WIDTH
    height = 3.6 if factors else 2.8
    figure, grid = canvas(len(heights), 1, height, width, fixed=True, height_ratios=heights)
    axes = grid[0, 0]
    if bias and bias.jump_analysis:
        bias.jump_analysis.plot(axes, method="step", level=opening.settings.level)
        axes.set_title("")
    else:
        draw_counts(axes, corpus.scores)
    if opening.least_density:
        _draw_least_density(axes, opening)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper right", fontsize=6.5 if is_narrow else None)
    if not is_narrow:
        axes.set_xlabel(f"strength of a result, {axes.get_xlabel()}")
    if factors:
        _draw_factors(grid[1, 0], factors)

    lines = [shortened(opening.name, 40), *caveats("floc", corpus.scores)]
    finish(figure, "\n".join(lines), corpus.synthetic)
    title_height = 0.15 + 0.17 * (len(lines) + corpus.synthetic)
    figure.subplots_adjust(top=1 - title_height / height, bottom=0.45 / height, hspace=0.5)
    return figure


def _draw_least_density(axes: Axes, opening: Opening) -> None:
    """Draw the lower edge of the paper's band for all results, published or not."""
    scores, selection = opening.corpus.scores, opening.settings.selection
    in_a_bar = selection.inside(scores).weight.sum() * bar_width(scores)
    fewest = in_a_bar * np.array(opening.least_density)
    label = f"all {scores.unit} run (lower confidence limit)"
    axes.plot(selection.points_below(), fewest, color=ORANGE, linewidth=2.5, label=label)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * fewest.max()))


def _draw_factors(axes: Axes, rows: list[Interval]) -> None:
    """Draw each interval for ω. An arrow marks one that goes on beyond the panel."""
    largest = max(_LARGEST_FACTOR, 3 * max(row.lower for row in rows))
    smallest = min(_SMALLEST_FACTOR, min(row.upper for row in rows) / 3)
    for y, row in enumerate(rows):
        ends = np.clip([row.lower, row.upper], smallest, largest)
        axes.plot(ends, [y, y], color="black", linewidth=1.5)
        marks = "<" if row.lower < smallest else "|", ">" if row.upper > largest else "|"
        for end, mark in zip(ends, marks, strict=True):
            axes.plot(end, y, marker=mark, color="black", markersize=4, clip_on=False)
        text = f"{OMEGA_LABELS[row.method]}: {factor(row)}"
        place = axes.get_yaxis_transform()
        axes.text(0.99, y - 0.2, text, transform=place, ha="right", va="bottom", size=6.5)
    axes.axvline(1, color="black", linestyle=":", linewidth=0.8)
    axes.set(xscale="log", xlim=(smallest, largest), ylim=(len(rows) - 0.7, -0.95), yticks=[])
    ticks = [tick for tick in (0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 100) if smallest <= tick <= largest]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.grid(visible=False)
    axes.set_xlabel(f"publication bias, {100 * rows[0].level:g}% intervals (1: no bias)")
