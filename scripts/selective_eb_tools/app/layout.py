"""The parts of the page that do not depend on the user's data."""

from collections.abc import Mapping
from importlib.resources import files
from typing import cast

from shiny import ui
from starlette.requests import Request

from selective_eb.model.assumptions import Assumptions
from selective_eb.version import __version__
from selective_eb_tools.app.sources import MOST_BYTES, MOST_MEGABYTES
from selective_eb_tools.app.wording import ANSWER_CONTROLS, CONTROLS, Control, corpus_label
from selective_eb_tools.corpora.fields import READABLE
from selective_eb_tools.corpora.named import cache_folder

OWN_TABLE = "own-table"
ANSWER_PREFIX = "answer_"  # of the names of the second tab's controls
SHRINK_PREFIX = "shrink_"
_STOPPED = (
    "The app has stopped, so this page no longer works. To go on, start it again with "
    "selective-eb app, or reload this page if it is still running."
)


def page(_: Request) -> ui.Tag:
    """Build the page."""
    return ui.page_fluid(
        ui.head_content(
            ui.tags.link(rel="icon", href="data:,"),
            ui.tags.style(ui.HTML(_resource("report/templates/opening.css"))),
            ui.tags.style(ui.HTML(_resource("app/app.css"))),
            ui.tags.script(ui.HTML(_resource("app/app.js"))),
            ui.tags.script(ui.HTML(_resource("app/filters.js"))),
        ),
        ui.h1("Selective EB"),
        ui.p(
            "Published results are filtered by significance, so they overstate. This page allows "
            "for that. It runs on your computer, and your data stay there."
        ),
        ui.p(_STOPPED, id="stopped", class_="problem", role="alert", hidden=""),
        ui.navset_underline(
            ui.nav_panel("A table of results", *_table_tab()),
            ui.nav_panel("One result or abstract", *_result_tab()),
        ),
        ui.tags.footer(
            f"selective-eb {__version__}. Method: Chen, Guan, van Zwet and Ignatiadis (2026)."
        ),
        title="Selective EB",
        lang="en",
    )


def select(name: str, label: str, choices: Mapping[str, str], selected: str = "") -> ui.Tag:
    """Build a drop-down."""
    return ui.input_select(name, label, choices, selected=selected, width="100%")


def _select_option(prefix: str, name: str, controls: Mapping[str, Control] = CONTROLS) -> ui.Tag:
    return select(prefix + name, controls[name].label, controls[name].choices)


def folded(title: str, *controls: ui.TagChild) -> ui.Tag:
    """Build a folded panel, whose title lists the choices that were changed in it."""
    summary = ui.tags.summary(title, ui.span(class_="changed"))
    return ui.tags.details(summary, *controls, class_="choices")


def assumptions(prefix: str, controls: Mapping[str, Control]) -> ui.Tag:
    """Build the panel of assumptions."""

    def number(name: str, default: float | None, least: float) -> ui.Tag:
        label, value = controls[name].label, cast(float, default)  # None leaves the box empty
        return ui.input_numeric(prefix + name, label, value, min=least, step=0.01, width="100%")

    return folded(
        "Assumptions",
        ui.div(
            _select_option(prefix, "prior", controls),
            _select_option(prefix, "omega", controls),
            number("cutoff", Assumptions().cutoff, least=0),
            number("upper_cutoff", None, least=0),
            number("selection_ratio", 1, least=1),
            class_="controls wide",
        ),
        ui.tags.small(
            "Assume that most true effects are near zero only if the results test many "
            "different things. The assumption about non-significant results narrows the ranges, "
            "but the table must have all the published ones. Power and replication are learnt "
            "from the results that reach the smallest |z|, and raising it to 2.58 (p = 0.01) "
            "guards better against p-hacking. We assume that those results were all equally "
            "likely to be published. A factor of 2 allows some to be twice as likely as others, "
            "and widens the ranges."
        ),
    )


def shrinking() -> ui.TagList:
    """Build the last step of the first tab."""
    return ui.TagList(
        ui.h2("6. Your table, with each result shrunken"),
        ui.p(
            "Significant estimates tend to be too large. This adds an estimate that allows for "
            "that to each such row of your table, and a range for the true effect to every row. "
            "It keeps your choices of step 3, except for the one below."
        ),
        ui.div(_select_option(SHRINK_PREFIX, "prior", ANSWER_CONTROLS), class_="controls wide"),
        ui.input_action_button("shrink", "Shrink each result"),
    )


def corpora() -> dict[str, str]:
    """Return the literatures that the second tab can learn from."""
    named = {}
    for name, field in READABLE.items():
        is_here = (cache_folder() / field.source.file).exists()
        named[name] = corpus_label(name) + ("" if is_here else " (downloads once)")
    return named | {
        OWN_TABLE: "My table in the first tab",
        "standin": corpus_label("standin"),
    }


def _table_tab() -> list[ui.Tag]:
    upload = ui.input_file(
        "file",
        f"A spreadsheet, CSV, R or Stata file, or a search export, up to {MOST_MEGABYTES} MB",
        button_label="Choose a file",
        placeholder="or drop it here",
        width="100%",
    )
    return [
        _what_to_expect(),
        ui.h2("1. Give your results"),
        ui.div(upload, id="upload", data_most_bytes=str(MOST_BYTES)),
        ui.p(ui.input_action_link("use_example", "Or try an example, with synthetic data")),
        ui.tags.details(
            ui.tags.summary("Or paste a list or a table"),
            ui.input_text_area(
                "pasted",
                "One result on each line, or cells copied from a spreadsheet",
                placeholder="t(28) = 2.4\nF(1, 40) = 7.1\nOR 1.8 (95% CI 1.2 to 2.7)",
                rows=6,
                width="100%",
            ),
            ui.input_action_button("use_pasted", "Use these results"),
        ),
        folded("If letters look wrong", _select_option("", "encoding")),
        ui.output_ui("opened"),
        ui.panel_conditional(
            "output.has_table === 'yes'",
            ui.h2("2. Check how they are read"),
            ui.output_ui("table"),
            ui.output_ui("column_controls"),
            ui.div(ui.output_ui("reading"), class_="keeps-focus", tabindex="-1"),
            ui.h2("3. Choose what to analyse"),
            ui.output_ui("row_controls"),
            ui.output_ui("unused_paste"),
            ui.input_action_button("analyse", "Analyse", class_="btn-primary btn-lg"),
            ui.output_ui("headline"),
            ui.output_ui("progress"),
            ui.output_ui("report"),
            ui.output_ui("shrinking"),
            ui.output_ui("shrunken"),
        ),
    ]


def _what_to_expect() -> ui.Tag:
    parts = {
        "You need": "one row for each result, significant or not: estimates with standard errors "
        "or intervals, test statistics, or exact p-values.",
        "How many?": "Dozens of significant results can show how well they would replicate. "
        "Finding publication bias can take 200 results, and judging power thousands.",
        "You get": "ranges for replication, publication bias and power, and a report to download. "
        "There is no corrected mean effect.",
    }
    return ui.tags.ul(
        [ui.tags.li(ui.tags.b(title), f" {text}") for title, text in parts.items()], id="expect"
    )


def _result_tab() -> list[ui.Tag]:
    return [
        ui.h2("How far can I trust this?"),
        ui.input_text_area(
            "result",
            "A result, or a whole abstract",
            placeholder="HR 0.70 (95% CI 0.52 to 0.96)",
            rows=5,
            width="100%",
        ),
        ui.div(
            select("corpus", "Which literature is it like?", corpora(), "trials"),
            _select_option(ANSWER_PREFIX, "result_scale"),
            class_="controls wide",
        ),
        ui.p(
            ui.tags.small(
                "This tab uses the assumptions below, and ignores those of the first tab. If you "
                "choose your own table, it is read with that tab's columns, studies and filters."
            )
        ),
        assumptions(ANSWER_PREFIX, ANSWER_CONTROLS),
        ui.input_action_button("interpret", "Interpret", class_="btn-primary btn-lg"),
        ui.output_ui("answer"),
    ]


def _resource(path: str) -> str:
    return files("selective_eb_tools").joinpath(path).read_text(encoding="utf-8")
