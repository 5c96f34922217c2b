"""The report's files. They are built aside, and moved into place with the page last."""

import tempfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv
from selective_eb.plotting.fit import draw_fit, draw_published
from selective_eb.plotting.groups import comparison
from selective_eb.plotting.panels import Bands, eight_panels
from selective_eb.plotting.publication import draw_publication
from selective_eb.plotting.sensitivity import cap_sensitivity, cutoff_sensitivity
from selective_eb.plotting.style import NARROW, WIDTH, canvas, caveats, described, finish, save
from selective_eb.reading.account import ROW_LIST, account, row_list
from selective_eb.report.findings import CURVE_GRID, Findings
from selective_eb.report.page import render
from selective_eb.summaries.curves import POWER_BINS, below_cutoff
from selective_eb.summaries.headlines import HEADLINES, TITLES

_TABLES = ("intervals", "sensitivity", "selection-ratio", "fit", "rows", "row-list")
_FIGURES = ("histogram", "panels", "sensitivity")
OPTIONAL_FILES = (
    *(f"{name}.{suffix}" for name in ("groups", "omega") for suffix in ("csv", "pdf", "png")),
    "pooled.csv",
)
FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.{suffix}" for name in _FIGURES for suffix in ("pdf", "png")),
    "index.html",
)


def write_folder(findings: Findings, folder: Path) -> Path:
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
        "sensitivity": findings.sensitivity,
        "selection-ratio": findings.uneven,
        "fit": [{"prior": prior} | asdict(fit) | label for prior, fit in findings.fits.items()],
        "rows": [asdict(entry) | label for entry in entries],
        "omega": findings.capped,
        "pooled": findings.pooled,
        "groups": findings.groups,
    }
    listed = {"row-list": as_csv(row_list(findings.corpus), ROW_LIST)}
    return listed | {name: as_csv(rows) for name, rows in tables.items() if rows}


def _draw(findings: Findings, folder: Path) -> None:
    corpus, selection, title = findings.corpus, findings.settings.selection, findings.name[:60]
    curves, lines = pd.DataFrame(findings.curves), caveats(findings.settings.method, corpus.scores)
    bands = Bands(
        curves[curves["at"].isin(CURVE_GRID + POWER_BINS)], corpus.scores, selection, selection
    )
    rows, titles = pd.DataFrame(findings.sensitivity), {e: TITLES[e] for e in HEADLINES}
    figures = {
        "histogram": _lead_figure(findings, WIDTH),
        "panels": eight_panels(bands, title, corpus.synthetic),
        "sensitivity": cutoff_sensitivity(
            rows, titles, corpus.synthetic, [described(findings.sensitivity[0]), *lines]
        ),
    }
    if findings.capped:
        rows = pd.DataFrame(findings.capped)
        figures["omega"] = cap_sensitivity(
            rows, titles, corpus.synthetic, caveats("floc", corpus.scores)
        )
    if findings.groups:
        rows = pd.DataFrame(findings.groups)
        figures["groups"] = comparison(rows, "group", title, corpus.synthetic, lines)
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
        prior, points = findings.fitting[0], below_cutoff(settings.selection)
        ends = [
            (r["lower"], r["upper"])
            for r in findings.curves
            if (r["prior"], r["estimand"]) == (prior, "normalized-density") and r["at"] in points
        ]
        draw_fit(axes, findings.analyses[prior].problem, ends, settings.method, settings.level)
        title += f", class {prior}"
    else:
        draw_published(axes, corpus.scores, settings.selection)
        axes.legend(loc="upper right")
    if findings.publication:
        draw_publication(grid[1, 0], pd.DataFrame(findings.publication))
        grid[1, 0].set_xlabel(axes.get_xlabel())
        axes.set_xlabel("")
    lines = [
        part
        for line in caveats(settings.method, corpus.scores)
        for part in (line.split("; ") if width < WIDTH else [line])
    ]
    return finish(figure, "\n".join([title, *lines]), corpus.synthetic)
