"""The second tab: how far to trust one result or an abstract."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, reactive, render

from selective_eb.errors import InputError, require_choice
from selective_eb_tools.app import answering, choices, failures, views
from selective_eb_tools.app.background import Job, required
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.layout import ANSWER_PREFIX, OWN_TABLE, corpora
from selective_eb_tools.app.table_steps import TableSteps
from selective_eb_tools.app.wording import ANSWER_CONTROLS, as_answer_controls
from selective_eb_tools.request import Request


class AnswerTab:
    """The answer, which goes as soon as its text, its literature or an assumption is changed."""

    def __init__(self, inputs: Inputs, output: Outputs, steps: TableSteps, folder: Path) -> None:
        self._inputs, self._steps, self._folder = inputs, steps, folder
        self._job: Job[answering.Answer] = Job()
        self._advice = Advice(ANSWER_PREFIX, ANSWER_CONTROLS, self._chosen, then_press="interpret")
        self._question = reactive.calc(self._ask)

        reactive.effect(priority=1)(self._clear_on_change)
        reactive.effect(reactive.event(inputs.interpret)(self._start))
        output(render.ui(self.answer))

    def stop(self) -> None:
        """Remove the answer, or drop the one that is on its way."""
        self._job.clear()

    def _chosen(self, name: str) -> Any:
        return self._inputs[ANSWER_PREFIX + name]()

    def _ask(self) -> tuple[str, str | None, Request] | str:
        """Return the text, the scale of its results and the literature, or else what is wrong."""
        text, scale = self._inputs.result(), self._chosen("result_scale") or None
        source, reader = self._inputs.corpus(), {}
        try:
            require_choice("literature", source, corpora())  # any other would be read as a file
            if source == OWN_TABLE:
                opened = self._steps.giving.opened()
                if opened is None:
                    raise InputError("There is no table yet. Give one in the first tab.")
                source, reader = opened.source, self._reading_options()
            request = choices.request(source, reader, self._chosen)
        except InputError as error:
            return str(error)
        return text, scale, request

    def _reading_options(self) -> dict[str, Any]:
        try:
            return self._steps.reading_options()
        except InputError:  # its advice is about the controls of the first tab
            raise InputError(failures.UNREAD_TABLE) from None

    def _wording(self) -> Callable[[str], str]:
        return partial(as_answer_controls, has_own_table=self._inputs.corpus() == OWN_TABLE)

    def _clear_on_change(self) -> None:
        self.stop()
        self._question()

    def _start(self) -> None:
        question = self._question()
        if isinstance(question, str):
            self._job.fail(question)
        else:
            self._job.start(answering.answer, *question, self._wording(), self._folder)

    def answer(self) -> Any:
        """Show the answer, or why there is none."""
        if self._job.is_running():
            return views.progress(None, "Working out the answer")
        if problem := self._job.problem():
            return views.in_view(views.problem(problem, self._advice, self._wording()))
        return views.in_view(views.answer(required(self._job.result()), self._advice))
