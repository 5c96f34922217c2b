"""Confidence bands for the eight estimands (the paper's Figures 4 and S1 to S4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from selective_eb.estimands.paper import POWER_BIN_WIDTH
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.plotting.histogram import bin_edges, heights
from selective_eb.plotting.style import GREY, caveats
from selective_eb_tools.figures.panel_names import PANELS, TITLES
from selective_eb_tools.figures.style import LOOKS, band, canvas, described, finish


@dataclass(frozen=True, eq=False)
class Bands:
    """One analysis: its interval records, and the data to draw behind the densities."""

    records: pd.DataFrame
    scores: Scores
    selection: Selection
    normalized_over: Selection
    show_all_results: bool = False  # sensible only where publication is not selective

    def histogram(self, estimand: str) -> tuple[Any, Any] | None:
        """Return the heights and edges of the data behind a density, if they can be shown."""
        if estimand == "marginal-density" and self.show_all_results:
            shown, total = self.scores, self.scores.weight.sum()
        elif estimand == "normalized-density":
            shown = self.selection.inside(self.scores)
            total = self.normalized_over.inside(self.scores).weight.sum()
        else:
            return None
        edges = bin_edges(shown, self.normalized_over.cutoff)
        # Results with no upper limit have no place on the axis, and would leave a false dip.
        if total == 0 or (np.isinf(shown.upper) & (shown.lower < edges[-1])).any():
            return None
        return heights(shown, edges) / total, edges

    def describe(self) -> str:
        """Name the level and the method."""
        return described(self.records.iloc[0])

    @property
    def n(self) -> int:
        """Number of results in the selection set."""
        return int(self.records["n"].iloc[0])


def draw_panel(axes: Axes, bands: Bands, estimand: str) -> None:
    """Draw one estimand's band under each prior class."""
    rows = bands.records[(bands.records["estimand"] == estimand) & (bands.records["at"] >= 0)]
    if histogram := bands.histogram(estimand):
        axes.stairs(*histogram, fill=True, color="black", alpha=0.2, zorder=1.5)
    widths = (rows["upper"] - rows["lower"]).groupby(rows["prior"]).mean()
    for prior in widths.sort_values(ascending=False).index:
        curve = rows[rows["prior"] == prior].sort_values("at")[["at", "lower", "upper"]].to_numpy()
        if estimand == "power-bin":
            curve = np.vstack([curve, curve[-1] + [POWER_BIN_WIDTH, 0, 0]])
        band(
            axes, curve[:, 0], curve[:, 1], curve[:, 2], LOOKS[prior], step=estimand == "power-bin"
        )
    axes.set_ylabel(TITLES[estimand][1])
    if rows["lower"].isna().all():
        reason = "no class fits the data" if bands.n else "there are no results"
        axes.text(0.5, 0.7, reason, ha="center", transform=axes.transAxes)
    if estimand == "power-bin":
        axes.set(xlabel="power, in bins of 0.05", xlim=(0.05, 1))
        return
    last = rows["at"].max()
    axes.set(xlabel="z" if estimand == "posterior-mean" else "|z|", xlim=(0, last))
    if bands.selection.cutoff > 0:
        axes.axvline(bands.selection.cutoff, color="0.45", linewidth=0.5)
    if estimand == "posterior-mean":
        axes.plot([0, last], [0, last], color="black", linestyle=":", linewidth=0.8)


def legend(*analyses: Bands, overlay: bool = True) -> list[Any]:
    """Return the legend's entries for these analyses."""
    records = pd.concat(bands.records for bands in analyses)
    handles: list[Any] = []
    for prior, rows in records.groupby("prior", sort=False):
        handles.append(LOOKS[prior].handle())
        if (rows["lower"].isna() & (rows["n"] > 0)).any():
            handles[-1].set_label(f"{prior} (not drawn where rejected)")
    if overlay and any(bands.histogram("normalized-density") for bands in analyses):
        handles.append(Patch(color=GREY, label="data"))
    return handles


def eight_panels(bands: Bands, title: str, synthetic: bool) -> Figure:
    """Draw the paper's Figure 4."""
    figure, grid = canvas(4, 2, 8.9, fixed=True)
    for letter, axes, estimand in zip(ascii_lowercase, grid.flat, PANELS, strict=False):
        draw_panel(axes, bands, estimand)
        axes.set_title(f"({letter}) {TITLES[estimand][0]}", y=1)
    detail = f"{bands.describe()}, |z| in {bands.selection}, n = {bands.n:,}"
    method = bands.records["method"].iloc[0]
    lines = [title, detail, *caveats(method, bands.scores, bands.records["prior"])]
    return finish(figure, "\n".join(lines), synthetic, legend(bands))


def side_by_side(
    analyses: Sequence[tuple[str, Bands]], estimands: Sequence[str], title: str, synthetic: bool
) -> Figure:
    """Draw one row for each estimand and one column for each analysis, on shared scales."""
    figure, grid = canvas(len(estimands), len(analyses), 8.6, sharey="row")
    letters = iter(ascii_lowercase)
    for row, estimand in zip(grid, estimands, strict=True):
        for axes, (name, bands) in zip(row, analyses, strict=True):
            draw_panel(axes, bands, estimand)
            heading = f"({next(letters)}) {TITLES[estimand][0]}\n{name}, n = {bands.n:,}"
            axes.set_title(heading, size=7.5)
            if axes is not row[0]:
                axes.set_ylabel("")
    handles = legend(*(bands for _, bands in analyses), overlay="normalized-density" in estimands)
    return finish(figure, f"{title}: {bands.describe()}", synthetic, handles)
