"""Steps 4 and 5 of the first tab: the conclusion, and then the full report."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, reactive, render, req, ui

from selective_eb_tools.app import views, work
from selective_eb_tools.app.background import Job, required
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.table_steps import TableSteps


class _Stopped(Exception):
    """Nobody is waiting for this report any more."""


@dataclass
class _Run:
    """One press of "Analyse". The computing thread writes its `step`, and the page polls it."""

    step: tuple[float | None, str] = (None, "Working out the conclusion")
    stopped: threading.Event = field(default_factory=threading.Event)

    def report_progress(self, share: float, step: str) -> None:
        if self.stopped.is_set():
            raise _Stopped
        self.step = share, f"The full report follows. {step}"


class Results:
    """The results for the user's table. A change of any choice removes them."""

    def __init__(self, inputs: Inputs, output: Outputs, steps: TableSteps, folder: Path) -> None:
        self._steps, self._folder = steps, folder
        self._run: reactive.Value[_Run | None] = reactive.value(None)
        self._is_pressed = reactive.value(False)  # while "Analyse" waits for the table to open
        self._headline: Job[work.Headline] = Job()
        self._report: Job[work.Report] = Job()

        reactive.effect(priority=1)(self._clear_on_change)
        reactive.effect(reactive.event(inputs.analyse)(self._press))
        reactive.effect(self._start)
        reactive.effect(self._start_headline)
        reactive.effect(self._start_report)
        for view in (self.headline, self.progress, self.report):
            output(render.ui(view))
        output(render.download_button(filename="report.html")(self.download_page))
        output(render.download_button(filename="report.zip")(self.download_all))
        output(render.download_link(filename=lambda: self._source().name)(self.download_data))

    def stop(self) -> None:
        """Stop any computation at its next step, and remove the results."""
        with reactive.isolate():
            if run := self._run():
                run.stopped.set()
        self._run.set(None)
        self._headline.clear()
        self._report.clear()

    def finished(self) -> work.Report | None:
        """Return the full report, once it is there."""
        return self._report.result()

    def _clear_on_change(self) -> None:
        self.stop()
        self._steps.request()

    def _press(self) -> None:
        self._steps.giving.take_edits()
        self._is_pressed.set(True)

    def _start(self) -> None:
        """Start once the table is open and has its controls, since those changes stop a run."""
        req(self._is_pressed(), not self._steps.giving.opening.is_running())
        # A file whose sheet is still to be chosen will get no controls.
        req(self._steps.request() or not self._steps.giving.opened())
        self._is_pressed.set(False)
        self.stop()
        self._run.set(_Run())

    def _start_headline(self) -> None:
        """Start once "Analyse" has been pressed and the table has been read, in either order."""
        req(self._run())
        loaded = required(self._steps.loading.result())
        self._headline.start(work.headline, loaded, self._folder)

    def _start_report(self) -> None:
        opening, run = required(self._headline.result()).opening, required(self._run())
        run.report_progress(0, "Starting")
        self._report.start(work.full_report, opening, self._folder, run.report_progress)

    def _source(self) -> GivenFile:
        return required(self._steps.giving.opened()).source

    def headline(self) -> Any:
        """Show the conclusion and its figure."""
        found = required(self._headline.result())
        return views.in_view(
            ui.h2(f"4. Power, replication and publication bias in {found.opening.name}"),
            views.notice(found.opening.corpus.synthetic),
            ui.HTML(found.html),  # the report's template has escaped all text
            self._steps.advice("analyse").buttons(found.messages),
            views.command(found.opening.command, self._source()),
        )

    def progress(self) -> Any:
        """Show the progress, or the reason why there will be no report."""
        run = required(self._run())
        problem = self._steps.reading_problem() or self._headline.problem()
        if problem := problem or self._report.problem():
            return views.in_view(views.problem(problem, self._steps.advice("analyse")))
        req(not self._report.result())
        reactive.invalidate_later(0.3)
        return views.progress(*run.step)

    def report(self) -> Any:
        """Show the full report."""
        return views.report(required(self._report.result()).page.read_text(encoding="utf-8"))

    def download_page(self) -> Iterator[bytes]:
        """Give the report's page."""
        yield required(self._report.result()).page.read_bytes()

    def download_all(self) -> Iterator[bytes]:
        """Give the report's folder."""
        yield required(self._report.result()).archive.read_bytes()

    def download_data(self) -> Iterator[bytes]:
        """Give the pasted text or the example as a file."""
        yield self._source().path.read_bytes()
