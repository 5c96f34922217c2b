"""The forms that a result can take in a table, and the reader of each."""

from collections.abc import Callable
from dataclasses import dataclass

from selective_eb_reader.meaning import arms, coded, direct, errors, limits
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import CELLS, EVENTS, MEANS, SIZES


@dataclass(frozen=True)
class Form:
    """One way of reporting a result, and the function that converts it to |z|."""

    read: Callable[[Reading], None]
    roles: list[tuple[str, ...]]  # the sets of columns that can make it
    extras: tuple[str, ...] = ()  # columns that qualify it
    fills_gaps: bool = True


STANDARDIZED = "standardized differences"
BARE_T = "t statistics without df"  # they can check another form, but give no result
# Earlier forms lose less.
FORMS = {
    "bins": Form(direct.bins, [("count", "lower", "upper")]),
    "z-scores": Form(direct.z_scores, [("z",)]),
    "coded tests": Form(coded.coded_tests, [("test", "value")], ("df", "df1", "df2", "relation")),
    "intervals": Form(limits.intervals, [("lower", "upper")], ("level", "sides", "measure")),
    "estimates": Form(
        errors.estimates, [("estimate", "se"), ("estimate", "variance")], ("measure",)
    ),
    "test statistics": Form(
        coded.test_statistics, [("t", "df"), ("f", "df1", "df2"), ("chi2", "df")]
    ),
    "correlations": Form(coded.correlations, [("r", "n")]),
    "statistics": Form(direct.statistics, [("statistic",)]),
    "p-values": Form(direct.p_values, [("p",)], ("truncated", "tails", "hypothesis")),
    # A table that has estimates too leaves them out for a reason, such as no events.
    "means": Form(arms.means, [MEANS], fills_gaps=False),
    "events": Form(arms.events, [EVENTS, CELLS], fills_gaps=False),
    STANDARDIZED: Form(arms.standardized, [("d", *SIZES)], fills_gaps=False),
    BARE_T: Form(direct.bare_t, [("t",), ("value",)], fills_gaps=False),
}
ROLES = {role for form in FORMS.values() for roles in form.roles for role in roles}
