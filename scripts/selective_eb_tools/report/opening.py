"""What the report begins with, and the app shows at once: the conclusion and its figure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from selective_eb.analysis import Analysis
from selective_eb.attempts import intervals_or_empty
from selective_eb.conclusion.conclude import decide
from selective_eb.conclusion.evidence import Evidence, gather
from selective_eb.conclusion.results import Conclusion
from selective_eb.errors import InputError
from selective_eb.model.class_choice import class_for_one_result
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb.model.selection import Selection
from selective_eb.settings import Settings
from selective_eb_reader.account import Corpus
from selective_eb_reader.rows import errors_naming
from selective_eb_tools.comparison.result import Comparison
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.report.workers import Workspace
from selective_eb_tools.request import Request
from selective_eb_tools.wording.flags import as_file, command_line


@dataclass(frozen=True)
class Compared:
    """The comparisons of groups or of years that the user asked for, or why there are none."""

    pairs: tuple[Comparison, ...] = ()
    refusal: str = ""


@dataclass(frozen=True, kw_only=True)
class Opening:
    """The conclusion on one corpus, with all that is needed to show it."""

    request: Request
    corpus: Corpus
    remedies: Remedies
    analyses: Mapping[str, Analysis]  # by prior class
    evidence: Evidence
    conclusion: Conclusion
    least_density: tuple[float, ...]  # of all results that were run, if that alone shows bias
    groups: Compared
    trend: Compared

    @property
    def settings(self) -> Settings:
        """The assumptions, the method and the level."""
        return self.request.settings

    @property
    def name(self) -> str:
        """The source without its folders, since the page is meant to be sent on."""
        return Path(str(self.request.source)).name

    @property
    def command(self) -> str:
        """The command that gives this report."""
        return command_line(["report", as_file(self.name), *self.request.words(), "-o", "report"])

    @property
    def rejected(self) -> list[str]:
        """The classes that give no intervals, unless that is because the results bunch."""
        fitting = self.evidence.fitting
        if self.evidence.is_weaker_than_noise and not fitting:
            return []
        return [prior for prior in self.analyses if prior not in fitting]

    @property
    def one_result_prior(self) -> str:
        """The class for the page's details: that of `interpret` and `shrink`, if it fits."""
        default = class_for_one_result(self.corpus.scores)
        return default if default in self.evidence.fitting else self.evidence.lead_prior


def workspace_for(request: Request, corpus: Corpus) -> Workspace:
    """Set up an analysis under each class of the report."""
    return Workspace(corpus.scores, request.settings, request.analyses(corpus, PAPER_CLASSES))


def open_report(request: Request, corpus: Corpus, remedies: Remedies, work: Workspace) -> Opening:
    """Work out the conclusion, and any comparisons."""
    analyses, settings = work.analyses, work.settings
    with errors_naming(corpus.source):
        evidence = gather(corpus, analyses, settings)
    has_trend = corpus.usable_rows and corpus.usable_rows.trend
    return Opening(
        request=request,
        corpus=corpus,
        remedies=remedies,
        analyses=analyses,
        evidence=evidence,
        conclusion=decide(evidence),
        least_density=_least_density(evidence),
        groups=_compared(between_groups, corpus, settings) if corpus.groups else Compared(),
        trend=_compared(over_time, corpus, settings) if has_trend else Compared(),
    )


def _compared(
    comparison: Callable[[Corpus, Selection, float], list[Comparison]],
    corpus: Corpus,
    settings: Settings,
) -> Compared:
    """Run a comparison. If it is impossible, the rest of the report still stands."""
    try:
        return Compared(tuple(comparison(corpus, settings.selection, settings.level)))
    except InputError as refusal:
        return Compared(refusal=str(refusal))


def _least_density(evidence: Evidence) -> tuple[float, ...]:
    if not (evidence.bias and evidence.bias.rests_on_cutoff):
        return ()
    floc = replace(evidence.settings, method="floc").assuming(omega=None)  # as for ω itself
    analysis = floc.analysis(evidence.scores, "all")
    below = floc.selection.points_below()
    band = intervals_or_empty(analysis, floc, "normalized-density", below, estimate=False)
    return tuple(interval.lower for interval in band)
