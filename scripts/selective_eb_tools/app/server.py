"""Connect the page to the computations, for one visitor's session."""

import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, req, ui
from shiny.types import SilentException

from selective_eb.errors import InputError, require_choice
from selective_eb_tools.app import choices, views, work
from selective_eb_tools.app.layout import OWN_TABLE, corpora
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.table_steps import TableSteps, required
from selective_eb_tools.report.findings import Findings


def server(inputs: Inputs, output: Outputs, session: Session) -> None:
    """Serve both tabs. Their files lie in a folder that goes when the session ends."""
    temporary = tempfile.TemporaryDirectory(prefix="selective-eb-", ignore_cleanup_errors=True)
    folder = Path(temporary.name)
    steps = TableSteps(inputs, output, folder)
    results = _Results(inputs, output, steps, folder)
    _serve_answer(inputs, steps, folder)
    session.on_ended(results.stop)
    session.on_ended(temporary.cleanup)


class _Stopped(Exception):
    """Nobody is waiting for this report any more."""


@dataclass
class _Run:
    """One press of "Analyse". The computing thread writes its `step`, and the page polls it."""

    loaded: work.Loaded
    step: tuple[float, str] = (0, "Working out the conclusion")
    stopped: threading.Event = field(default_factory=threading.Event)

    def report_progress(self, share: float, step: str) -> None:
        if self.stopped.is_set():
            raise _Stopped
        self.step = share, f"The full report follows. {step}"


class _Results:
    """Steps 4 and 5 of the first tab. A change of any choice removes them."""

    def __init__(self, inputs: Inputs, output: Outputs, steps: TableSteps, folder: Path) -> None:
        self._steps, self._folder = steps, folder
        self._run: reactive.Value[_Run | None] = reactive.value(None)
        self._opening: reactive.Value[tuple[Findings, str] | None] = reactive.value(None)
        self._page: reactive.Value[Path | None] = reactive.value(None)
        self._problem = reactive.value("")
        self._task = reactive.ExtendedTask(self._compute)

        reactive.effect(priority=1)(self._clear_on_change)
        reactive.effect(reactive.event(inputs.analyse)(self._start))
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
        for value in (self._run, self._opening, self._page):
            value.set(None)
        self._problem.set("")

    def _clear_on_change(self) -> None:
        self.stop()
        self._steps.loaded()

    def _start(self) -> None:
        self.stop()
        loaded = self._steps.loaded()
        if isinstance(loaded, str):
            self._problem.set(loaded)
            return
        run = _Run(loaded)
        self._run.set(run)
        self._task.invoke(run)

    async def _compute(self, run: _Run) -> None:
        try:
            findings, html = await work.in_background(work.headline, run.loaded, self._folder)
            await _publish(run, self._opening, (findings, html))
            run.report_progress(0, "Starting")
            page = await work.in_background(
                work.full_report, findings, self._folder, run.report_progress
            )
            await _publish(run, self._page, page)
        except _Stopped:
            pass
        except Exception as error:
            await _publish(run, self._problem, work.message(error))

    def _source(self) -> GivenFile:
        return required(self._steps.opened()).source

    def headline(self) -> Any:
        """Show the conclusion and its figure."""
        findings, html = required(self._opening())
        return ui.TagList(
            ui.h2(f"4. Power, replication and publication bias in {findings.name}"),
            views.notice(findings.corpus.synthetic),
            ui.HTML(html),  # the report's template has escaped all text
            views.command(findings.command, self._source()),
        )

    def progress(self) -> Any:
        """Show the progress, or the reason why there will be no report."""
        if self._problem():
            return views.problem(self._problem())
        run = required(self._run())
        req(not self._page())
        reactive.invalidate_later(0.3)
        return views.progress(*run.step)

    def report(self) -> Any:
        """Show the full report."""
        return views.report(required(self._page()).read_text(encoding="utf-8"))

    def download_page(self) -> Iterator[bytes]:
        """Give the report's page."""
        yield required(self._page()).read_bytes()

    def download_all(self) -> Iterator[bytes]:
        """Give the report's folder."""
        yield required(self._page()).parent.with_suffix(".zip").read_bytes()

    def download_data(self) -> Iterator[bytes]:
        """Give the pasted text or the example as a file."""
        yield self._source().path.read_bytes()


async def _publish(run: _Run, value: reactive.Value[Any], result: Any) -> None:
    """Put a result on the page, unless the choices have changed meanwhile."""
    async with reactive.lock():
        if not run.stopped.is_set():
            value.set(result)
            await reactive.flush()


def _serve_answer(inputs: Inputs, steps: TableSteps, folder: Path) -> None:
    """Serve the second tab."""

    def corpus_and_flags() -> tuple[GivenFile | str, list[str]]:
        flags = choices.option("result_scale", inputs.result_scale())
        name = inputs.corpus()
        require_choice("literature", name, corpora())  # any other name would be read as a file
        if name != OWN_TABLE:
            return name, flags
        opened = steps.opened()
        if opened is None:
            raise InputError("There is no table yet. Give one in the first tab.")
        flags += steps.reading_flags() + choices.assumption_words(lambda name: inputs[name]())
        return opened.source, flags

    @render.ui
    @reactive.event(inputs.interpret)
    async def answer() -> Any:
        try:
            corpus, flags = corpus_and_flags()
            found = await work.in_background(work.answer, inputs.result(), corpus, flags, folder)
        except SilentException:
            raise
        except Exception as error:
            return views.problem(work.message(error))
        return views.answer(found)
