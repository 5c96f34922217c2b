"""The funnel plot: each estimate against its standard error."""

import numpy as np
from matplotlib.figure import Figure

from selective_eb.baselines.egger import SmallStudies
from selective_eb.model.estimates import Estimates
from selective_eb.model.power import SIGNIFICANT
from selective_eb.plotting.style import BLUE
from selective_eb.printing import p_value_words
from selective_eb_tools.figures.style import canvas, finish

_MOST_DRAWN = 3000
_OUTLYING = 3  # interquartile ranges beyond a quartile; a few wild rows would squeeze all others


def funnel(estimates: Estimates, test: SmallStudies, title: str) -> Figure:
    """Draw the estimates, with the region in which they are not significant."""
    value, se = estimates.value, estimates.se
    (low, high), (least_se, most_se) = (np.quantile(each, [0.25, 0.75]) for each in (value, se))
    reach = _OUTLYING * (high - low or np.ptp(value))
    largest_se = most_se + _OUTLYING * (most_se - least_se or np.ptp(se))
    inside = np.flatnonzero((low - reach <= value) & (value <= high + reach) & (se <= largest_se))
    drawn = np.random.default_rng(0).permutation(inside)[:_MOST_DRAWN]

    figure, ((axes,),) = canvas(1, 1, 3.8, fixed=True)
    is_significant = abs(value[drawn]) >= SIGNIFICANT * se[drawn]
    for rows, colour in [(drawn[~is_significant], "0.45"), (drawn[is_significant], BLUE)]:
        size = 4 if len(drawn) < 300 else 2.2
        axes.plot(value[rows], se[rows], "o", color=colour, ms=size, alpha=0.6, mew=0)
    axes.axvline(0, color="black", linewidth=0.6)
    bottom = 1.05 * se[drawn].max()
    axes.set(xlim=axes.get_xlim(), ylim=(bottom, 0))
    edge = SIGNIFICANT * bottom
    axes.plot([-edge, 0, edge], [bottom, 0, bottom], color="black", linestyle=":", linewidth=0.8)

    key = "blue: significant; dotted: p = 0.05"
    if hidden := len(value) - len(drawn):
        key += f"; {hidden:,} of {len(value):,} not drawn"
    axes.set(xlabel=f"{estimates.scale} ({key})", ylabel="standard error (larger studies on top)")
    finish(figure, f"{title}\nEgger's test: {p_value_words(test.p_value)}", test.synthetic)
    figure.subplots_adjust(bottom=0.13, top=0.83 if test.synthetic else 0.87)
    return figure
