"""The intervals and tests that a conclusion rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from selective_eb.analysis import Analysis, Data
from selective_eb.attempts import Wanted, attempt, attempt_on, intervals_or_empty, unavailable
from selective_eb.baselines.egger import SmallStudies, egger, without_most_precise
from selective_eb.errors import InputError, SolverError
from selective_eb.keywords import mention
from selective_eb.methods.band import empirical_band
from selective_eb.methods.extensions.bunching import is_weaker_than_noise
from selective_eb.methods.extensions.diagnostics import is_significant_only
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.class_choice import widest
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import HasRows, Scores, as_written
from selective_eb.model.selection import Selection, truncate
from selective_eb.notes import Note, has_kind
from selective_eb.results import Interval, all_notes, answered
from selective_eb.settings import Settings
from selective_eb.summary import HEADLINE_POINTS

STRICT_CUTOFF = 2.58  # p = 0.01, beyond which p-hacking does less harm
# AMARI's coverage is asymptotic, and these are the smallest samples in which it was measured.
_RESULTS_FOR_AMARI, _STUDIES_FOR_AMARI = 10, 30
_EDR: Wanted = {"edr": [None]}
_ERR: Wanted = {"err": [None]}
_OMEGA: Wanted = {"omega": [None]}


@dataclass(frozen=True)
class Bias:
    """Two intervals for ω under the class `all`, either of which may be empty."""

    jump: Interval  # by the method step
    paper: Interval  # by the paper's F-localization
    jump_analysis: Analysis | None  # which can draw the jump, if it has an interval

    @property
    def usable(self) -> list[Interval]:
        """The intervals that have endpoints and echo no assumption, with the jump's first."""
        both = answered([self.jump, self.paper])
        return [each for each in both if not has_kind(each.notes, "circular")]

    @property
    def showing(self) -> list[Interval]:
        """Those of them that lie above 1, and so show publication bias."""
        return [each for each in self.usable if each.lower > 1]

    @property
    def rests_on_cutoff(self) -> bool:
        """Whether the paper's interval alone shows bias. The jump does not use the cutoff."""
        return self.showing == [self.paper]


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The power and the replication rate, under the widest class that fits."""

    edr: Interval
    err: Interval
    near_zero: Interval | None  # the EDR if most effects are near zero, unless the signs deny it


@dataclass(frozen=True, kw_only=True)
class Retest:
    """The main intervals by class, with the user's cutoff and with one beyond most p-hacking."""

    cutoff: float
    own: Mapping[str, Sequence[Interval]]
    strict: Mapping[str, Sequence[Interval]]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """All that the rules look at."""

    scores: Scores
    settings: Settings
    doubts: tuple[Note, ...]  # from reading the data
    edr: Mapping[str, Interval]  # under each class; it is empty if the class does not fit
    bias: Bias | None  # unless the data may list only significant results
    is_weaker_than_noise: bool
    small_studies: SmallStudies | None
    small_studies_trimmed: SmallStudies | None  # without the most precise 1% of the rows
    rates: Rates | None = None  # unless no class fits, or an assumption is refuted
    retest: Retest | None = None

    @property
    def fitting(self) -> list[str]:
        """The classes that give intervals."""
        return [str(interval.prior) for interval in answered(self.edr.values())]

    @property
    def lead_prior(self) -> str:
        """Of the classes that fit, the one that assumes least."""
        return widest(self.fitting or self.edr)

    @property
    def contradictions(self) -> list[Note]:
        """The notes which say that the data refute an assumed limit on publication bias."""
        refuting = ("contradicted", "bounds-rejected")
        return [note for note in all_notes([self.edr[self.lead_prior]]) if note.kind in refuting]


def gather(z: Data, analyses: Mapping[str, Analysis], settings: Settings) -> Evidence:
    """Compute the evidence. `analyses` holds one of `z` for each class, with these settings."""
    scores = next(iter(analyses.values())).scores
    table = z if isinstance(z, HasRows) else None
    doubts = tuple(note for note in (table.notes if table else scores.warnings) if note.is_warning)
    estimates = table.estimates if table else None
    looks_rounded = has_kind(doubts, "looks-rounded")
    is_weak = _is_weaker_than_noise(scores, settings, looks_rounded)
    if not is_weak:
        truncate(scores, settings.selection)  # raises InputError if no result can be used
    for analysis in analyses.values():
        analysis.reset()  # so that no digit depends on earlier calls

    evidence = Evidence(
        scores=scores,
        settings=settings,
        doubts=doubts,
        edr={prior: _edr(analysis, prior, settings) for prior, analysis in analyses.items()},
        bias=None,
        is_weaker_than_noise=is_weak,
        small_studies=egger(estimates, scores.synthetic) if estimates else None,
        small_studies_trimmed=egger(without_most_precise(estimates)) if estimates else None,
    )
    if not is_significant_only(scores):
        bias = weigh_bias(scores, as_written(z) or scores, settings, analyses.get("all"))
        evidence = replace(evidence, bias=bias)
    if not evidence.fitting or evidence.contradictions:
        return evidence
    rates = _rates(evidence, analyses[evidence.lead_prior], looks_rounded)
    return replace(evidence, rates=rates, retest=_retest(evidence, rates, analyses))


def weigh_bias(
    scores: Scores, written: Scores, settings: Settings, under_all: Analysis | None = None
) -> Bias:
    """Compute both intervals for ω. `written` holds the results at face value."""
    floc, step = replace(settings, method="floc"), for_the_jump(settings)
    (paper,) = attempt(under_all or floc.analysis(scores, "all"), "all", floc, _OMEGA)
    analysis = step.analysis(written, "all")
    try:
        if options := settings.assumptions.hides_jump:
            named = mention(dict.fromkeys(options))
            raise InputError(f"We do not look for a jump at significance under {named}.")
        jump = analysis.interval("omega", method=step.method, level=step.level)
    except (InputError, SolverError) as refusal:
        (empty,) = unavailable(written, "all", step, _OMEGA, refusal)
        return Bias(empty, paper, None)
    return Bias(jump, paper, analysis)


def for_the_jump(settings: Settings) -> Settings:
    """Return the settings of the test for a jump, which assumes nothing about selection."""
    return Settings(Assumptions(), "step", settings.level)


def suits_amari(scores: Scores, settings: Settings, looks_rounded: bool) -> bool:
    """Decide whether AMARI may give the ERR. Only the kind of data enters, never a result."""
    if settings.method != "floc" or settings.assumptions.bounds_in_use:
        return False
    if not scores.is_exact or looks_rounded:
        return False
    used = settings.selection.inside(scores)
    if scores.is_clustered:
        return used.studies >= _STUDIES_FOR_AMARI
    return used.n >= _RESULTS_FOR_AMARI


def err_by_amari(analysis: Analysis, prior: str, settings: Settings) -> list[Interval]:
    """Return AMARI's interval for the ERR, or none if it fails. F-localization's then serves."""
    analysis.reset()
    try:
        return answered(attempt(analysis, prior, replace(settings, method="amari"), _ERR))
    except SolverError:
        return []


def _edr(analysis: Analysis, prior: str, settings: Settings) -> Interval:
    """Return the EDR's interval. A method that cannot use these data raises `InputError`."""
    if analysis.n == 0:  # which `gather` lets pass only if all results bunch below the cutoff
        return attempt(analysis, prior, settings, _EDR)[0]
    return intervals_or_empty(analysis, settings, "edr", [None])[0]


def _rates(evidence: Evidence, lead: Analysis, looks_rounded: bool) -> Rates:
    scores, settings, prior = evidence.scores, evidence.settings, evidence.lead_prior
    err = []
    if suits_amari(scores, settings, looks_rounded):
        err = err_by_amari(lead, prior, settings)
    err = err or attempt(lead, prior, settings, _ERR)
    zero_centred = [name for name in evidence.fitting if name in ZERO_CENTRED]
    near_zero = None
    if prior == "all" and zero_centred and not scores.direction:
        near_zero = evidence.edr[widest(zero_centred)]
    return Rates(edr=evidence.edr[prior], err=err[0], near_zero=near_zero)


def _retest(evidence: Evidence, rates: Rates, analyses: Mapping[str, Analysis]) -> Retest | None:
    """Repeat the analysis at 2.58 or the nearest bin edge, unless the cutoff is as strict."""
    scores, settings = evidence.scores, evidence.settings
    cutoff = float(scores.nearest_bin_edges(np.array([STRICT_CUTOFF]))[0])
    own = settings.selection
    if not own.cutoff < cutoff < own.upper_cutoff:
        return None
    if Selection(cutoff, own.upper_cutoff).inside(scores).n == 0:
        return None
    priors = [str(each.prior) for each in (rates.edr, rates.near_zero) if each]
    other, strict = settings.with_cutoff(cutoff), {}
    for prior in priors:
        wanted: Wanted = HEADLINE_POINTS
        if prior == "all" and evidence.bias and evidence.bias.rests_on_cutoff:
            wanted = {**wanted, **_OMEGA}
        strict[prior] = attempt_on(scores, prior, other, wanted, estimate=False)
    before = {p: attempt(analyses[p], p, settings, HEADLINE_POINTS, estimate=False) for p in priors}
    return Retest(cutoff=cutoff, own=before, strict=strict)


def _is_weaker_than_noise(scores: Scores, settings: Settings, looks_rounded: bool) -> bool:
    """Test for results that bunch just past the cutoff, or just past significance itself.

    Each test uses only one edge of a two-sided band, and so errs with a chance of at most α/2. The
    second is left out for numbers that look rounded, since a heap at 2 would pass for bunching.
    """
    cutoffs = {settings.selection.cutoff}
    if settings.selection.cutoff > SIGNIFICANT and not looks_rounded:
        cutoffs.add(SIGNIFICANT)
    for cutoff in cutoffs:
        assumed = settings.with_cutoff(cutoff).assumptions
        if assumed.selection.inside(scores).n > 0:
            band = empirical_band(truncate(scores, assumed.selection, assumed.lump_below))
            if is_weaker_than_noise(band, assumed, 1 - settings.level):
                return True
    return False
