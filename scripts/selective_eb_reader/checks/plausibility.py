"""Ask whether a reading's numbers can be right. This serves every reading, and every offer.

We warn of many |z| above 100, an absurd median |z|, codes for missing values, fractions of people,
estimates that lie far to one side of 0, and more copies of a result than rounding explains.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.notes import Note
from selective_eb_reader.cells import last_digit
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.studies import joint_codes

COUNTS = ("events1", "events2", "rest1", "rest2")
SIZES = ("n", "n1", "n2")

_USUAL_MEDIAN = (0.05, 30)  # of |z|
_ABSURD_Z, _MANY_ABSURD = 100, 0.05
_FAR_FROM_ZERO = 10  # for the median |z| of estimates that have one sign
_CODES_FOR_MISSING = (99, 999, 9999, 99999)  # with either sign
_MANY_REPEATED = 0.2  # of the distinct results


def has_absurd_median(z: Array) -> bool:
    """Return whether these are far too small or too large to be z-scores."""
    low, high = _USUAL_MEDIAN
    return len(z) >= 4 and not low < np.median(np.abs(z)) < high


def doubts(rows: Reading, studies: Sequence[pd.Series] = ()) -> list[Note]:
    """Warn of absurd z-scores or numbers, and of duplicated rows. `studies` label the rows."""
    if rows.count is not None:  # bins are no results
        return []
    texts = [*_on_z_scores(rows), *_on_codes(rows), *_on_counts(rows)]
    return [Note.warning("implausible", text) for text in texts] + _on_duplicates(rows, studies)


def _on_z_scores(rows: Reading) -> Iterator[str]:
    is_bounded = rows.usable & np.isfinite(rows.most)
    z, signs = rows.least[is_bounded], rows.sign[is_bounded]
    absurd = int((z > _ABSURD_Z).sum())
    if absurd >= max(_MANY_ABSURD * len(z), 2) or has_absurd_median(rows.most[is_bounded]):
        finding = f"{absurd:,} of {len(z):,} results have |z| above {_ABSURD_Z}"
        if not absurd:
            finding = f"the median |z| is {np.median(z):.3g}"
        yield (
            f"{finding}, which real results hardly do. Check that the right columns were read, and "
            "that none holds placeholders or another unit."
        )
    if rows.has_estimates and _are_far_to_one_side(z, signs):
        name = rows.name("estimate") or str(next(iter(rows.columns.values())).name)
        yield (
            f"most values of {name!r} are over ten standard errors from 0, on the same side. "
            "If they are the means or changes of single groups, they are not effect sizes."
        )


def _are_far_to_one_side(z: Array, signs: Array) -> bool:
    return bool(len(z) >= 10 and abs(signs.mean()) >= 0.9 and np.median(z) > _FAR_FROM_ZERO)


def _on_codes(rows: Reading) -> Iterator[str]:
    """Find a code for "missing", such as −999, that is far larger than its column's numbers."""
    for role in sorted(rows.values.keys() - {*COUNTS, *SIZES, "df", "df1", "df2"}):
        sizes = np.where(rows.usable & ~rows.from_other_form, np.abs(rows.values[role]), np.nan)
        is_code = np.isin(sizes, _CODES_FOR_MISSING)
        if not is_code.any():
            continue
        others = sizes[~is_code & np.isfinite(sizes)]
        if len(others) and sizes[is_code].min() > 5 * np.quantile(others, 0.99):
            column = rows.columns.get(role, next(iter(rows.columns.values())))
            yield (
                f"{column.name!r} holds {rows.values[role][is_code][0]:g}, first in row "
                f"{column.index[int(is_code.argmax())]}, and we took that as a number. If it "
                "stands for a missing value, empty those cells."
            )
            return


def _on_counts(rows: Reading) -> Iterator[str]:
    """Events are whole, but for added halves. Sizes may be split between arms, or be effective."""
    own = rows.usable & ~rows.from_other_form
    for role in sorted(rows.values.keys() & COUNTS):
        values = rows.values[role]
        if (is_fraction := own & (values % 0.5 != 0)).any():
            first = int(is_fraction.argmax())
            yield (
                f"{rows.name(role)!r} should count people, but holds {values[first]:g} in row "
                f"{rows.columns[role].index[first]}. If it holds shares, give counts. If a point "
                'marks thousands, use `decimal=","`.'
            )
            return
    for role in sorted(rows.values.keys() & SIZES):
        values = rows.values[role]
        is_fraction = own & (values % 0.5 != 0)
        if (is_fraction & (values < 5)).any() or is_fraction.sum() > own.sum() / 2:
            yield (
                f"{rows.name(role)!r} should be a number of people, but holds "
                f"{values[is_fraction].min():g}. Check the column. If a point marks thousands, use "
                '`decimal=","`.'
            )
            return


def _on_duplicates(rows: Reading, studies: Sequence[pd.Series]) -> list[Note]:
    """Warn if many results recur exactly, outside one study and more than rounding explains.

    If rounding makes two rows equal, it as often leaves them apart by one in the last digit. So the
    equal ones are compared with those neighbours.
    """
    z = rows.least[rows.usable]
    if len(pd.unique(z)) > (1 - _MANY_REPEATED / 2) * len(z):  # a quick look, for large tables
        return []
    if not rows.values:  # p-values and tests in words are too often rounded alike
        return []
    roles = list(rows.values)
    table = pd.DataFrame({role: values[rows.usable] for role, values in rows.values.items()})
    if studies:
        table = table.assign(study=joint_codes(studies)[rows.usable]).drop_duplicates()[roles]
    copies = table.value_counts()
    distinct = copies.index.to_frame(index=False)
    shifted = distinct.assign(
        **{roles[0]: distinct[roles[0]] + last_digit(distinct[roles[0]].to_numpy())}
    )
    neighbours = len(shifted.round(12).merge(distinct.round(12)))
    repeated = int((copies > 1).sum())
    if repeated < max(_MANY_REPEATED * len(distinct), 2 * neighbours, 5):
        return []
    text = (
        f"the {len(table):,} results hold only {len(distinct):,} different sets of numbers, more "
        "than rounding explains. Copies count as new evidence, and make the intervals too narrow. "
        "Remove them, or name the studies that they come from with `study=`."
    )
    return [Note.warning("duplicated-rows", text)]
