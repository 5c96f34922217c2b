"""Steps 1 to 3 of the first tab: take a table, and read it as the controls say."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from shiny import Inputs, Outputs, reactive, render, req, ui
from shiny.types import SilentException

from selective_eb_reader.options import Options
from selective_eb_reader.proposal import Proposal, propose
from selective_eb_tools.app import choices, sources, views, work
from selective_eb_tools.app.controls import Controls
from selective_eb_tools.app.layout import select
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.wording import CONTROLS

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


class TableSteps:
    """The user's table. A file that cannot be opened leaves the last one, and all choices."""

    def __init__(self, inputs: Inputs, output: Outputs, folder: Path) -> None:
        self._inputs = inputs
        self.opened: reactive.Value[Opened | None] = reactive.value(None)
        self._controls: reactive.Value[Controls | None] = reactive.value(None)
        self._problem = reactive.value("")
        self._sheets: reactive.Value[Proposal] = reactive.value(Proposal())
        self._given: GivenFile | None = None
        self._tables = 0  # counts the tables so far, to name their controls
        self.loaded = reactive.calc(self._load)

        self._on(inputs.file, lambda: self._give(self._uploaded()))
        self._on(
            inputs.use_pasted,
            lambda: self._give(sources.from_text("pasted.txt", inputs.pasted(), folder)),
        )
        self._on(inputs.use_example, lambda: self._give(sources.example(folder)))
        self._on(inputs.encoding, lambda: self._open(self._sheets().sheet))
        self._on(inputs.picked_sheet, lambda: self._open(inputs.picked_sheet() or None))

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

    def _on(self, event: Callable[[], Any], step: Callable[[], None]) -> None:
        """Take a step after each event, and show any error in place of the last."""

        @reactive.effect
        @reactive.event(event)
        def _() -> None:
            try:
                self._problem.set("")
                step()
            except Exception as error:
                self._problem.set(work.message(error))

    def _uploaded(self) -> GivenFile:
        (file,) = self._inputs.file()
        return sources.uploaded(file["name"], file["datapath"])

    def _give(self, source: GivenFile) -> None:
        self._given = source
        self._sheets.set(Proposal())
        self._open(None)

    def _open(self, sheet: str | None) -> None:
        if self._given is None:
            return
        encoding = self._inputs.encoding()
        options = Options(sheet=sheet, encoding=encoding or None)
        proposal = propose(self._given.path, self._given.name, options)
        # A file within an archive does not know of the others.
        sheets = proposal.sheets or self._sheets().sheets
        proposal = replace(proposal, sheets=sheets, sheet=proposal.sheet or sheet)
        self._sheets.set(proposal)
        if not proposal.header:
            self.opened.set(None)
            return
        self.opened.set(Opened(self._given, proposal, encoding))
        old = self._controls()
        # A corrected file with the same columns keeps its choices.
        if old is None or _layout_of(old.proposal) != _layout_of(proposal):
            self._tables += 1
            self._controls.set(Controls(proposal, f"table{self._tables}_"))

    def chosen(self, name: str) -> Any:
        """Return the value of one of the table's controls. Until it exists, Shiny waits."""
        return self._inputs[required(self._controls()).prefix + name]()

    def reading_flags(self) -> list[str]:
        """Return the arguments that say how to read the table."""
        opened = required(self.opened())
        words = choices.reading_words(opened.proposal, self.chosen)
        return choices.option("encoding", opened.encoding) + words

    def _load(self) -> work.Loaded | str:
        """Read the table with all the choices, or return the reason why that fails."""
        opened = required(self.opened())
        try:
            flags = self.reading_flags() + choices.comparison_words(opened.proposal, self.chosen)
            flags += choices.assumption_words(lambda name: self._inputs[name]())
            return work.read(opened.source, flags)
        except SilentException:
            raise
        except Exception as error:
            return work.message(error)

    def has_table(self) -> str:
        """Tell the page whether to show the later steps."""
        return "yes" if self.opened() else ""

    def _opened(self) -> Any:
        parts, proposal = [], self._sheets()
        if message := self._problem():
            if opened := self.opened():
                message += f" Below is still {opened.source.name}."
            parts.append(views.problem(message))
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
        loaded = self.loaded()
        if not isinstance(loaded, str):
            return views.reading(loaded, required(self._controls()))
        is_asked = required(self.opened()).proposal.offers and not self.chosen("form")
        return None if is_asked else views.problem(loaded)

    def _values_of(self, row: str) -> Callable[[], Any]:
        def values() -> Any:
            column = req(self.chosen(f"{row}_column"))
            return views.values(required(self.opened()).proposal, choices.place_of(column))

        return values


def _layout_of(proposal: Proposal) -> tuple[Any, ...]:
    return proposal.sheet, proposal.header, proposal.places
