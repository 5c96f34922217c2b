"""The results that the report shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from selective_eb.analysis import Analysis
from selective_eb.fits import GoodnessOfFit, ZCurve
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note
from selective_eb.results import TrueEffect
from selective_eb_reader.account import Corpus
from selective_eb_tools.output.records import Record, answered, notes_of
from selective_eb_tools.output.words import widest
from selective_eb_tools.report.bias import Bias
from selective_eb_tools.summaries.answers import default_class
from selective_eb_tools.summaries.settings import Settings

STRICT_CUTOFF = 2.58  # p = 0.01, beyond which p-hacking does less harm
_OTHER_CUTOFFS = (SIGNIFICANT, 2.1, 2.24, STRICT_CUTOFF, 3.0)


@dataclass
class Findings:
    """The results for one corpus."""

    corpus: Corpus
    settings: Settings
    analyses: Mapping[str, Analysis]  # by prior class
    name: str = ""
    command: str = ""
    carry_over: float | None = None  # if the user gives one
    as_written: Corpus | None = None  # the numbers as they stand, if `corpus` allows for rounding

    # The opening, from `summarize` and `add_figure_rows`
    fits: dict[str, GoodnessOfFit] = field(default_factory=dict)
    fitting: list[str] = field(default_factory=list)  # the classes that give intervals
    headlines: list[Record] = field(default_factory=list)
    omega_refusal: str = ""
    bias: Bias | None = None  # unless the file may list only significant results
    shorter_err: Sequence[Record] = ()  # by AMARI; `investigate` adds the other classes
    advice: dict[str, str] = field(default_factory=dict)  # for each rejected class
    missing: tuple[float, float] | None = None  # results for each published one
    fewest_run: list[float] = field(default_factory=list)  # the band's lower edge, below the cutoff
    pairs: list[Record] = field(default_factory=list)  # the comparison of the groups
    trend: list[Record] = field(default_factory=list)  # of later with earlier results
    not_compared: list[str] = field(default_factory=list)  # the reasons

    # The rest, from `investigate`. The first use of a sequence may wait for another process.
    panels: Sequence[Record] = ()
    publication: Sequence[Record] = ()
    curves: Sequence[Record] = ()  # the rows of the panels, and further points
    by_cutoff: Sequence[Record] = ()
    by_selection_ratio: Sequence[Record] = ()
    by_omega_cap: Sequence[Record] = ()
    pooled: Sequence[Record] = ()  # for comparison, if rows were not pooled
    groups: Sequence[Record] = ()
    group_jumps: Sequence[Record] = ()
    periods: Sequence[Record] = ()
    ranges: Sequence[tuple[float, TrueEffect]] = ()  # at each z, under `box_prior`
    zcurve: Callable[[], ZCurve | str] | None = None  # gives the result, or why there is none

    @property
    def contradictions(self) -> list[Note]:
        """The rejections of the assumed bounds on ω, by classes that would fit without them."""
        return [note for note in notes_of(self.headlines) if note.kind == "bounds-rejected"]

    @property
    def answered_groups(self) -> bool:
        """Whether any group has an interval."""
        return bool(answered(self.groups))

    @property
    def lead_prior(self) -> str:
        """The class behind the headlines: of those that fit, the one that assumes least."""
        return widest(self.fitting or self.analyses)

    @property
    def narrower_prior(self) -> str | None:
        """The zero-centred class to show after `all`, unless the signs speak against it."""
        zero_centred = [prior for prior in self.fitting if prior in ZERO_CENTRED]
        if self.lead_prior != "all" or not zero_centred or self.corpus.scores.direction:
            return None
        return widest(zero_centred)

    @property
    def box_prior(self) -> str:
        """The class for the page's box and its details: that of `interpret`, if it fits."""
        default = default_class(self.corpus.scores)
        return default if default in self.fitting else self.lead_prior

    @property
    def strict_cutoff(self) -> float | None:
        """2.58 or the nearest bin edge, or None if the user's own cutoff is as strict."""
        cutoffs = cutoffs_to_try(self.corpus.scores, self.settings.selection)
        nearest = min(cutoffs, key=lambda cutoff: abs(cutoff - STRICT_CUTOFF))
        return nearest if nearest > self.settings.selection.cutoff else None

    @property
    def err(self) -> Record:
        """The replication rate that the conclusion gives."""
        shorter = (row for row in self.shorter_err if row["prior"] == self.lead_prior)
        return next(shorter, None) or self.lead("err")

    @property
    def further_rows(self) -> list[Record]:
        """The conclusion's rows that are by another method or class than the headlines."""
        rows = [*self.shorter_err, *([self.bias.jump, self.bias.paper] if self.bias else [])]
        return [row for row in rows if not any(row is other for other in self.headlines)]

    def lead(self, estimand: str, prior: str | None = None) -> Record:
        """Return a headline that is known to exist."""
        row = self.headline(estimand, prior)
        assert row is not None
        return row

    def headline(self, estimand: str, prior: str | None = None) -> Record | None:
        """Return an estimand's row under a class, by default the leading one."""
        rows = (r for r in self.headlines if r["estimand"] == estimand)
        return next((r for r in rows if r["prior"] in (None, prior or self.lead_prior)), None)


def showing_bias(rows: Sequence[Record]) -> list[str]:
    """Return the classes under which the whole interval for ω lies above 1."""
    return [row["prior"] for row in rows if row["estimand"] == "omega" and row["lower"] > 1]


def cutoffs_to_try(scores: Scores, own: Selection) -> list[float]:
    """Return the user's cutoff and others that leave some data. For a histogram they are edges."""
    others = scores.nearest_bin_edges(np.array(_OTHER_CUTOFFS))
    cutoffs = sorted({own.cutoff, *others[others < own.upper_cutoff].tolist()})
    return [cutoff for cutoff in cutoffs if Selection(cutoff, own.upper_cutoff).inside(scores).n]
