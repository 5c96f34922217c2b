"""Steps 1 to 3 of the first tab: take a table, and read it as the controls say."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from shiny import Inputs, Outputs, reactive, render, req, ui
from shiny.types import SilentException

from selective_eb.errors import InputError
from selective_eb_reader.options import Options
from selective_eb_reader.proposal import Proposal, propose
from selective_eb_tools.app import choices, sources, views, work
from selective_eb_tools.app.background import Job, message
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.controls import Controls
from selective_eb_tools.app.layout import select
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.wording import CONTROLS, FORM_LABEL
from selective_eb_tools.request import Request

_T = TypeVar("_T")


def required(value: _T | None) -> _T:
    """Return the value. If there is none yet, Shiny leaves the output that needs it empty."""
    if value is None:
        raise SilentException
    return value


@dataclass(frozen=True)
class Opened:
    """A file that could be opened, with this encoding."""

    source: GivenFile
    proposal: Proposal
    encoding: str


def _proposed(source: GivenFile, sheet: str | None, encoding: str) -> Opened:
    proposal = propose(source, Options(sheet=sheet, encoding=encoding or None))
    return Opened(source, replace(proposal, sheet=proposal.sheet or sheet), encoding)


class TableSteps:
    """The user's table. A file that cannot be opened leaves the last one, and all choices."""

    def __init__(self, inputs: Inputs, output: Outputs, folder: Path) -> None:
        self._inputs = inputs
        self.opened: reactive.Value[Opened | None] = reactive.value(None)
        # What the controls ask for, or what is wrong with the choices.
        self.request: reactive.Value[Request | str] = reactive.value("")
        self.loading: Job[work.Loaded] = Job()
        self._opening: Job[Opened] = Job()
        self._controls: reactive.Value[Controls | None] = reactive.value(None)
        self._sheets: reactive.Value[Proposal] = reactive.value(Proposal())
        self._given: GivenFile | None = None
        self._tables = 0  # counts the tables so far, to name their controls

        self._on(inputs.file, lambda: self._give(self._uploaded()))
        self._on(
            inputs.use_pasted,
            lambda: self._give(sources.from_text("pasted.txt", inputs.pasted(), folder)),
        )
        self._on(inputs.use_example, lambda: self._give(sources.example(folder)))
        self._on(inputs.encoding, lambda: self._open(self._sheets().sheet))
        self._on(inputs.picked_sheet, lambda: self._open(inputs.picked_sheet() or None))
        reactive.effect(priority=3)(reactive.event(self._opening.result)(self._take))
        reactive.effect(priority=2)(self._read)  # before anything that uses the reading

        output(id="opened")(render.ui(self._opened))
        for view in (self.table, self.reading):
            output(render.ui(view))
        # Hidden controls must exist too, since every one of them is read.
        always = output(suspend_when_hidden=False)
        always(render.ui(self.column_controls))
        always(render.ui(self.row_controls))
        always(render.text(self.has_table))
        for row in choices.FILTERS:
            output(id=f"{row}_values")(render.ui(self._values_of(row)))

    def stop(self) -> None:
        """Drop any work that is under way."""
        self._opening.clear()
        self.loading.clear()

    def _on(self, event: Callable[[], Any], step: Callable[[], None]) -> None:
        """Take a step after each event, and show any error in place of the last."""

        @reactive.effect
        @reactive.event(event)
        def _() -> None:
            try:
                step()
            except Exception as error:
                self._opening.fail(message(error))

    def _uploaded(self) -> GivenFile:
        (file,) = self._inputs.file()
        return sources.uploaded(file["name"], file["datapath"])

    def _give(self, source: GivenFile) -> None:
        self._given = source
        self._sheets.set(Proposal())
        self._open(None)

    def _open(self, sheet: str | None) -> None:
        if self._given is not None:
            self._opening.start(_proposed, self._given, sheet, self._inputs.encoding())

    def _take(self) -> None:
        """Put the file that has just been opened on the page."""
        opened = required(self._opening.result())
        # A file within an archive does not know of the others.
        proposal = replace(opened.proposal, sheets=opened.proposal.sheets or self._sheets().sheets)
        self._sheets.set(proposal)
        if not proposal.header:
            self.opened.set(None)
            return
        self.opened.set(opened)
        old = self._controls()
        # A corrected file with the same columns keeps its choices.
        if old is None or _layout_of(old.proposal) != _layout_of(proposal):
            self._tables += 1
            self._controls.set(Controls(proposal, f"table{self._tables}_"))

    def chosen(self, name: str) -> Any:
        """Return the value of one of the table's controls. Until it exists, Shiny waits."""
        return self._inputs[required(self._controls()).prefix + name]()

    def reading_options(self) -> dict[str, Any]:
        """Return the options that say how to read the table."""
        opened = required(self.opened())
        encoding = {"encoding": opened.encoding} if opened.encoding else {}
        return encoding | choices.reading_options(opened.proposal, self.chosen)

    def advice(self) -> Advice:
        """Return what turns a message's advice into buttons for this table's controls."""
        controls = required(self._controls())
        return Advice(controls.prefix, CONTROLS, self.chosen, controls.proposal.header)

    def _read(self) -> None:
        """Read the table, whenever the choices come to mean something new."""
        request = self._requested()
        with reactive.isolate():
            if request == self.request():
                return
        self.request.set(request)
        if isinstance(request, str):
            self.loading.fail(request)
        else:
            self.loading.start(work.read, request)

    def _requested(self) -> Request | str:
        try:
            opened = required(self.opened())
            compared = choices.comparison_options(opened.proposal, self.chosen)
            return choices.request(opened.source, self.reading_options() | compared, self.chosen)
        except SilentException:  # there is no table, or its controls are on their way
            return ""
        except InputError as error:
            return str(error)

    def reading_problem(self) -> str:
        """Say why the table cannot be read with the present choices, if it cannot."""
        problem = self.loading.problem()
        if problem and required(self.opened()).proposal.asks and not self.chosen("form"):
            return f"Say which columns hold your results, under “{FORM_LABEL}”."
        return problem

    def has_table(self) -> str:
        """Tell the page whether to show the later steps."""
        return "yes" if self.opened() else ""

    def _opened(self) -> Any:
        parts: list[ui.TagChild] = []
        if self._opening.is_running():
            parts.append(views.progress(None, f"Opening {self._given}"))
        if problem := self._opening.problem():
            if opened := self.opened():
                problem += f" Below is still {opened.source.name}."
            parts += [views.problem(problem), views.paste_instead()]
        proposal = self._sheets()
        if proposal.sheets:
            names = {name: name for name in proposal.sheets}
            if proposal.sheet is None:
                names = {"": "Choose…"} | names
                parts.append(ui.p("This file has several tables. Choose one."))
            parts.append(select("sheet", CONTROLS["sheet"].label, names, proposal.sheet or ""))
        return parts

    def table(self) -> Any:
        """Show the first rows."""
        opened = required(self.opened())
        places = list(opened.proposal.places.values())
        if form := self.chosen("form"):
            values = [self.chosen(role) for role in choices.FORMS[form].roles]
            places = [choices.place_of(value) for value in values if value]
        return views.table(opened.source, opened.proposal, list(dict.fromkeys(places)))

    def column_controls(self) -> Any:
        """Show the controls of step 2."""
        return required(self._controls()).for_columns()

    def row_controls(self) -> Any:
        """Show the controls of step 3."""
        return required(self._controls()).for_rows()

    def reading(self) -> Any:
        """Show how the table is read, or why it is not."""
        if problem := self.reading_problem():
            is_asked = required(self.opened()).proposal.offers and not self.chosen("form")
            return None if is_asked else views.problem(problem, self.advice())
        # The last reading fades meanwhile. Without it, the controls below would jump.
        req(not self.loading.is_running(), cancel_output="progress")
        return views.reading(required(self.loading.result()), self.advice())

    def _values_of(self, row: str) -> Callable[[], Any]:
        def values() -> Any:
            column = req(self.chosen(f"{row}_column"))
            return views.values(required(self.opened()).proposal, choices.place_of(column))

        return values


def _layout_of(proposal: Proposal) -> tuple[Any, ...]:
    return proposal.sheet, proposal.header, proposal.places
