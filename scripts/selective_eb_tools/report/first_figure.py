"""The report's first figure: the published results, and all those that were obtained."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from selective_eb.methods.registry import METHODS
from selective_eb.plotting.fit import draw_published
from selective_eb.plotting.style import RED, caveats
from selective_eb_tools.figures.publication import draw_publication
from selective_eb_tools.figures.style import WIDTH, canvas, finish
from selective_eb_tools.output.words import CLASS_LABELS, shortened
from selective_eb_tools.report.findings import Findings


def first_figure(findings: Findings, width: float) -> Figure:
    """Draw the figure, once `add_figure_rows` has run. A narrow one has its legend below."""
    corpus, settings, lead = findings.corpus, findings.settings, findings.lead_prior
    heights, is_narrow = [3, 1] if findings.publication else [1], width < WIDTH
    height = 4.6 if is_narrow else 3.75
    figure, grid = canvas(
        len(heights), 1, height, width, fixed=True, sharex=True, height_ratios=heights
    )
    figure.subplots_adjust(bottom=0.3 if is_narrow else 0.12, hspace=0.1)
    axes, lines = grid[0, 0], [shortened(findings.name, 40)]
    if findings.fitting:
        findings.analyses[lead].plot(axes, method=settings.method, level=settings.level)
        axes.set_title("")
        if findings.narrower_prior and settings.selection.cutoff > 0:
            _draw_narrower_band(axes, findings)
        if lead != "all":
            lines.append(f"True effects: {CLASS_LABELS[lead]}")
    else:
        draw_published(axes, corpus.scores, settings.selection)
    _add_legend(figure, axes, is_narrow)

    label = axes.get_xlabel().replace(" (", "\n(") if is_narrow else axes.get_xlabel()
    axes.set_xlabel("")
    grid[-1, 0].set_xlabel(f"strength of a result, {label}")
    if findings.publication:
        draw_publication(grid[1, 0], pd.DataFrame(findings.publication))
    if settings.method != "floc" and not METHODS[settings.method].caveat:
        lines.append(f"Method: {METHODS[settings.method].label}")
    for line in caveats(settings.method, corpus.scores, [lead]):
        lines += line.split("; ") if is_narrow else [line]
    return finish(figure, "\n".join(lines), corpus.synthetic)


def _draw_narrower_band(axes: Axes, findings: Findings) -> None:
    n = findings.settings.selection.inside(findings.corpus.scores).weight.sum()
    lower, upper = n * np.array(findings.narrower_band).T
    axes.fill_between(
        findings.settings.selection.points_below(),
        lower,
        upper,
        label="the same, if most true\neffects are near zero",
        zorder=1.3,
        facecolor="none",
        edgecolor=RED,
        linestyle="--",
    )


def _add_legend(figure: Figure, axes: Axes, is_narrow: bool) -> None:
    handles = axes.get_legend_handles_labels()[0]
    handles.sort(key=lambda handle: handle in axes.lines)  # keeps the two bands together
    legend = axes.legend(handles=handles, loc="upper right")
    if is_narrow:  # there it would cover the bars
        legend.remove()
        figure.legend(handles=handles, loc="lower center", ncols=2, fontsize=7, columnspacing=1)
