"""The report's files. They are built aside, and moved into place with the page last."""

import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from selective_eb.plotting.fit import draw_fit, draw_published
from selective_eb.plotting.style import RED, caveats
from selective_eb.summary import HEADLINES
from selective_eb_tools.figures.groups import comparison
from selective_eb_tools.figures.panels import Bands, eight_panels
from selective_eb_tools.figures.publication import draw_publication
from selective_eb_tools.figures.sensitivity import cap_sensitivity, cutoff_sensitivity, over_periods
from selective_eb_tools.figures.style import NARROW, WIDTH, canvas, described, finish, save
from selective_eb_tools.output.account import ROW_LIST, account, row_list
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv
from selective_eb_tools.output.words import ESTIMAND_TITLES
from selective_eb_tools.report.findings import CURVE_GRID, Findings
from selective_eb_tools.report.page import render
from selective_eb_tools.summaries.curves import POWER_BINS

_TABLES = ("intervals", "sensitivity", "selection-ratio", "fit", "rows", "row-list")
_FIGURES = ("histogram", "panels", "sensitivity")
OPTIONAL_FILES = (
    *(
        f"{name}.{suffix}"
        for name in ("groups", "omega", "trend")
        for suffix in ("csv", "pdf", "png")
    ),
    "pooled.csv",
    "comparison.csv",
)
FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.{suffix}" for name in _FIGURES for suffix in ("pdf", "png")),
    "index.html",
)


def write_folder(findings: Findings, folder: Path) -> Path:
    """Write the report, replacing any earlier one, and return the path of its page."""
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as name:
        staging = Path(name)
        for table, text in _tables(findings).items():
            write_text(staging / f"{table}.csv", text)
        _draw(findings, staging)
        write_text(staging / "index.html", render(findings, staging))
        is_ours = (folder / "index.html").exists() and (folder / "selection-ratio.csv").exists()
        for stale in ("index.html", *(OPTIONAL_FILES if is_ours else ())):
            (folder / stale).unlink(missing_ok=True)
        for file in [*(f for f in OPTIONAL_FILES if (staging / f).exists()), *FILES]:
            (staging / file).replace(folder / file)
    return folder / "index.html"


def _tables(findings: Findings) -> dict[str, str]:
    label = {"synthetic": findings.corpus.synthetic}
    same_point = {(r["estimand"], r["at"]) for r in findings.headlines}
    curves = [r for r in findings.curves if (r["estimand"], r["at"]) not in same_point]
    entries = account(findings.corpus, findings.settings.selection)
    tables = {
        "intervals": findings.headlines + curves + findings.publication,
        "sensitivity": findings.by_cutoff,
        "selection-ratio": findings.by_selection_ratio,
        "fit": [{"prior": prior} | asdict(fit) | label for prior, fit in findings.fits.items()],
        "rows": [{"label": e.label, "count": e.count, "detail": e.detail} | label for e in entries],
        "omega": findings.by_omega_cap,
        "pooled": findings.pooled,
        "groups": findings.groups,
        "comparison": findings.pairs + findings.trend,
        "trend": findings.periods,
    }
    listed = {"row-list": as_csv(row_list(findings.corpus), ROW_LIST)}
    return listed | {name: as_csv(rows) for name, rows in tables.items() if rows}


def _draw(findings: Findings, folder: Path) -> None:
    corpus, selection, title = findings.corpus, findings.settings.selection, findings.name[:60]
    curves, method = pd.DataFrame(findings.curves), findings.settings.method
    lines = caveats(method, corpus.scores, findings.analyses)
    bands = Bands(
        curves[curves["at"].isin(CURVE_GRID + POWER_BINS)], corpus.scores, selection, selection
    )
    rows, titles = pd.DataFrame(findings.by_cutoff), {e: ESTIMAND_TITLES[e] for e in HEADLINES}
    figures = {
        "histogram": _lead_figure(findings, WIDTH),
        "panels": eight_panels(bands, title, corpus.synthetic),
        "sensitivity": cutoff_sensitivity(
            rows, titles, corpus.synthetic, [described(findings.by_cutoff[0]), *lines]
        ),
    }
    if findings.by_omega_cap:
        rows = pd.DataFrame(findings.by_omega_cap)
        figures["omega"] = cap_sensitivity(
            rows, titles, corpus.synthetic, caveats("floc", corpus.scores, [findings.box_prior])
        )
    if findings.groups:
        rows = pd.DataFrame(findings.groups)
        lines = caveats(method, corpus.scores)  # the figure marks each group's direction itself
        figures["groups"] = comparison(rows, "group", title, corpus.synthetic, lines)
    if findings.periods:
        lines = caveats(method, corpus.scores, findings.analyses)
        figures["trend"] = over_periods(
            pd.DataFrame(findings.periods), title, corpus.synthetic, lines
        )
    for name, figure in figures.items():
        save(figure, [folder / f"{name}.png", folder / f"{name}.pdf"])
    save(_lead_figure(findings, NARROW), [folder / "narrow.png"])


def _lead_figure(findings: Findings, width: float) -> Figure:
    corpus, settings, title = findings.corpus, findings.settings, findings.name[:40]
    heights = [3, 1] if findings.publication else [1]
    figure, grid = canvas(
        len(heights), 1, 3.75, width, fixed=True, sharex=True, height_ratios=heights
    )
    figure.subplots_adjust(bottom=0.12, hspace=0.1)
    axes = grid[0, 0]
    if findings.fitting:
        problem = findings.analyses[findings.lead_prior].problem
        draw_fit(
            axes, problem, _band(findings, findings.lead_prior), settings.method, settings.level
        )
        if findings.narrower_prior:
            _draw_narrower_band(axes, findings, findings.narrower_prior)
        if findings.lead_prior != "all":
            title += f", class {findings.lead_prior}"
    else:
        draw_published(axes, corpus.scores, settings.selection)
        axes.legend(loc="upper right")
    if findings.publication:
        draw_publication(grid[1, 0], pd.DataFrame(findings.publication))
        grid[1, 0].set_xlabel(axes.get_xlabel())
        axes.set_xlabel("")
    lines = [
        part
        for line in caveats(settings.method, corpus.scores, [findings.lead_prior])
        for part in (line.split("; ") if width < WIDTH else [line])
    ]
    return finish(figure, "\n".join([title, *lines]), corpus.synthetic)


def _band(findings: Findings, prior: str) -> list[tuple[float, float]]:
    """Return the intervals for the normalized density below the cutoff."""
    points = findings.settings.selection.points_below()
    return [
        (row["lower"], row["upper"])
        for row in findings.curves
        if (row["prior"], row["estimand"]) == (prior, "normalized-density") and row["at"] in points
    ]


def _draw_narrower_band(axes: Axes, findings: Findings, prior: str) -> None:
    selection = findings.settings.selection
    if selection.cutoff == 0:
        return
    n = findings.analyses[prior].problem.sample.inside.weight.sum()
    lower, upper = n * np.array(_band(findings, prior)).T
    label = "the same, if most true\neffects are near zero"
    axes.fill_between(
        selection.points_below(),
        lower,
        upper,
        label=label,
        zorder=1.3,
        facecolor="none",
        edgecolor=RED,
        linestyle="--",
    )
    # Keep the two bands together in the legend.
    *bars, band, curve, narrower = axes.get_legend_handles_labels()[0]
    axes.legend(handles=[*bars, band, narrower, curve], loc="upper right", frameon=False)
