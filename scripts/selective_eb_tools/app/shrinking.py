"""Step 6 of the first tab: the user's table, with each result shrunken."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, reactive, render, req

from selective_eb_tools.app import layout, views, work
from selective_eb_tools.app.background import Job, required
from selective_eb_tools.app.results import Results
from selective_eb_tools.app.table_steps import TableSteps


class Shrinking:
    """It is offered once the report is there, and goes when that does."""

    def __init__(
        self, inputs: Inputs, output: Outputs, steps: TableSteps, results: Results, folder: Path
    ) -> None:
        self._steps, self._results, self._folder = steps, results, folder
        self._prior = inputs[f"{layout.SHRINK_PREFIX}prior"]
        self._table: Job[work.ShrunkenTable] = Job()

        reactive.effect(priority=1)(self._clear_on_change)
        reactive.effect(reactive.event(inputs.shrink)(self._start))
        for view in (self.shrinking, self.shrunken):
            output(render.ui(view))
        output(render.download_button(filename="shrunken.csv")(self.download_shrunken))

    def stop(self) -> None:
        """Remove the table, and drop one that is being computed."""
        self._table.clear()

    def _clear_on_change(self) -> None:
        self.stop()
        self._results.finished()
        self._prior()

    def _start(self) -> None:
        loaded = required(self._steps.loading.result())
        self._table.start(work.shrunken_table, loaded, self._prior(), self._folder)

    def shrinking(self) -> Any:
        """Show the controls, unless the results come from abstracts, which have no rows to fill."""
        req(self._results.finished())
        corpus = required(self._steps.loading.result()).corpus
        req(not corpus.from_abstracts and not corpus.scores.is_histogram)
        return layout.shrinking()

    def shrunken(self) -> Any:
        """Show the progress, the download, or why there is none."""
        if self._table.is_running():
            return views.progress(None, "Shrinking each result")
        if problem := self._table.problem():
            return views.in_view(views.problem(problem))
        return views.shrunken(required(self._table.result()))

    def download_shrunken(self) -> Iterator[bytes]:
        """Give the table."""
        yield required(self._table.result()).path.read_bytes()
