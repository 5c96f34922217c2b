"""The forms that a result can take in a table, and the reader of each."""

from collections.abc import Callable
from dataclasses import dataclass

from selective_eb_reader.meaning import arms, coded, direct, errors, limits
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import CELLS, EVENTS, MEANS, SIZES


@dataclass(frozen=True)
class Form:
    """One way of reporting a result, and the function that fills in a `Reading` of it."""

    read: Callable[[Reading], None]
    roles: list[tuple[str, ...]]  # the sets of columns that can make it
    extras: tuple[str, ...] = ()  # columns that qualify it
    may_replace: bool = True  # another form whose numbers are rounded far more coarsely


STANDARDIZED = "standardized differences"
MEANS_WITH_ERRORS = "means with standard errors"  # in a table that has columns of SDs too
BARE_T = "t statistics without df"  # they can check another form, but give no result
# Earlier forms lose less.
FORMS = {
    "bins": Form(direct.bins, [("count", "lower", "upper")]),
    "z-scores": Form(direct.z_scores, [("z",)]),
    "coded tests": Form(coded.coded_tests, [("test", "value")], ("df", "df1", "df2", "relation")),
    "intervals": Form(limits.intervals, [("lower", "upper")], ("level", "sides", "measure", "df")),
    "estimates": Form(
        errors.estimates,
        [("estimate", "se"), ("estimate", "variance")],
        ("measure", "spread", "df"),
    ),
    "test statistics": Form(
        coded.test_statistics, [("t", "df"), ("f", "df1", "df2"), ("chi2", "df")]
    ),
    "correlations": Form(coded.correlations, [("r", "n")], ("measure",)),
    "statistics": Form(direct.statistics, [("statistic",)]),
    "p-values": Form(direct.p_values, [("p",)], ("truncated", "tails", "hypothesis")),
    # A table's own estimates may be adjusted, so these never replace them.
    "means": Form(arms.means, [MEANS], ("spread",), may_replace=False),
    MEANS_WITH_ERRORS: Form(arms.means, [], may_replace=False),
    "events": Form(arms.events, [EVENTS, CELLS], may_replace=False),
    STANDARDIZED: Form(arms.standardized, [("d", *SIZES)], ("measure",), may_replace=False),
    BARE_T: Form(direct.bare_t, [("t",), ("value",)], may_replace=False),
}
ROLES = {role for form in FORMS.values() for roles in form.roles for role in roles}
