"""Step 1 of the first tab: take a file, pasted text or the example, and open it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, reactive, render, ui

from selective_eb_reader.options import Options
from selective_eb_reader.proposal import Proposal, propose
from selective_eb_tools.app import sources, views
from selective_eb_tools.app.background import Job, message, required
from selective_eb_tools.app.layout import select
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.wording import CONTROLS


@dataclass(frozen=True)
class Opened:
    """A file that could be opened, with this encoding."""

    source: GivenFile
    proposal: Proposal
    encoding: str


def _proposed(source: GivenFile, sheet: str | None, encoding: str) -> Opened:
    proposal = propose(source, Options(sheet=sheet, encoding=encoding or None))
    return Opened(source, replace(proposal, sheet=proposal.sheet or sheet), encoding)


class Giving:
    """The user's file. One that is refused leaves the last one, with its list of sheets."""

    def __init__(self, inputs: Inputs, output: Outputs, folder: Path) -> None:
        self._inputs, self._folder = inputs, folder
        self.opening: Job[Opened] = Job()
        # The last file that was accepted, in which a sheet may still have to be chosen.
        self._accepted: reactive.Value[Opened | None] = reactive.value(None)
        self._tried: GivenFile | None = None  # another encoding may yet open it

        self._on(inputs.file, lambda: self._open(self._uploaded()))
        self._on(inputs.too_large, lambda: self.opening.fail(sources.TOO_LARGE))
        self._on(inputs.use_pasted, self._open_pasted)
        self._on(inputs.use_example, lambda: self._open(sources.example(folder)))
        self._on(inputs.encoding, self._open_again)
        self._on(inputs.picked_sheet, self._open_sheet)
        reactive.effect(priority=4)(reactive.event(self.opening.result)(self._accept))

        output(id="opened")(render.ui(self._status))
        output(render.ui(self.unused_paste))

    def opened(self) -> Opened | None:
        """Return the table that is in use, if there is one."""
        accepted = self._accepted()
        return accepted if accepted and accepted.proposal.header else None

    def is_edited(self) -> bool:
        """Return whether the table in use was pasted, and the box has been changed since."""
        opened = self.opened()
        if opened is None or opened.source.pasted is None:
            return False
        return bool(opened.source.pasted != self._inputs.pasted())

    def take_edits(self) -> None:
        """Open the pasted text again, if it has been changed."""
        if self.is_edited():
            self._attempt(self._open_pasted)

    def _on(self, event: Callable[[], Any], step: Callable[[], None]) -> None:
        reactive.effect(reactive.event(event)(lambda: self._attempt(step)))

    def _attempt(self, step: Callable[[], None]) -> None:
        """Take a step, and show any error in place of the last."""
        try:
            step()
        except Exception as error:
            self.opening.fail(message(error))

    def _uploaded(self) -> GivenFile:
        (file,) = self._inputs.file()
        return sources.uploaded(file["name"], file["datapath"])

    def _open(self, source: GivenFile, sheet: str | None = None) -> None:
        self._tried = source
        self.opening.start(_proposed, source, sheet, self._inputs.encoding())

    def _open_pasted(self) -> None:
        self._open(sources.pasted(self._inputs.pasted(), self._folder))

    def _open_sheet(self) -> None:
        if accepted := self._accepted():
            self._open(accepted.source, self._inputs.picked_sheet() or None)

    def _open_again(self) -> None:
        accepted = self._accepted()
        if accepted and accepted.source is self._tried:
            self._open(accepted.source, accepted.proposal.sheet)
        elif self._tried:
            self._open(self._tried)

    def _accept(self) -> None:
        new, old = required(self.opening.result()), self._accepted()
        if old and old.source is new.source and not new.proposal.sheets:
            # A file within an archive does not know of the others.
            new = replace(new, proposal=replace(new.proposal, sheets=old.proposal.sheets))
        self._accepted.set(new)

    def _status(self) -> Any:
        """Show what is being opened or why it was refused, and the sheets to choose from."""
        parts: list[ui.TagChild] = []
        if self.opening.is_running():
            parts.append(views.progress(None, f"Opening {self._tried}"))
        accepted = self._accepted()
        if problem := self.opening.problem():
            if accepted:
                problem += f" Below is still {accepted.source.name}."
            parts += [views.problem(problem), views.paste_instead()]
        if accepted and accepted.proposal.sheets:
            names, sheet = (
                {name: name for name in accepted.proposal.sheets},
                accepted.proposal.sheet,
            )
            if sheet is None:
                names = {"": "Choose…"} | names
                parts.append(ui.p("This file has several tables. Choose one."))
            parts.append(select("sheet", CONTROLS["sheet"].label, names, sheet or ""))
        return parts

    def unused_paste(self) -> Any:
        """Say so if the box holds text while another table is in use."""
        source = required(self.opened()).source
        if source.pasted is not None or not self._inputs.pasted().strip():
            return None
        return ui.p(
            f"This analyses {source.name}, not the text that you pasted. For that, press "
            "“Use these results” in step 1.",
            class_="warning",
        )
