"""Connect the page to the computations, for one visitor's session."""

import tempfile
from pathlib import Path

from shiny import Inputs, Outputs, Session

from selective_eb_tools.app.answer_tab import AnswerTab
from selective_eb_tools.app.choices import FILTERS
from selective_eb_tools.app.filters import FilterValues
from selective_eb_tools.app.giving import Giving
from selective_eb_tools.app.results import Results
from selective_eb_tools.app.shrinking import Shrinking
from selective_eb_tools.app.table_steps import TableSteps
from selective_eb_tools.output.stopping import remove_folder


def server(inputs: Inputs, output: Outputs, session: Session) -> None:
    """Serve both tabs. Their files lie in a folder that goes when the session ends."""
    folder = Path(tempfile.mkdtemp(prefix="session-"))
    steps = TableSteps(inputs, output, Giving(inputs, output, folder))
    for row in FILTERS:
        session.on_ended(FilterValues(output, steps, row).stop)
    results = Results(inputs, output, steps, folder)
    shrinking = Shrinking(inputs, output, steps, results, folder)
    answers = AnswerTab(inputs, output, steps, folder)
    for part in (steps, results, shrinking, answers):
        session.on_ended(part.stop)
    session.on_ended(lambda: remove_folder(folder))
