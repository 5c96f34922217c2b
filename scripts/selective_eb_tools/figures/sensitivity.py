"""How the headline intervals move with the cutoff, with the assumed cap on ω, or over time."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from selective_eb.phrases import ESTIMAND_TITLES
from selective_eb_tools.figures.style import LOOKS, canvas, class_handle, described, finish


def cutoff_sensitivity(
    records: pd.DataFrame, titles: Mapping[str, str], synthetic: bool, caveats: Sequence[str]
) -> Figure:
    """Draw the headline intervals at each cutoff."""
    sizes = records.groupby("cutoff")["n"].first()
    places = records["cutoff"].map(lambda cutoff: f"{cutoff:g}\n{sizes[cutoff]:,}")
    labels = "Sensitivity to the cutoff", "the assumption does not fit", "cutoff, and results used"
    return _side_by_side(records.assign(place=places), titles, labels, synthetic, caveats)


def cap_sensitivity(
    records: pd.DataFrame, titles: Mapping[str, str], synthetic: bool, caveats: Sequence[str]
) -> Figure:
    """Draw the headline intervals under each assumed cap on ω."""
    first = records.iloc[0]
    caps = records["omega_max"].map("{:g}".format).replace({"inf": "∞", "nan": "no\nbounds"})
    labels = (
        f"{100 * first.level:g}% intervals if publication bias (ω) is from {first.omega_min:g} "
        "to a cap",
        "contradicted by the data",
        "assumed cap on publication bias",
    )
    return _side_by_side(records.assign(place=caps), titles, labels, synthetic, caveats)


def over_periods(
    records: pd.DataFrame, title: str, synthetic: bool, caveats: Sequence[str]
) -> Figure:
    """Draw the intervals of each period."""
    sizes = records.groupby("group")["n"].first()
    names = records["group"].str.replace(" to ", " to\n")
    places = names + records["group"].map(sizes).map("\n({:,})".format)
    titles = {estimand: ESTIMAND_TITLES[estimand] for estimand in records["estimand"]}
    subtitle = f"{described(records.iloc[0])}, for each period on its own"
    labels = f"{title}\n{subtitle}", "no answer", "period (results used)"
    figure = _side_by_side(records.assign(place=places), titles, labels, synthetic, caveats)
    for axes in figure.axes:
        axes.set_ylim(0, 1)
    return figure


def _side_by_side(
    records: pd.DataFrame,
    titles: Mapping[str, str],
    labels: tuple[str, str, str],
    synthetic: bool,
    caveats: Sequence[str],
) -> Figure:
    """Draw a panel for each estimand. `labels` holds the title, what × means, and the x label."""
    title, gap_meaning, x_label = labels
    if len(titles) > 2:
        figure, grid = canvas(2, 2, 5.5, fixed=True)
        figure.subplots_adjust(bottom=0.2, hspace=0.7)  # for labels of two lines
    else:
        figure, grid = canvas(1, 2, 3.8)
    places, priors = (list(records[column].unique()) for column in ("place", "prior"))
    for axes, (estimand, panel_title) in zip(grid.flat, titles.items(), strict=True):
        for row in records[records["estimand"] == estimand].itertuples():
            shift = 0.2 * (priors.index(row.prior) - (len(priors) - 1) / 2)
            x, look = places.index(row.place) + shift, LOOKS[row.prior]
            if pd.isna(row.lower):
                axes.plot(x, 0.04, "x", color=look.colour, transform=axes.get_xaxis_transform())
            else:
                ends = [row.lower, row.upper]
                axes.plot([x, x], ends, color=look.colour, linestyle=look.line, marker="_")
        axes.set_xticks(range(len(places)), places)
        axes.set_title(panel_title, y=1)
        axes.set(xlabel=x_label, xlim=(-0.5, len(places) - 0.5))
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    if records["lower"].isna().any():
        title += f" (×: {gap_meaning})"
    handles = [class_handle(prior) for prior in priors]
    return finish(figure, "\n".join([title, *caveats]), synthetic, handles)
