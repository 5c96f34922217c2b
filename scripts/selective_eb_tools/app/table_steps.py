"""Steps 2 and 3 of the first tab: read the table as the controls say."""

from typing import Any

from shiny import Inputs, Outputs, reactive, render, req
from shiny.types import SilentException

from selective_eb.errors import InputError
from selective_eb_reader.proposal import Proposal
from selective_eb_tools.app import choices, views, work
from selective_eb_tools.app.background import Job, required
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.controls import Controls
from selective_eb_tools.app.giving import Giving
from selective_eb_tools.app.wording import CONTROLS, FORM_LABEL
from selective_eb_tools.request import Request

_EDITED = (
    "You have changed the pasted text. Press “Use these results” to check it, or “Analyse” to "
    "analyse it at once."
)
_NO_RESULTS = (
    "We found no results in this table. Each row needs an estimate with its standard error or "
    "confidence interval, a test statistic, a p-value, or the summaries of two groups. If your "
    f"table does have these, choose their kind under “{FORM_LABEL}”."
)


class TableSteps:
    """The controls for the user's table, and the reading that they ask for."""

    def __init__(self, inputs: Inputs, output: Outputs, giving: Giving) -> None:
        self._inputs, self.giving = inputs, giving
        # What the controls ask for, or what is wrong with the choices.
        self.request: reactive.Value[Request | str] = reactive.value("")
        self.loading: Job[work.Loaded] = Job()
        self._controls: reactive.Value[Controls | None] = reactive.value(None)
        self._tables = 0  # counts the tables so far, to name their controls

        reactive.effect(priority=3)(reactive.event(giving.opened)(self._build_controls))
        reactive.effect(priority=2)(self._read)  # before anything that uses the reading

        for view in (self.table, self.reading):
            output(render.ui(view))
        # Hidden controls must exist too, since every one of them is read.
        always = output(suspend_when_hidden=False)
        always(render.ui(self.column_controls))
        always(render.ui(self.row_controls))
        always(render.text(self.has_table))

    def stop(self) -> None:
        """Drop any work that is under way."""
        self.giving.opening.clear()
        self.loading.clear()

    def _build_controls(self) -> None:
        proposal, old = required(self.giving.opened()).proposal, self._controls()
        # A corrected file with the same columns keeps its choices.
        if old is None or _layout_of(old.proposal) != _layout_of(proposal):
            self._tables += 1
            self._controls.set(Controls(proposal, f"table{self._tables}_"))

    def chosen(self, name: str) -> Any:
        """Return the value of one of the table's controls. Until it exists, Shiny waits."""
        return self._inputs[required(self._controls()).prefix + name]()

    def reading_options(self) -> dict[str, Any]:
        """Return the options that say how to read the table."""
        opened = required(self.giving.opened())
        if self.giving.is_edited():
            raise InputError(_EDITED)
        encoding = {"encoding": opened.encoding} if opened.encoding else {}
        return encoding | choices.reading_options(opened.proposal, self.chosen)

    def advice(self, then_press: str = "") -> Advice:
        """Return what turns a message's advice into buttons for this table's controls."""
        controls = required(self._controls())
        return Advice(controls.prefix, CONTROLS, self.chosen, controls.proposal.header, then_press)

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
            opened = required(self.giving.opened())
            reader = self.reading_options()
            reader |= choices.comparison_options(opened.proposal, self.chosen)
            return choices.request(opened.source, reader, self.chosen)
        except SilentException:  # there is no table, or its controls are on their way
            return ""
        except InputError as error:
            return str(error)

    def reading_problem(self) -> str:
        """Say why the table cannot be read with the present choices, if it cannot."""
        problem = self.loading.problem()
        if not problem:
            return ""
        if self.giving.is_edited():
            return self.giving.opening.problem() or problem
        if not self._is_asking():
            return problem
        if required(self.giving.opened()).proposal.offers:
            return f"Say which columns hold your results, under “{FORM_LABEL}”."
        return _NO_RESULTS

    def _is_asking(self) -> bool:
        """Return whether the reader chose no columns, and the user has not done so yet."""
        if self.giving.is_edited():
            return False
        return required(self.giving.opened()).proposal.asks and not self.chosen("form")

    def has_table(self) -> str:
        """Tell the page whether to show the later steps."""
        return "yes" if self.giving.opened() else ""

    def table(self) -> Any:
        """Show the first rows."""
        opened = required(self.giving.opened())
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
            is_offered = self._is_asking() and required(self._controls()).offers
            return None if is_offered else views.problem(problem, self.advice())
        # The last reading fades meanwhile. Without it, the controls below would jump.
        req(not self.loading.is_running(), cancel_output="progress")
        return views.reading(required(self.loading.result()), self.advice())


def _layout_of(proposal: Proposal) -> tuple[Any, ...]:
    return proposal.sheet, proposal.header, proposal.places
