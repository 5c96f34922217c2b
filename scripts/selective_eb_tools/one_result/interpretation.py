"""Answer for each of several results, from one corpus."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from selective_eb.errors import ClassRejected
from selective_eb.estimands.ranges import LARGEST_Z
from selective_eb.model.class_choice import (
    class_for_one_result,
    known_direction,
    narrowness,
)
from selective_eb.model.scores import Scores
from selective_eb.model.selection import truncate
from selective_eb.notes import Note
from selective_eb.results import Interval
from selective_eb.settings import Settings
from selective_eb_reader.account import Corpus
from selective_eb_reader.rows import errors_naming
from selective_eb_tools.one_result import real_repeats
from selective_eb_tools.one_result.answers import Answer, answer
from selective_eb_tools.one_result.queries import Query, Skipped
from selective_eb_tools.one_result.reported import reported, skipped_notes
from selective_eb_tools.request import Request


class NoAnswer(Exception):
    """The corpus rejects every prior class that was asked for."""


@dataclass(frozen=True)
class Result:
    """A reported result, with an answer under each class that the corpus does not reject."""

    query: Query
    cautions: tuple[str, ...]  # their kinds
    answers: Sequence[Answer]

    @property
    def z(self) -> float:
        """The z-score, which every result with an answer has."""
        assert self.query.z is not None
        return self.query.z

    @property
    def weakest_answer(self) -> Answer:
        """The answer under the class that assumes least."""
        return min(self.answers, key=lambda each: narrowness(each.prior))

    def on_own_scale(self, mu: float) -> float:
        """Convert from units of the standard error to the reported scale, if there is one."""
        effect = self.query.effect
        return reported("", self.z, effect).effect(mu) if effect else mu


@dataclass(frozen=True, kw_only=True)
class Interpretation:
    """The results, of which at least one has an answer, and what those answers rest on."""

    results: Sequence[Result]
    skipped: Sequence[Skipped]
    corpus: Corpus
    settings: Settings
    notes: tuple[Note, ...]
    synthetic: bool  # the corpus, or the results themselves

    @property
    def answered(self) -> list[Result]:
        """The results that have an answer."""
        return [result for result in self.results if result.answers]

    @property
    def answers(self) -> list[Answer]:
        """Every answer, under every class."""
        return [each for result in self.results for each in result.answers]

    @property
    def priors(self) -> list[str]:
        """The classes that gave answers."""
        return list(dict.fromkeys(each.prior for each in self.answers))

    @property
    def sample(self) -> Interval:
        """One of the intervals, for the size of the sample that they share."""
        return self.answers[0].replication


def interpret(
    queries: Sequence[Query],
    skipped: Sequence[Skipped],
    corpus: Corpus,
    request: Request,
    on_rejection: Callable[[ClassRejected], None],
) -> Interpretation:
    """Answer for each result, or raise `NoAnswer`."""
    notes = skipped_notes((one.result, one.reason) for one in skipped)
    if lost := sum(query.z is None for query in queries):
        notes.append(Note.warning("skipped", f"{lost:,} of {len(queries):,} rows have no answer."))
    if not request.priors and corpus.scores.direction:
        notes.append(wider_class_note(corpus.scores))
    results = _answer_all(queries, corpus, request, on_rejection)
    if not any(result.answers for result in results):
        raise NoAnswer
    return Interpretation(
        results=results,
        skipped=skipped,
        corpus=corpus,
        settings=request.settings,
        notes=tuple(notes),
        synthetic=corpus.synthetic,
    )


def wider_class_note(scores: Scores) -> Note:
    """Say why the default class is `all` for these results."""
    reason = "Nearly all significant results in this corpus point one way"
    if scores.direction_is_guess:
        reason = "The signs in this corpus do not tell whether its effects share a direction"
    text = "so we do not assume that most true effects are near zero. That makes the ranges wider."
    return Note("wider-class", f"{reason}, {text}")


def _answer_all(
    queries: Sequence[Query],
    corpus: Corpus,
    request: Request,
    on_rejection: Callable[[ClassRejected], None],
) -> list[Result]:
    with errors_naming(corpus.source):
        truncate(corpus.scores, request.settings.selection)  # refuses a corpus that is all too weak
    by_class = request.analyses(corpus, [class_for_one_result(corpus.scores)])
    carry_over = real_repeats.chosen(request.carry_over)

    @cache
    def answers(z: float) -> list[Answer]:
        found = []
        for prior, analysis in list(by_class.items()):
            try:
                found.append(answer(analysis, z, request.settings, carry_over))
            except ClassRejected as rejection:
                on_rejection(rejection)
                del by_class[prior]
        return found

    results = []
    for query in queries:
        cautions, found = query.context.cautions, []
        if query.sign * known_direction(corpus.scores) < 0:
            cautions += ("against-field",)
        # An absurd z is an error if it stands alone, but must not stop the other results.
        if query.z is not None and (abs(query.z) <= LARGEST_Z or len(queries) == 1):
            found = answers(query.z)
        results.append(Result(query, cautions, found))
    return results
