"""What each form's function returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from selective_eb.arrays import Array
from selective_eb_reader.convert import Span
from selective_eb_reader.sentences.statement import ENOUGH_DF

FEW_DF = f"fewer than {ENOUGH_DF} degrees of freedom"


class Effects(NamedTuple):
    """Each row's estimate in its own unit. For a ratio, `se` is that of the logarithm."""

    estimate: Array
    se: Array
    is_ratio: Array

    @staticmethod
    def of_t(difference: Array, se: Array, z: Span) -> "Effects":
        """Give each difference the error that turns its z back into it, as z is smaller than t."""
        se = np.where(z[0] > 1e-6, np.abs(difference) / z[0], se)
        return Effects(difference, se, np.zeros(len(se), dtype=bool))


@dataclass(frozen=True, eq=False)
class Conversion:
    """The |z| of each row, with its sign and with what limits the formula.

    Attributes
    ----------
    z : pair of numpy.ndarray
        The least and the most that |z| can be.
    is_negative, has_sign : numpy.ndarray
        The direction of each result. F and χ² have none.
    unusable : dict
        The rows for which the formula is not defined, by reason. The first reason that applies
        counts.
    remarks : dict
        Likewise, the rows for which it is only approximate.
    effects : Effects or None
        The estimates, if the form has any.
    """

    z: Span
    is_negative: Array
    has_sign: Array | bool = True
    unusable: Mapping[str, Array] = field(default_factory=dict)
    remarks: Mapping[str, Array] = field(default_factory=dict)
    effects: Effects | None = None


def middle(span: Span) -> Array:
    """Return the midpoint of each span."""
    least, most = span
    return least if least is most else (least + most) / 2
