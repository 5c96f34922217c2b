"""The results that a sentence or an abstract reports, as z-scores and on their own scales."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from selective_eb.errors import InputError, require_choice
from selective_eb.keywords import mention
from selective_eb.notes import Note, issue_warnings
from selective_eb_reader.forms.conversion import FEW_DF
from selective_eb_reader.forms.statistics import SEVERAL_DF
from selective_eb_reader.options import SCALES
from selective_eb_reader.sentences import scanner
from selective_eb_reader.sentences.passage import Passage
from selective_eb_reader.sentences.statement import Effect, Statement
from selective_eb_reader.sentences.unread import with_unread
from selective_eb_reader.text import printable
from selective_eb_tools.one_result.outcomes import outcomes
from selective_eb_tools.one_result.units import with_units

ONE_RESULT = 250  # characters; a longer text is prose, in which doubtful results are skipped
ONLY_BOUNDED = "only a bound, where we need an exact value"
_EXAMPLES = (
    'A result looks like "HR 0.70 (95% CI 0.52 to 0.96)", "MD -1.5 (95% CI -2.6 to -0.4)", '
    '"t(28) = 2.4", "z = -2.2" or "p = 0.03".'
)
_ADVICE = (
    "If one of these compares two groups, type it on its own, with the name of its measure. For a "
    f"bound, look in the paper for the interval or the exact value. {_EXAMPLES}"
)


class Reported(NamedTuple):
    """One result as a text reports it.

    Attributes
    ----------
    text : str
        The words that state it.
    z : float
        Its z-score, which is positive if the text gives no sign.
    se : float or None
        Its standard error, if the text implies one. For a ratio, it is that of the logarithm, and
        for a correlation that of Fisher's z.
    is_ratio : bool
        Whether the result is a ratio, so that no effect is at 1.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.parse("z = 2.5")
    [Reported(text='z = 2.5', z=2.5, se=None, is_ratio=False)]
    """

    text: str
    z: float
    se: float | None
    is_ratio: bool

    def effect(self, mu: float) -> float:
        """Convert a value on the scale of z to the scale on which this result was reported.

        Parameters
        ----------
        mu : float
            An effect in units of the standard error, such as an end of `Analysis.true_effect`.

        Returns
        -------
        float

        Raises
        ------
        InputError
            If the result has no scale of its own, as for a p-value alone.

        Examples
        --------
        >>> (result,) = parse("HR 0.70 (95% CI 0.52 to 0.96)")
        >>> round(result.effect(result.z + 1.96), 2), result.effect(0)
        (0.96, 1.0)
        """
        if self.se is None:
            raise InputError(
                f"{self.text!r} has no standard error, so its only scale is that of z."
            )
        if self.is_ratio:
            return math.exp(min(mu * self.se, 700))  # larger values would overflow
        return mu * self.se


class ReportedCorrelation(Reported):
    """A correlation, whose `se` is that of Fisher's z."""

    def effect(self, mu: float) -> float:
        """Convert a value on the scale of z to a correlation."""
        return math.tanh(super().effect(mu))


def parse(text: str, *, scale: str | None = None) -> list[Reported]:
    """Find the results in a sentence or an abstract, as ``selective-eb interpret`` does.

    Parameters
    ----------
    text : str
        Intervals, estimates with standard errors, test statistics or exact p-values, in words.
    scale : {"ratio", "difference"}, optional
        The scale of a result that names no measure.

    Returns
    -------
    list of Reported
        In the order of the text.

    Raises
    ------
    InputError
        If no result can be read. The message quotes whatever was skipped.

    Warns
    -----
    SelectiveEBWarning
        If a result is skipped or in doubt.

    Examples
    --------
    >>> import selective_eb as seb
    >>> (result,) = seb.parse("HR 0.70 (95% CI 0.52 to 0.96)")
    >>> round(result.z, 2), result.is_ratio
    (-2.22, True)
    """
    if scale is not None:
        require_choice("value for `scale=`", scale, SCALES)
    statements, results = statements_in(text, scale), []
    notes = skipped_notes((one.quote, one.skipped) for one in statements if one.skipped)
    for statement in filter(_is_exact, statements):
        assert statement.z is not None
        results.append(reported(statement.quote, statement.z, statement.effect))
        for doubt in doubts_about(statement):
            notes.append(Note.warning("doubtful-result", f"{statement.quote!r}: {doubt}."))
    issue_warnings(notes)
    return results


def reported(text: str, z: float, effect: Effect | None) -> Reported:
    """Combine a z-score with the reader's account of its scale."""
    if effect is None:
        return Reported(text, z, se=None, is_ratio=False)
    kind = ReportedCorrelation if effect.is_correlation else Reported
    return kind(text, z, se=effect.se, is_ratio=effect.is_ratio)


def doubts_about(statement: Statement) -> list[str]:
    """Return the reasons why a result's z-score may mislead."""
    doubts = list(statement.doubts)
    if statement.several_df:
        doubts.append(SEVERAL_DF)
    if statement.few_df:
        doubts.append(FEW_DF)
    return doubts


def statements_in(text: str, scale: str | None, scale_option: str = "scale") -> list[Statement]:
    """Return all statements in a text, of which at least one is an exact result.

    The others say why they are skipped. Messages say that `scale_option` sets the scale.
    """

    def worded(reason: str) -> str:
        return reason.replace(mention({"scale": None}), mention({scale_option: None}))

    passage = Passage(text, prose=True, rounding=False, scale=scale, decimal=None)
    statements, refusal = scanner.scan(text, scale=scale).statements, ""
    if _may_be_one_result(passage, statements):
        try:
            statements = with_unread(passage, _with_single_result(text, scale, statements))
        except InputError as error:
            refusal = worded(str(error))
    for statement in statements:
        if not _is_exact(statement):
            statement.skipped = worded(statement.skipped) or ONLY_BOUNDED
    if not any(map(_is_exact, statements)):
        raise InputError(_nothing_to_answer(passage, statements, refusal))
    return with_units(text, statements)


def _may_be_one_result(passage: Passage, statements: list[Statement]) -> bool:
    if len(passage.text) > ONE_RESULT or "\n" in passage.text:
        return False
    return len(statements) == 1 or not any(map(_is_exact, statements))


def _nothing_to_answer(passage: Passage, skipped: list[Statement], refusal: str) -> str:
    """Quote each statement with the reason why it gets no answer, and say what would help."""
    text = passage.cased
    quoted = repr(text) if len(text) <= 100 else f"{text[:100]!r}…"
    if not skipped:
        reason = refusal or "no test statistic, confidence interval or p-value found"
        return f"Cannot read {quoted}: {reason}. {_EXAMPLES}"
    reason = "it has no result that we can answer for"
    if refusal and len(skipped) == 1:  # several statements each have their reason below
        reason = refusal
    lines = [
        "- " + skipped_line(label, one.quote, one.skipped)
        for one, label in zip(skipped, outcomes(passage, skipped), strict=True)
    ]
    return "\n".join([f"Cannot read {quoted}: {reason}. We skipped:", *lines, _ADVICE])


def skipped_line(label: str, quote: str, reason: str) -> str:
    """Quote words that get no answer, after their outcome if it is known."""
    heading = f"{label}: " if label else ""
    return printable(f"{heading}“{quote}”. Why: {reason}.")


def _is_exact(statement: Statement) -> bool:
    return not statement.skipped and statement.z is not None


def _with_single_result(text: str, scale: str | None, found: list[Statement]) -> list[Statement]:
    """Read a short text as one result, which is more lenient, in place of what it overlaps."""
    single = scanner.parse(text, scale=scale)
    if single.z is None:
        raise InputError(f"it gives {ONLY_BOUNDED}")
    if single.kind == "interval" and sum(one.kind == "interval" for one in found) > 1:
        return found  # such as the values of two arms, of which neither may be picked
    start, end = single.quoted
    others = [one for one in found if one.quoted[1] <= start or end <= one.quoted[0]]
    return sorted([single, *others], key=lambda statement: statement.start)


def skipped_notes(skipped: Iterable[tuple[str, str]]) -> list[Note]:
    """Quote what gets no answer. Each item holds the words and the reason."""
    listed = "; ".join(f"“{printable(words)}” ({reason})" for words, reason in skipped)
    return [Note("skipped", f"Skipped: {listed}.", is_warning=True)] if listed else []
