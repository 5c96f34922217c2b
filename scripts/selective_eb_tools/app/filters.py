"""The values from which a filter lets the user pick."""

from typing import Any

from shiny import Outputs, reactive, render, req

from selective_eb_reader.options import Options
from selective_eb_reader.proposal import values_in
from selective_eb_tools.app import choices, views
from selective_eb_tools.app.background import Job, required
from selective_eb_tools.app.table_steps import TableSteps


class FilterValues:
    """All values of one filter's column. They are read only once that has been chosen."""

    def __init__(self, output: Outputs, steps: TableSteps, row: str) -> None:
        self._steps, self._row = steps, row
        self._values: Job[list[str]] = Job()
        reactive.effect(priority=1)(self._read)
        output(id=f"{row}_hint")(render.ui(self._hint))

    def stop(self) -> None:
        """Remove the values, or drop those that are on their way."""
        self._values.clear()

    def _read(self) -> None:
        self.stop()
        opened = required(self._steps.giving.opened())
        place = choices.place_of(req(self._steps.chosen(f"{self._row}_column")))
        options = Options(sheet=opened.proposal.sheet, encoding=opened.encoding or None)
        self._values.start(values_in, opened.source, options, place)

    def _hint(self) -> Any:
        if self._values.is_running():
            return views.progress(None, "Listing the column's values")
        if problem := self._values.problem():
            return views.problem(problem)
        return views.values(required(self._values.result()))
