"""The second tab: how far to trust one result or an abstract."""

from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, reactive, render

from selective_eb.errors import InputError, require_choice
from selective_eb_tools.app import choices, views, work
from selective_eb_tools.app.background import Job
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.layout import ANSWER_PREFIX, OWN_TABLE, corpora
from selective_eb_tools.app.sources import GivenFile
from selective_eb_tools.app.table_steps import TableSteps, required
from selective_eb_tools.app.wording import ANSWER_CONTROLS


class AnswerTab:
    """The answer, which goes as soon as its text, its literature or an assumption is changed."""

    def __init__(self, inputs: Inputs, output: Outputs, steps: TableSteps, folder: Path) -> None:
        self._inputs, self._steps, self._folder = inputs, steps, folder
        self._job: Job[work.Answer] = Job()
        self._advice = Advice(ANSWER_PREFIX, ANSWER_CONTROLS, self._chosen)
        self._question = reactive.calc(self._ask)

        reactive.effect(priority=1)(self._clear_on_change)
        reactive.effect(reactive.event(inputs.interpret)(self._start))
        output(render.ui(self.answer))

    def stop(self) -> None:
        """Remove the answer, or drop the one that is on its way."""
        self._job.clear()

    def _chosen(self, name: str) -> Any:
        return self._inputs[ANSWER_PREFIX + name]()

    def _ask(self) -> tuple[str, GivenFile | str, list[str]] | str:
        """Return the text, the literature and the arguments, or else what is wrong with them."""
        text, name = self._inputs.result(), self._inputs.corpus()
        try:
            flags = choices.option("result_scale", self._chosen("result_scale"))
            flags += choices.assumption_words(self._chosen)
            require_choice("literature", name, corpora())  # any other would be read as a file
            if name != OWN_TABLE:
                return text, name, flags
            opened = self._steps.opened()
            if opened is None:
                raise InputError("There is no table yet. Give one in the first tab.")
            return text, opened.source, flags + self._steps.reading_flags()
        except InputError as error:
            return str(error)

    def _clear_on_change(self) -> None:
        self.stop()
        self._question()

    def _start(self) -> None:
        question = self._question()
        if isinstance(question, str):
            self._job.fail(question)
        else:
            self._job.start(work.answer, *question, self._folder)

    def answer(self) -> Any:
        """Show the answer, or why there is none."""
        if self._job.is_running():
            return views.progress(None, "Working out the answer")
        if problem := self._job.problem():
            return views.in_view(views.problem(problem, self._advice))
        return views.in_view(views.answer(required(self._job.result()), self._advice))
