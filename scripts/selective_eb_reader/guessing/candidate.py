"""A set of columns that may hold the results, and the points that count as evidence for it."""

from dataclasses import dataclass

from selective_eb_reader.checks.columns import Column

# A reading needs ENOUGH points, and a lead of CLEAR over any rival.
ENOUGH, CLEAR = 3.0, 2.5
USUAL = 4.0  # for the usual names of most forms
OFFERED = 1.5  # too few to be taken unless other columns agree
CONFIRMED = 6.0  # added if other columns give the same z-scores
ODD = -4.0  # added if the values do not suit their roles


@dataclass(eq=False)
class Candidate:
    """A set of columns that may hold the results in one form, with the evidence for it."""

    form: str
    columns: dict[str, Column]  # by role
    points: float
    is_usual: bool = False  # all its names are, and its values suit them
    is_confirmed: bool = False
    is_fallback: bool = False  # found by structure, for tables that names do not settle
    caveat: str = ""  # what it takes for granted, for an offer

    @property
    def score(self) -> float:
        """The points, with a bonus if other columns confirm the z-scores."""
        return self.points + CONFIRMED if self.is_confirmed else self.points

    @property
    def names(self) -> str:
        """The headings of its columns, for a message."""
        return " and ".join(repr(column.name) for column in self.columns.values())

    def shares_a_column(self, other: "Candidate") -> bool:
        """Return whether the two candidates use a common column."""
        return any(column in other.columns.values() for column in self.columns.values())
