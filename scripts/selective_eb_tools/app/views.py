"""The parts of the page that show the user's data. Shiny's tags escape all text."""

import json
import math
from collections.abc import Callable, Collection, Sequence

from shiny import ui

from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_reader.cells import as_float
from selective_eb_reader.proposal import Proposal
from selective_eb_tools.app.answering import Answer
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.choices import cell_value
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.wording import as_controls, column_name
from selective_eb_tools.app.work import Loaded, ShrunkenTable
from selective_eb_tools.one_result.text import SKIPPED_HEADING
from selective_eb_tools.wording.account import account, brief
from selective_eb_tools.wording.terms import shortened

_ROWS_SHOWN, _VALUES_LISTED = 5, 200


def problem(
    message: str, advice: Advice | None = None, name_options: Callable[[str], str] = as_controls
) -> ui.TagList:
    """Show an error, with a button for each choice that it advises."""
    text = ui.p(name_options(message), class_="problem", role="alert")
    return ui.TagList(text, advice.buttons([message]) if advice else None)


def paste_instead() -> ui.Tag:
    """Offer the box for pasting, for a file that cannot be opened."""
    label = "Paste the results instead"
    button = ui.tags.button(label, id="open-paste", type="button", class_="btn btn-default")
    return ui.div(button, class_="buttons remedies")


def in_view(*content: ui.TagChild) -> ui.Tag:
    """Wrap a result so that the page scrolls to it when it arrives."""
    return ui.div(*content, data_show="")


def notice(is_synthetic: bool) -> ui.Tag | None:
    """Label synthetic data."""
    return ui.p(SYNTHETIC_NOTICE, class_="synthetic") if is_synthetic else None


def progress(share: float | None, step: str) -> ui.Tag:
    """Show how far a computation has come, if that is known."""
    bar = ui.tags.progress(value=None if share is None else f"{share:g}")
    return ui.div(bar, f"{step}…", class_="working", role="status")


def table(source: GivenFile, proposal: Proposal, chosen: Collection[int]) -> ui.TagList:
    """Show the first rows, with the chosen columns marked and in front."""
    places = [*chosen, *(p for p in range(len(proposal.header)) if p not in chosen)]

    def marked(place: int) -> str | None:
        return "chosen" if place in chosen else None

    rows = [
        ui.tags.tr([ui.tags.th(column_name(proposal.header, p), class_=marked(p)) for p in places])
    ]
    for row in proposal.first_rows[:_ROWS_SHOWN]:
        cells = [*row, *[""] * len(places)]
        rows.append(
            ui.tags.tr([ui.tags.td(shortened(cells[p], 30), class_=marked(p)) for p in places])
        )
    return ui.TagList(
        ui.p("The first rows of ", ui.tags.b(source.name), ":", data_new_table=""),
        ui.div(ui.tags.table(rows), class_="scrolls", tabindex="0"),
    )


def values(found: Sequence[str]) -> ui.Tag:
    """Describe a column's values, and carry them all for the drop-down that filters.js fills."""
    text = f"The column has {len(found):,} different values."
    if len(found) == 1:
        text = "The column has the same value in every row."
    numbers = [number for number in map(as_float, found) if math.isfinite(number)]
    if len(numbers) > 1:
        text += f" Its numbers run from {min(numbers):.10g} to {max(numbers):.10g}."
    if len(found) > _VALUES_LISTED:
        text += f" The list shows {_VALUES_LISTED} at a time, so type to find the others."
    listed = [(cell_value(value), value or "(empty or NA)") for value in found]
    return ui.p(
        ui.tags.small(text),
        data_values=json.dumps(listed),
        data_most_listed=str(_VALUES_LISTED),
        data_new="",
    )


def reading(loaded: Loaded, advice: Advice) -> ui.TagList:
    """Show a few rows with their z-scores, and what became of all rows."""
    corpus = loaded.corpus
    entries = [
        ui.tags.li(
            f"{entry.count:,} {as_controls(entry.label)} ", ui.tags.small(as_controls(entry.detail))
        )
        for entry in brief(account(corpus, loaded.request.settings.selection))
    ]
    remarks = [
        ui.p(ui.tags.small(as_controls(note))) for note in corpus.notes if not note.is_warning
    ]
    return ui.TagList(
        notice(corpus.synthetic),
        ui.p("Each result becomes a z-score: its estimate over its standard error. Check these:"),
        ui.tags.ul([ui.tags.li(line) for line in corpus.examples], id="examples"),
        [
            [ui.p(as_controls(note), class_="warning"), advice.buttons([note])]
            for note in corpus.notes
            if note.is_warning
        ],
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


def shrunken(found: ShrunkenTable) -> ui.Tag:
    """Offer the shrunken table, and say what it holds and assumes."""
    button = ui.download_button("download_shrunken", "Download the table", class_="btn-primary")
    return in_view(
        notice(found.synthetic),
        ui.p(found.summary),
        ui.div(button, class_="buttons"),
        [
            ui.p(as_controls(note), class_="warning" if note.is_warning else None)
            for note in found.notes
        ],
        command(found.command),
    )


def answer(found: Answer, advice: Advice) -> ui.TagList:
    """Show the answer for one result or an abstract."""
    shared, *each = found.paragraphs
    source, conditions, remarks = found.footer
    premise = ui.p(found.premise) if found.premise else None
    picture = skipped = None
    if found.skipped:
        listed = ui.tags.ul([ui.tags.li(line) for line in found.skipped])
        skipped = ui.div(ui.p(SKIPPED_HEADING), listed, class_="skipped")
    if found.picture:
        description = "Each reported interval, and the range in which its effect lies"
        picture = ui.div(ui.img(src=found.picture, alt=description), class_="scrolls")
    return ui.TagList(
        notice(found.synthetic),
        ui.div(ui.p(found.conclusion, class_="lead"), premise, class_="conclusion"),
        skipped,
        [ui.p(caution, class_="warning") for caution in shared],
        [ui.div([ui.p(line) for line in lines], class_="result") for lines in each],
        picture,
        ui.p(source),
        ui.tags.ul([ui.tags.li(condition) for condition in conditions]),
        [ui.p(ui.tags.small(remark)) for remark in remarks],
        advice.buttons(found.messages),
        command(found.command),
    )
