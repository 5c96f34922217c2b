"""How far to trust one result: the statements with which the paper opens, and three of ours."""

from dataclasses import dataclass

from selective_eb.analysis import Analysis
from selective_eb.errors import ClassRejected, SolverError
from selective_eb.methods.extensions.carry_over import CarryOver
from selective_eb.notes import Note
from selective_eb.results import Interval, TrueEffect, all_notes
from selective_eb.settings import Settings

ANSWER_ESTIMANDS = ("posterior-mean", "replication", "sign-agreement")


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The answer for one z-score under one class. Effects are in units of the standard error."""

    prior: str
    mean: Interval
    replication: Interval
    sign_agreement: Interval
    carry_over: CarryOver
    true_effect: TrueEffect | None  # unless its search failed, which a note then says
    size_needed: float | None
    notes: tuple[Note, ...]

    @property
    def another_team(self) -> tuple[float, float]:
        """A rough range for the success of another team's repeat."""
        return self.carry_over.for_another_team(self.replication.lower, self.replication.upper)

    @property
    def as_reported(self) -> bool:
        """Whether the result is too strong for the corpus to say anything about it."""
        return self.true_effect is not None and self.true_effect.as_reported


def answer(analysis: Analysis, z: float, settings: Settings, carry_over: CarryOver) -> Answer:
    """Compute the answer. The true effect and the size come from F-localization in any case."""
    mean, replication, sign_agreement = (
        analysis.interval(name, z, method=settings.method, level=settings.level)
        for name in ANSWER_ESTIMANDS
    )
    notes = all_notes([mean, replication, sign_agreement])
    true_effect: TrueEffect | None
    try:
        true_effect = analysis.true_effect(z, level=settings.level)
        size_needed = analysis.size_needed(z, level=settings.level)
        notes += true_effect.notes
    except (ClassRejected, SolverError) as error:  # AMARI's pilot band may fit when this fails
        true_effect = size_needed = None
        text = f"The true effect's range and the size cannot be given. {error}"
        notes.append(Note("unavailable", text))
    return Answer(
        prior=str(mean.prior),
        mean=mean,
        replication=replication,
        sign_agreement=sign_agreement,
        carry_over=carry_over,
        true_effect=true_effect,
        size_needed=size_needed,
        notes=tuple(dict.fromkeys(notes)),
    )
