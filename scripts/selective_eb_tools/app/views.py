"""The parts of the page that show the user's data. Shiny's tags escape all text."""

from collections.abc import Collection

from shiny import ui

from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.proposal import Proposal
from selective_eb_tools.app.controls import Controls, column_name
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.wording import as_controls
from selective_eb_tools.app.work import Answer, Loaded
from selective_eb_tools.output.account import account, brief
from selective_eb_tools.output.words import shortened

_ROWS_SHOWN, _VALUES_SHOWN = 5, 12


def problem(message: str) -> ui.Tag:
    """Show an error."""
    return ui.p(as_controls(message), class_="problem", role="alert")


def notice(is_synthetic: bool) -> ui.Tag | None:
    """Label synthetic data."""
    return ui.p(SYNTHETIC_NOTICE, class_="synthetic") if is_synthetic else None


def progress(share: float, step: str) -> ui.Tag:
    """Show how far a computation has come."""
    return ui.div(ui.tags.progress(value=f"{share:g}"), f"{step}…", class_="working", role="status")


def table(source: GivenFile, proposal: Proposal, chosen: Collection[int]) -> ui.TagList:
    """Show the first rows, with the chosen columns marked and in front."""
    places = [*chosen, *(p for p in range(len(proposal.header)) if p not in chosen)]

    def marked(place: int) -> str | None:
        return "chosen" if place in chosen else None

    rows = [ui.tags.tr([ui.tags.th(column_name(proposal, p), class_=marked(p)) for p in places])]
    for row in proposal.first_rows[:_ROWS_SHOWN]:
        cells = [*row, *[""] * len(places)]
        rows.append(
            ui.tags.tr([ui.tags.td(shortened(cells[p], 30), class_=marked(p)) for p in places])
        )
    return ui.TagList(
        ui.p("The first rows of ", ui.tags.b(source.name), ":"),
        ui.div(ui.tags.table(rows), class_="scrolls", tabindex="0"),
    )


def values(proposal: Proposal, place: int) -> ui.Tag:
    """List some of a column's values, as a help in typing a filter."""
    found = sorted({row[place] for row in proposal.sample if place < len(row)} - {""})
    listed = "; ".join(shortened(value, 40) for value in found[:_VALUES_SHOWN])
    return ui.p(ui.tags.small(f"Among its values: {listed}"))


def reading(loaded: Loaded, controls: Controls) -> ui.TagList:
    """Show a few rows with their z-scores, and what became of all rows."""
    corpus = loaded.corpus
    entries = [
        ui.tags.li(f"{entry.count:,} {as_controls(entry.label)} ", ui.tags.small(entry.detail))
        for entry in brief(account(corpus, loaded.args.settings.selection))
    ]
    remarks = [
        ui.p(ui.tags.small(as_controls(note))) for note in corpus.notes if not note.is_warning
    ]
    return ui.TagList(
        notice(corpus.synthetic),
        ui.p("Each result becomes a z-score: its estimate over its standard error. Check these:"),
        ui.tags.ul([ui.tags.li(line) for line in corpus.examples], id="examples"),
        [ui.p(as_controls(note), class_="warning") for note in corpus.notes if note.is_warning],
        controls.study_button(corpus.likely_study) if corpus.likely_study else None,
        ui.tags.details(
            ui.tags.summary(f"What became of the {corpus.rows_read:,} rows"),
            ui.tags.ul(entries),
            remarks,
        ),
    )


def command(line: str, source: GivenFile | None = None) -> ui.Tag:
    """Show the command that gives the same numbers, and the data that it needs."""
    needs = None
    if source and not source.is_upload:
        needs = ui.download_link("download_data", f"Download {source.name} to run it.")
    return ui.p(
        "In a terminal, this gives the same numbers: ", needs, ui.tags.code(line, class_="command")
    )


def report(page: str) -> ui.TagList:
    """Show the full report, with the buttons to download it."""
    return ui.TagList(
        ui.h2("5. The full report"),
        ui.div(
            ui.download_button("download_page", "Download the report", class_="btn-primary"),
            ui.download_button("download_all", "With all tables and figures (zip)"),
            class_="buttons",
        ),
        ui.tags.iframe(srcdoc=page, title="The full report", onload="fitReport(this)"),
    )


def answer(found: Answer) -> ui.TagList:
    """Show the answer for one result or an abstract."""
    shared, *each = found.paragraphs
    source, conditions, remarks = found.footer
    picture = None
    if found.picture:
        description = "Each reported interval, and the range in which its effect lies"
        picture = ui.div(ui.img(src=found.picture, alt=description), class_="scrolls")
    return ui.TagList(
        notice(found.synthetic),
        ui.div(ui.p(found.conclusion, class_="lead"), class_="conclusion"),
        [ui.p(caution, class_="warning") for caution in shared],
        [ui.div([ui.p(line) for line in lines], class_="result") for lines in each],
        picture,
        ui.p(source),
        ui.tags.ul([ui.tags.li(condition) for condition in conditions]),
        [ui.p(ui.tags.small(remark)) for remark in remarks],
        command(found.command),
    )
