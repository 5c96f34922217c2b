"""The report's files. They are built aside, and moved into place with the page last."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from selective_eb.plotting.style import caveats
from selective_eb.summary import HEADLINES
from selective_eb_tools.figures.groups import comparison
from selective_eb_tools.figures.panels import Bands, eight_panels
from selective_eb_tools.figures.sensitivity import cap_sensitivity, cutoff_sensitivity, over_periods
from selective_eb_tools.figures.style import DRAWING, NARROW, WIDTH, described, save
from selective_eb_tools.output.account import ROW_LIST, account, row_list
from selective_eb_tools.output.files import staging_in, write_text
from selective_eb_tools.output.flags import in_all_text
from selective_eb_tools.output.records import Record, as_csv
from selective_eb_tools.output.stopping import uninterrupted
from selective_eb_tools.output.words import ESTIMAND_TITLES, shortened
from selective_eb_tools.report.file_names import FILES, OPTIONAL_FILES
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.first_figure import first_figure
from selective_eb_tools.report.page import render

# Receives the rough share of the work that is done, and the step that begins.
Progress: TypeAlias = Callable[[float, str], None]


def write_folder(findings: Findings, folder: Path, tell: Progress) -> Path:
    """Write the report, replacing any earlier one, and return the path of its page."""
    with staging_in(folder) as staging:
        for stem, draw in _figures(findings, tell):
            suffixes = ["png"] if stem == "narrow" else ["png", "pdf"]  # only the page uses that
            with DRAWING:
                save(draw(), [staging / f"{stem}.{suffix}" for suffix in suffixes])
        for table, text in _tables(findings).items():
            write_text(staging / f"{table}.csv", text)
        write_text(staging / "index.html", render(findings, staging))
        with uninterrupted():
            _move_into_place(staging, folder)
    return folder / "index.html"


def _move_into_place(staging: Path, folder: Path) -> None:
    is_ours = (folder / "index.html").exists() and (folder / "selection-ratio.csv").exists()
    for stale in ("index.html", *(OPTIONAL_FILES if is_ours else ())):
        (folder / stale).unlink(missing_ok=True)
    for file in [*(f for f in OPTIONAL_FILES if (staging / f).exists()), *FILES]:
        (staging / file).replace(folder / file)


def _tables(findings: Findings) -> dict[str, str]:
    label = {"synthetic": findings.corpus.synthetic}
    same_point = {(r["estimand"], r["at"]) for r in findings.headlines}
    curves = [r for r in findings.curves if (r["estimand"], r["at"]) not in same_point]
    entries = account(findings.corpus, findings.settings.selection)
    tables: dict[str, Sequence[Record]] = {
        "intervals": [*findings.headlines, *curves, *findings.publication, *findings.further_rows],
        "sensitivity": findings.by_cutoff,
        "selection-ratio": findings.by_selection_ratio,
        "fit": [{"prior": prior} | asdict(fit) for prior, fit in findings.fits.items()],
        "rows": [{"label": e.label, "count": e.count, "detail": e.detail} | label for e in entries],
        "omega": findings.by_omega_cap,
        "pooled": findings.pooled,
        "groups": [*findings.groups, *findings.group_jumps],
        "comparison": findings.pairs + findings.trend,
        "trend": findings.periods,
    }
    listed = {"row-list": as_csv(in_all_text(row_list(findings.corpus)), ROW_LIST)}
    return listed | {name: as_csv(in_all_text(rows)) for name, rows in tables.items() if rows}


def _figures(findings: Findings, tell: Progress) -> Iterator[tuple[str, Callable[[], Figure]]]:
    """Yield the function that draws each figure, as soon as its numbers are there."""
    corpus, settings = findings.corpus, findings.settings
    title, titles = shortened(findings.name, 60), {e: ESTIMAND_TITLES[e] for e in HEADLINES}
    lines = caveats(settings.method, corpus.scores, findings.analyses)
    tell(0.05, "Saving the first figure")
    yield "histogram", partial(first_figure, findings, WIDTH)
    yield "narrow", partial(first_figure, findings, NARROW)

    tell(0.2, "Trying other cutoffs and assumptions")
    rows = pd.DataFrame(list(findings.by_cutoff))
    with_method = [described(findings.by_cutoff[0]), *lines]
    yield "sensitivity", partial(cutoff_sensitivity, rows, titles, corpus.synthetic, with_method)
    if findings.by_omega_cap:
        rows = pd.DataFrame(list(findings.by_omega_cap))
        own_lines = caveats("floc", corpus.scores, [findings.box_prior])
        yield "omega", partial(cap_sensitivity, rows, titles, corpus.synthetic, own_lines)
    if corpus.groups:
        tell(0.35, f"Analysing {len(corpus.groups):,} groups")
        rows = pd.DataFrame(list(findings.groups))
        own_lines = caveats(settings.method, corpus.scores)  # it marks each group's direction
        yield "groups", partial(comparison, rows, "group", title, corpus.synthetic, own_lines)

    tell(0.5, "Computing the curves")
    rows = pd.DataFrame(list(findings.panels))
    bands = Bands(rows, corpus.scores, settings.selection, settings.selection)
    tell(0.8, "Drawing the curves and the page")
    yield "panels", partial(eight_panels, bands, title, corpus.synthetic)
    if findings.periods:
        rows = pd.DataFrame(list(findings.periods))
        yield "trend", partial(over_periods, rows, title, corpus.synthetic, lines)
