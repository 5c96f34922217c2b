"""The report's evidence on publication bias. It never assumes anything about the true effects."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from selective_eb.analysis import Analysis
from selective_eb.errors import InputError, SolverError
from selective_eb.keywords import mention
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.scores import Scores
from selective_eb_tools.output.records import OK, Record
from selective_eb_tools.summaries.rows import interval_rows, requested_rows, unavailable_rows
from selective_eb_tools.summaries.settings import Settings

_OMEGA = {"omega": [None]}


@dataclass(frozen=True)
class Bias:
    """Two intervals for ω under the class `all`. Bias is shown if either lies above 1."""

    jump: Record  # by the method step
    paper: Record  # by the paper's F-localization
    jump_analysis: Analysis | None  # for the figure, if the step gave an interval

    @property
    def answered(self) -> list[Record]:
        """The rows that have endpoints, with the step's first."""
        return [row for row in (self.jump, self.paper) if row["status"] == OK]

    @property
    def showing(self) -> list[Record]:
        """Those of them that show publication bias."""
        return [row for row in self.answered if row["lower"] > 1]

    @property
    def rests_on_cutoff(self) -> bool:
        """Whether the paper's interval alone shows bias. The jump does not use the cutoff."""
        return [row["method"] for row in self.showing] == ["floc"]


def weigh(scores: Scores, as_written: Scores, settings: Settings, paper: Record | None) -> Bias:
    """Compute both intervals. `paper` is the paper's, if the report has it already."""
    if paper is None:
        (paper,) = requested_rows(scores, "all", replace(settings, method="floc"), _OMEGA)
    step, analysis = _for_step(settings), None
    try:
        _require_all_results(settings)
        analysis = step.analysis(as_written, "all")
        (jump,) = interval_rows(analysis, step, "omega", [None])
    except (InputError, SolverError) as refusal:
        (jump,) = unavailable_rows(as_written, "all", step, "omega", [None], refusal)
    return Bias(jump, paper, analysis if jump["status"] == OK else None)


def jump_in_groups(groups: Mapping[str, Scores], settings: Settings) -> list[Record]:
    """Return the step's row for each group."""
    return [
        row | {"group": name}
        for name, scores in groups.items()
        for row in requested_rows(scores, "all", _for_step(settings), _OMEGA)
    ]


def _for_step(settings: Settings) -> Settings:
    # The step tests for no selection at all, so nothing that is assumed about selection enters.
    return Settings(Assumptions(), "step", settings.level)


def _require_all_results(settings: Settings) -> None:
    """Raise `InputError` if the user's options say that some results are missing or distorted."""
    if options := [name for name in settings.assumptions.cutoffs_in_use if name != "cutoff"]:
        named = mention(dict.fromkeys(options))
        raise InputError(f"We do not look for a jump at significance under {named}.")
