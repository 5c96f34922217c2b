"""The report's files. They are built aside, and moved into place when all are whole."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from selective_eb.by_p_value import p_value_records
from selective_eb.conclusion.results import Conclusion, findings
from selective_eb.notes import Note, has_kind
from selective_eb.phrases import ESTIMAND_TITLES
from selective_eb.plotting.style import caveats
from selective_eb.results import Interval, as_row
from selective_eb.summary import HEADLINES
from selective_eb.version import __version__
from selective_eb_tools.comparison.result import comparison_records
from selective_eb_tools.figures.funnel import funnel
from selective_eb_tools.figures.groups import comparison
from selective_eb_tools.figures.panels import Bands, eight_panels
from selective_eb_tools.figures.sensitivity import cap_sensitivity, cutoff_sensitivity, over_periods
from selective_eb_tools.figures.style import DRAWING, NARROW, WIDTH, described, save
from selective_eb_tools.output.files import staging_in, write_text
from selective_eb_tools.output.records import Record, as_csv, as_json, group_records, records
from selective_eb_tools.output.stopping import uninterrupted
from selective_eb_tools.report.details import Details
from selective_eb_tools.report.files import PAGE, move_into_place
from selective_eb_tools.report.first_figure import first_figure
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.report.page import Audience, render
from selective_eb_tools.wording.account import ROW_LIST, account, row_list
from selective_eb_tools.wording.flags import in_all_text
from selective_eb_tools.wording.terms import shortened

# Receives the rough share of the work that is done, and the step that begins.
Progress: TypeAlias = Callable[[float, str], None]


def write_folder(
    opening: Opening, details: Details, folder: Path, audience: Audience, tell: Progress
) -> Path:
    """Write the report, replacing any earlier one, and return the path of its page."""
    with staging_in(folder) as staging:
        for stem, draw in _figures(opening, details, tell):
            suffixes = ["png"] if stem == "narrow" else ["png", "pdf"]  # only the page uses that
            with DRAWING:
                save(draw(), [staging / f"{stem}.{suffix}" for suffix in suffixes])
        for table, text in _tables(opening, details).items():
            write_text(staging / f"{table}.csv", text)
        write_text(staging / "conclusion.json", as_json(conclusion_record(opening.conclusion)))
        write_text(staging / PAGE, render(opening, details, staging, audience))
        with uninterrupted():
            move_into_place(staging, folder)
    return folder / PAGE


def conclusion_record(conclusion: Conclusion) -> Record:
    """Return the conclusion in the layout of its file, whose keys are its attributes."""

    def notes(each: Sequence[Note]) -> list[Record]:
        return [{"kind": note.kind, "text": note, "is_warning": note.is_warning} for note in each]

    record: Record = vars(conclusion) | {"notes": notes(conclusion.notes), "version": __version__}
    for name, each in findings(conclusion).items():
        record[name] = vars(each) | {
            "intervals": records(each.intervals),
            "notes": notes(each.notes),
        }
    if conclusion.small_studies:
        record["small_studies"] = asdict(conclusion.small_studies)
    return record


def _tables(opening: Opening, details: Details) -> dict[str, str]:
    corpus, summary, other = opening.corpus, details.summary, details.sensitivity
    entries, label = account(corpus, opening.settings.selection), {"synthetic": corpus.synthetic}
    tables: dict[str, Sequence[Record]] = {
        "intervals": records(_every_interval(opening, details)),
        "by-p-value": p_value_records(details.by_p_value),
        "sensitivity": records(other.by_cutoff),
        "selection-ratio": records(other.by_selection_ratio),
        "fit": [{"prior": prior} | asdict(fit) for prior, fit in summary.fits.items()],
        "rows": [{"label": e.label, "count": e.count, "detail": e.detail} | label for e in entries],
        "omega": records(other.by_omega_cap),
        "pooled": records(other.pooled),
        "groups": group_records(dict(details.parts.groups))
        + group_records(dict(details.parts.jumps)),
        "comparison": comparison_records(opening.groups.pairs + opening.trend.pairs),
        "trend": group_records(dict(details.parts.periods)),
    }
    listed = {"row-list": as_csv(in_all_text(row_list(corpus)), ROW_LIST)}
    return listed | {name: as_csv(in_all_text(rows)) for name, rows in tables.items() if rows}


def _every_interval(opening: Opening, details: Details) -> list[Interval]:
    """List each once. Those by another method or class than the user's come last."""
    summary, curves, bias = details.summary, details.curves, opening.evidence.bias
    distinct: dict[tuple[object, ...], Interval] = {}
    others = [*summary.err_by_amari, *([bias.jump, bias.paper] if bias else [])]
    for each in [*summary.intervals, *curves.everything, *curves.publication, *others]:
        distinct.setdefault((each.estimand, each.at, each.prior, each.method), each)
    return list(distinct.values())


def _figures(
    opening: Opening, details: Details, tell: Progress
) -> Iterator[tuple[str, Callable[[], Figure]]]:
    """Yield the function that draws each figure, as soon as its numbers are there."""
    corpus, settings, other = opening.corpus, opening.settings, details.sensitivity
    title, titles = shortened(opening.name, 60), {e: ESTIMAND_TITLES[e] for e in HEADLINES}
    lines = caveats(settings.method, corpus.scores, opening.analyses)
    tell(0.05, "Saving the first figure")
    yield "histogram", partial(first_figure, opening, WIDTH)
    yield "narrow", partial(first_figure, opening, NARROW)
    if corpus.estimates and opening.conclusion.small_studies:
        yield "funnel", partial(funnel, corpus.estimates, opening.conclusion.small_studies, title)

    tell(0.15, "Computing the curves")
    rows = pd.DataFrame(records(details.curves.panels))
    bands = Bands(rows, corpus.scores, settings.selection, settings.selection)
    tell(0.5, "Drawing the curves")
    yield "panels", partial(eight_panels, bands, title, corpus.synthetic)

    tell(0.65, "Trying other cutoffs and assumptions")
    rows = pd.DataFrame(records(other.by_cutoff))
    with_method = [described(as_row(other.by_cutoff[0])), *lines]
    yield "sensitivity", partial(cutoff_sensitivity, rows, titles, corpus.synthetic, with_method)
    if other.by_omega_cap:
        rows = pd.DataFrame(records(map(_unless_contradicted, other.by_omega_cap)))
        own_lines = caveats("floc", corpus.scores, [opening.one_result_prior])
        yield "omega", partial(cap_sensitivity, rows, titles, corpus.synthetic, own_lines)
    if corpus.groups:
        tell(0.8, f"Analysing {len(corpus.groups):,} groups")
        rows = pd.DataFrame(group_records(dict(details.parts.groups)))
        own_lines = caveats(settings.method, corpus.scores)  # it marks each group's direction
        yield "groups", partial(comparison, rows, "group", title, corpus.synthetic, own_lines)

    if details.parts.periods:
        rows = pd.DataFrame(group_records(dict(details.parts.periods)))
        yield "trend", partial(over_periods, rows, title, corpus.synthetic, lines)


def _unless_contradicted(interval: Interval) -> Interval:
    """Empty an interval whose cap the jump refutes, so that it is drawn as a rejected one is."""
    if has_kind(interval.notes, "contradicted"):
        return replace(interval, lower=math.nan, upper=math.nan)
    return interval
