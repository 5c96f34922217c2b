"""Headline intervals side by side, one row for each group or literature."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from selective_eb_tools.figures.style import LOOKS, canvas, class_handle, described, finish
from selective_eb_tools.wording.terms import shortened

MOST_DRAWN = 30
HEADINGS = {
    "power-at-least": "Share with\n80% power",
    "edr": "Discovery\nrate (EDR)",
    "err": "Replication\nrate (ERR)",
    "omega": "Publication\nbias (ω)",
}


def comparison(
    records: pd.DataFrame, by: str, title: str, synthetic: bool, lines: Sequence[str] = ()
) -> Figure:
    """Draw the groups in their order. Those too small for an answer are left to the table."""
    answered = records.dropna(subset="lower")
    sizes = (answered if len(answered) else records).groupby(by, sort=False)["n"].first()
    sizes = sizes[sizes.index.isin(sizes.nlargest(MOST_DRAWN).index)]
    priors = list(records["prior"].dropna().unique())
    panels = records.groupby("estimand", sort=False)
    extra_lines = len(lines) + 1 if synthetic else len(lines)
    height = 1.7 + 0.15 * extra_lines + len(sizes) * max(0.36, 0.16 * len(priors))
    figure, (row,) = canvas(1, panels.ngroups, height, sharey=True)
    for axes, (estimand, found) in zip(row, panels, strict=True):
        _draw(
            axes,
            found[found[by].isin(sizes.index)],
            {g: i for i, g in enumerate(sizes.index)},
            by,
            priors,
        )
        axes.set_title(HEADINGS.get(estimand) or f"Replication\nat |z| = {found['at'].iloc[0]:g}")
    is_one_way = (
        records["note_kinds"].fillna("").str.split().map(lambda kinds: "one-direction" in kinds)
    )
    one_way = set(records.loc[is_one_way, by]) & set(sizes.index)
    row[0].set_yticks(
        range(len(sizes)), [_label(name, n, name in one_way) for name, n in sizes.items()]
    )
    row[0].set_ylim(len(sizes) - 0.5, -0.5)
    handles = [class_handle(prior) for prior in priors]
    if answered["estimate"].notna().any():
        handles.append(
            Line2D([], [], color="0.3", marker="o", markersize=3, linestyle="", label="best fit")
        )
    if records[records[by].isin(sizes.index)]["lower"].isna().any():
        handles.append(
            Line2D([], [], color="0.3", marker="x", markersize=4, linestyle="", label="no answer")
        )
    first, hidden = records.iloc[0], records[by].nunique() - len(sizes)
    subtitle = f"{described(first)}, for each row on its own"
    if hidden:
        subtitle += f"; {hidden:,} more are in the table"
    if one_way:
        subtitle += "\n*: by the signs, it may be wrong to assume effects near zero"
    return finish(figure, "\n".join([title, subtitle, *lines]), synthetic, handles)


def _label(group: object, n: int, points_one_way: bool) -> str:
    mark = " *" if points_one_way else ""
    return f"{shortened(str(group), 32)}{mark}\nn = {n:,}"


def _draw(
    axes: Axes, found: pd.DataFrame, places: Mapping[str, int], by: str, priors: Sequence[str]
) -> None:
    for one in found.itertuples():
        y = places[getattr(one, by)] + 0.24 * (priors.index(one.prior) - (len(priors) - 1) / 2)
        look = LOOKS[one.prior]
        if np.isnan(one.lower):
            axes.plot(
                0.06, y, "x", color=look.colour, markersize=4, transform=axes.get_yaxis_transform()
            )
            continue
        axes.plot(
            [one.lower, one.upper],
            [y, y],
            color=look.colour,
            linestyle=look.line,
            marker="|",
            markersize=4,
        )
        if pd.notna(one.estimate):
            axes.plot(one.estimate, y, "o", color=look.colour, markersize=3)
    axes.grid(axis="y", visible=False)
    if found["estimand"].iloc[0] == "omega":
        axes.set_xscale("log")
        axes.axvline(1, color="black", linestyle=":", linewidth=0.8)
        axes.xaxis.set(
            major_locator=LogLocator(numticks=5),
            major_formatter=FuncFormatter(lambda x, _: f"{x:g}"),
            minor_formatter=NullFormatter(),
        )
    else:
        axes.set(xlim=(0, 1), xticks=[0, 0.5, 1])
        axes.xaxis.set_major_formatter(PercentFormatter(1))
