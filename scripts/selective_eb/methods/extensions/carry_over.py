"""A rough guide to another team's repeat, in which a finding may not hold at all."""

import json
from pathlib import Path
from typing import NamedTuple

from selective_eb.estimands.extensions import with_carry_over
from selective_eb.notes import Note

TAKEN_AS_KNOWN = Note(
    "carry-over",
    "This is for another team's repeat, with the carry-over taken as known (our addition). The "
    "level does not cover an error in it.",
)


class CarryOver(NamedTuple):
    """The probability that a finding holds in another team's repeat, and is not null there.

    `CARRY_OVER` is the one that we measured on real repeats, none of them of a clinical trial. It
    describes those projects, and is no law.

    Attributes
    ----------
    estimate, lower, upper : float
        The probability, and the limits of its 95% confidence interval.
    pairs : int
        Number of originals with a repeat on which it was measured, or 0 if it is assumed.

    Examples
    --------
    >>> import selective_eb as seb
    >>> 0 < seb.CARRY_OVER.lower < seb.CARRY_OVER.estimate < seb.CARRY_OVER.upper < 1
    True
    """

    estimate: float
    lower: float
    upper: float
    pairs: int = 0

    def for_another_team(self, lower: float, upper: float) -> tuple[float, float]:
        """Convert the interval for an exact repeat's success into a range for another team's.

        This is our addition. The range is a rough guide, and no confidence interval.

        Parameters
        ----------
        lower, upper : float
            The endpoints of an interval for ``"replication"`` or ``"err"``.

        Returns
        -------
        tuple of float
            The least and the greatest probability of success, over the carry-over's own interval.

        Examples
        --------
        If half of all findings hold, a certain success becomes 0.5 + 0.5 · 0.025.

        >>> CarryOver(0.5, 0.5, 0.5).for_another_team(1, 1)
        (0.5125, 0.5125)
        """
        limits = self.lower, self.upper
        return (
            min(with_carry_over(limit, lower) for limit in limits),
            max(with_carry_over(limit, upper) for limit in limits),
        )


# The pipeline's target `validation` writes this file, and a test compares the two copies.
_MEASURED = json.loads(Path(__file__).with_name("carry-over.json").read_text(encoding="utf-8"))
CARRY_OVER = CarryOver(
    estimate=_MEASURED["carry_over"],
    lower=_MEASURED["carry_over_lower"],
    upper=_MEASURED["carry_over_upper"],
    pairs=_MEASURED["pairs"],
)
