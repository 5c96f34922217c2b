"""The report's files. They are built aside, and moved into place with the page last."""

import tempfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from selective_eb.output.curves import POWER_BINS
from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv
from selective_eb.plotting.histograms import selection_histogram
from selective_eb.plotting.panels import Bands, eight_panels
from selective_eb.plotting.sensitivity import cutoff_sensitivity
from selective_eb.plotting.style import NARROW, WIDTH, save
from selective_eb.reading.account import account
from selective_eb.report.findings import CURVE_GRID, Findings
from selective_eb.report.page import SHORT_TITLES, render

_TABLES = ("intervals", "sensitivity", "fit", "rows")
_FIGURES = ("histogram", "panels", "sensitivity")
FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.{suffix}" for name in _FIGURES for suffix in ("pdf", "png")),
    "index.html",
)


def write_folder(findings: Findings, folder: Path) -> Path:
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as name:
        staging = Path(name)
        for table, text in zip(_TABLES, _tables(findings), strict=True):
            write_text(staging / f"{table}.csv", text)
        pictures = {}
        for figure, wide, narrow in zip(
            _FIGURES, _figures(findings, 2), _figures(findings, 1), strict=True
        ):
            pictures[figure] = staging / f"{figure}.png", staging / f"{figure}-narrow.png"
            save(wide, [staging / f"{figure}.pdf", pictures[figure][0]])
            save(narrow, [pictures[figure][1]])
        write_text(staging / "index.html", render(findings, pictures))
        (folder / "index.html").unlink(missing_ok=True)
        for file in FILES:
            (staging / file).replace(folder / file)
    return folder / "index.html"


def _tables(findings: Findings) -> list[str]:
    label = {"synthetic": findings.corpus.synthetic}
    same_point = {(r["estimand"], r["at"]) for r in findings.headlines}
    curves = [r for r in findings.curves if (r["estimand"], r["at"]) not in same_point]
    entries = account(findings.corpus, findings.settings.selection)
    return [
        as_csv(findings.headlines + curves),
        as_csv(findings.sensitivity),
        as_csv([{"prior": prior} | asdict(fit) | label for prior, fit in findings.fits.items()]),
        as_csv([asdict(entry) | label for entry in entries]),
    ]


def _figures(findings: Findings, columns: int) -> list[Figure]:
    """In two columns for print and desktops, or in one for phones."""
    corpus, selection = findings.corpus, findings.settings.selection
    title = Path(corpus.source).name[:60]
    curves = pd.DataFrame(findings.curves)
    bands = Bands(
        curves[curves["at"].isin(CURVE_GRID + POWER_BINS)], corpus.scores, selection, selection
    )
    width = WIDTH if columns > 1 else NARROW
    sensitivity = pd.DataFrame(findings.sensitivity)
    return [
        selection_histogram(corpus.scores, selection, title, corpus.synthetic, width),
        eight_panels(bands, title, corpus.synthetic, columns),
        cutoff_sensitivity(sensitivity, SHORT_TITLES, corpus.synthetic, columns),
    ]
