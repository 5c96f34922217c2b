"""Check one form of result against another that the table holds too.

A test statistic must match its p-value to 0.05 in z. Intervals and standard errors are allowed 0.3
plus 10%, as they often come from another test. A row that disagrees is used, and noted.

If most rows disagree, we ask which form is right. We only warn if the user chose the form, or if
the strong results differ by less than a factor of two. Two forms that differ by a constant factor
get a warning too. If that factor shows the limits to be at 80%, 90% or 99%, we ask for the level.
"""

import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.keywords import mention
from selective_eb.model.power import SIGNIFICANT
from selective_eb_reader import agreement, convert
from selective_eb_reader.forms.conversion import middle
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import READER_FLAGS, as_options

_FEWEST_FOR_A_FACTOR = 5  # rows
_TOO_OFTEN = 0.15  # share of rows in which a form may disagree, and still fill gaps
_EXACTLY_LINKED = {"coded tests", "test statistics", "p-values"}


def compare(first: Reading, other: Reading, by_flags: bool) -> bool:
    """Note the rows in which two forms disagree, and return whether `other` may fill gaps."""
    form, both = other.form, first.usable & other.usable
    if not both.any():
        return True
    factor = _constant_factor(first, other, both)
    if first.form == "intervals" and factor:
        _ask_for_level(first, other, factor)
    exact = {first.form, form} <= _EXACTLY_LINKED
    suspects = np.flatnonzero(both & agreement.apart(first.span, other.span, exact))
    ours, theirs = first.with_rounding(suspects), other.with_rounding(suspects)
    differ = np.zeros(len(both), dtype=bool)
    differ[suspects] = agreement.apart(ours, theirs, exact)
    first.remark(f"the {first.form} and the {form} disagree", differ)
    outcome = f"They disagree in {differ.sum():,}." if differ.any() else "They agree."
    first.note(f"Checked {both.sum():,} rows against the {form}: {other.described}. {outcome}")

    # A column of one-sided p-values differs throughout, but leaves the table in no doubt.
    is_far = agreement.apart(first.span, other.span)[suspects]
    unexplained = suspects[is_far & agreement.apart(ours, theirs, exact=True)]  # by rounding
    gross = int(agreement.contradict(ours, theirs).sum())
    informative = both & ~agreement.undecided(first.span, other.span)
    is_refuted = _is_most(gross, informative)
    if is_refuted or _is_most(len(unexplained), both):
        i = unexplained[0]
        finding = (
            f"the {first.form} ({first.described}) and the {form} ({other.described}) disagree "
            f"in {len(unexplained):,} of {both.sum():,} rows. In row "
            f"{next(iter(first.columns.values())).index[i]} they give |z| = "
            f"{first.least[i]:.2f} and {other.least[i]:.2f}"
        )
        if is_refuted and not by_flags:
            raise InputError(
                f"Which columns are right? As they stand, {finding}. Choose with "
                f"{_keywords(first)} or with {_keywords(other)}, and check `scale=` and "
                "`ci_level=`."
            )
        first.warn("columns-disagree", f"{finding}. To use the second, give {_keywords(other)}.")
    elif factor and both.sum() >= _FEWEST_FOR_A_FACTOR:
        first.warn(
            "columns-disagree",
            f"the {form} ({other.described}) give {factor:.2f} times the z of the {first.form} "
            f"({first.described}) in nearly every row, so one of the two is misread. To use the "
            f"{form}, give {_keywords(other)}.",
        )
        return False
    is_trusted = gross < max(agreement.FEWEST_IN_DOUBT, _TOO_OFTEN * informative.sum())
    if not (is_trusted or by_flags) and (only := int((other.usable & ~first.usable).sum())):
        first.note(f"The {form} disagree too often to stand in for {only:,} unusable rows.")
    return bool(is_trusted)


def _is_most(count: int, rows: Array) -> bool:
    return bool(count >= agreement.FEWEST_IN_DOUBT and count > rows.sum() / 2)


def _constant_factor(first: Reading, other: Reading, both: Array) -> float | None:
    """Return the factor by which the other form's z differs in nearly all rows, if there is one."""
    ours, theirs = middle(first.span), middle(other.span)
    is_clear = both & (ours > 0.5) & (other.most - other.least < 0.1 * theirs)
    factors = theirs[is_clear] / ours[is_clear]
    if len(factors) < 2:
        return None
    factor = float(np.median(factors))
    is_constant = (np.abs(factors / factor - 1) < 0.03).mean() > 0.8
    return factor if is_constant and abs(factor - 1) > 0.1 else None


def _ask_for_level(limits: Reading, other: Reading, factor: float) -> None:
    """Ask for the confidence level if another form shows that it is not 95%."""
    if "level" in limits.columns or limits.options.one_level:
        return
    if any(map(str.isdigit, limits.name("lower"))):
        return
    witness = "standard errors" if other.form == "estimates" else other.form
    for level in (80, 90, 99):
        if abs(SIGNIFICANT * factor / convert.critical_value(level / 100) - 1) < 0.03:
            raise InputError(
                f"At which level are the intervals? Going by the {witness} ({other.described}), it "
                f"is {level}%. Say so with `ci_level={level}`, or insist with `ci_level=95`."
            )


def _keywords(rows: Reading) -> str:
    named = as_options({role: rows.name(role) for role in rows.columns})
    options = {name: value for name, value in named.items() if name in READER_FLAGS}
    return mention(options) if options else "a copy of the file that holds only its coded columns"
