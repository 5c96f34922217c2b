"""The conclusion as `conclude` returns it."""

import textwrap
from dataclasses import dataclass

from selective_eb.baselines.egger import SmallStudies
from selective_eb.conclusion.rules import Verdict
from selective_eb.notes import Note
from selective_eb.printing import with_caveats
from selective_eb.results import Intervals


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One question about a literature, with its answer and the intervals behind that.

    Attributes
    ----------
    question, answer : str
        In plain words, as the report gives them. The wording may change between releases.
    verdict : {"shown", "not shown", "cannot tell"} or None
        For publication bias and evidential value. "Not shown" does not mean absent.
    reason : str
        A label for the rule that gave the answer, as listed under Notes.
    intervals : Intervals
        Those that the answer rests on. There are none if it gives no range.
    notes : tuple of Note
        Their caveats.
    synthetic : bool
        Whether the data are simulated.

    Notes
    -----
    For publication bias, the first two reasons mean "shown", the next two "not shown", and the
    others "cannot tell":

    - ``jump``: the interval for the jump at significance lies above 1.
    - ``missing-results``: only the paper's interval for ω lies above 1.
    - ``no-jump``: the interval for the jump includes 1 and ends below 10, from at least 20 results.
    - ``few-missing-results``: we cannot look for a jump, but the paper's interval ends below 10.
    - ``irregular``: one jump does not explain the data, as with selection at p < 0.10.
    - ``under-represented``: results drop at significance, which gradual selection can cause.
    - ``too-few-results``, ``too-few-studies``, ``coarse-rounding``: for this cause, a tenfold bias
      is not ruled out.
    - ``jump-unavailable``: we cannot look for a jump, and the paper's interval is too wide.
    - ``significant-only``: the data may list only significant results by design.

    For evidential value, the first reason means "shown", the next two "not shown", and the last
    "cannot tell":

    - ``stronger-than-noise``: the lower limit of the replication rate is at least 3%, where pure
      noise gives 2.5%.
    - ``like-noise``: that limit is lower.
    - ``weaker-than-noise``: the results bunch just past significance.
    - ``assumed``: an upper bound on ω, or a cutoff below 1.96, has assumed the answer.

    For replication and power:

    - ``estimated``: there is a useful range.
    - ``too-wide``: the range covers over half of the possible values.
    - ``bunched``: no class fits, because the results are weaker than noise.

    All questions but the first can also have the reason ``no-fit``, if no class fits for another
    cause, or ``contradicted``, if the data contradict the bounds on ω or the cutoff. If there are
    too few data to answer any question, all four have the reason ``too-little``.

    Examples
    --------
    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(0, 2.5, size=500)
    >>> found = seb.conclude(z).evidential_value
    >>> found.verdict, found.intervals[0].estimand
    ('shown', 'err')
    """

    question: str
    answer: str
    verdict: Verdict | None
    reason: str
    intervals: Intervals
    notes: tuple[Note, ...]
    synthetic: bool

    def __repr__(self) -> str:
        return with_caveats([_wrapped(self.question, self.answer)], self.notes, self.synthetic)


@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """What a literature shows, as the report states it. Print it to read it.

    Attributes
    ----------
    bias : Finding
        Whether there is publication bias. Its intervals are for ``"omega"``.
    evidential_value : Finding
        Whether the significant results are stronger than selection among null effects would give.
    replication, power : Finding
        With intervals for ``"err"`` and ``"edr"``.
    small_studies : SmallStudies or None
        Egger's test, for comparison only. It needs estimates and standard errors on one scale,
        from at least 10 studies.
    premise : str
        The assumptions that narrow the ranges, in a sentence. It is empty if there are none.
    small_print : str
        A few sentences that give the confidence level and the limits of the conclusion.
    notes : tuple of Note
        Caveats about the whole conclusion. Printing it shows those that are warnings.
    synthetic : bool
        Whether the data are simulated.

    Examples
    --------
    >>> import numpy as np
    >>> import selective_eb as seb
    >>> conclusion = seb.conclude(np.random.default_rng(1).normal(0, 2.5, size=500))
    >>> conclusion.bias.verdict, conclusion.small_studies
    ('not shown', None)
    """

    bias: Finding
    evidential_value: Finding
    replication: Finding
    power: Finding
    small_studies: SmallStudies | None
    premise: str
    small_print: str
    notes: tuple[Note, ...]
    synthetic: bool

    def __repr__(self) -> str:
        blocks = [_wrapped(question, answer) for question, answer in answers(self).items()]
        blocks = [textwrap.fill(self.premise, 88), *blocks, textwrap.fill(self.small_print, 88)]
        return with_caveats(filter(None, blocks), self.notes, self.synthetic)


def findings(conclusion: Conclusion) -> dict[str, Finding]:
    """Return the four findings by name, in the order in which they are read."""
    return {name: each for name, each in vars(conclusion).items() if isinstance(each, Finding)}


def answers(conclusion: Conclusion) -> dict[str, str]:
    """Return each answer by its question. Findings that share a question appear once."""
    return {each.question: each.answer for each in findings(conclusion).values()}


def _wrapped(question: str, answer: str) -> str:
    return f"{question}\n{textwrap.indent(textwrap.fill(answer, 86, break_on_hyphens=False), '  ')}"
