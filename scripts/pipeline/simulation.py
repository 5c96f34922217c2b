"""One replicate of the coverage study (the paper's Supplement F.5)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.seeds import derived_seed
from selective_eb.analysis import Analysis
from selective_eb.arrays import Array, evenly_spaced
from selective_eb.attempts import intervals_or_empty
from selective_eb.baselines import bootstrap
from selective_eb.baselines.zcurve import em_fits
from selective_eb.estimands.catalogue import as_estimand, evaluate
from selective_eb.methods.registry import METHODS
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.priors import Dictionary, Prior
from selective_eb.model.scores import Scores
from selective_eb.model.tilting import tilted_class
from selective_eb.notes import has_kind
from selective_eb.settings import Settings
from selective_eb_tools.output.records import Record


@dataclass(frozen=True)
class Scenario:
    """The config's settings for one scenario, together with those that all share."""

    name: str
    truth: Mapping[str, Any]
    prior: str
    estimand: str
    methods: list[str]
    z_max: float
    z_step: float
    latent_studies: int
    resamples: int
    seed: int
    level: float
    solver: str
    cutoff: float
    upper_cutoff: float = np.inf
    pilot_alpha: float | None = None

    @property
    def true_prior(self) -> Prior:
        """The prior from which studies are drawn."""
        components = Dictionary.normals(self.truth["means"], self.truth["sds"])
        return Prior(components, self.truth["weights"])

    @property
    def points(self) -> list[float]:
        """The values of z at which the estimand is taken."""
        return evenly_spaced(0, self.z_max, self.z_step)

    @property
    def selection(self) -> dict[str, Any]:
        """The cutoffs, as keywords."""
        return {"cutoff": self.cutoff, "upper_cutoff": self.upper_cutoff}

    def true_value(self, at: float) -> float:
        """Return the estimand under the true prior."""
        return evaluate(self.true_prior, self.estimand, at, **self.selection)

    def draw(self, number: int) -> Array:
        """Draw the z-scores of all latent studies in one replicate."""
        rng = self._rng(number, "data")
        return self.true_prior.draw(self.latent_studies, rng) + rng.normal(size=self.latent_studies)

    def settings(self, method: str) -> Settings:
        """Return the settings for one method, on the paper's grid."""
        return Settings(
            Assumptions(**self.selection, grid="paper"), method, self.level, self.solver
        )

    def options(self, method: str) -> dict[str, Any]:
        """Return the settings that are options of this method."""
        return {name: getattr(self, name) for name in METHODS[method].options}

    def replicate(self, number: int) -> Iterator[Record]:
        """Yield each method's intervals. Each has its own generator, so none affects another."""
        analysis = self.settings("floc").analysis(Scores.exact(self.draw(number)), self.prior)
        for method in self.methods:
            ends = self._intervals(method, analysis, self._rng(number, method))
            for at, (lower, upper, kept_nothing) in zip(self.points, ends, strict=True):
                yield {
                    "scenario": self.name,
                    "replicate": number,
                    "method": method,
                    "at": at,
                    "lower": lower,
                    "upper": upper,
                    "kept_nothing": kept_nothing,
                }

    def _intervals(
        self, method: str, analysis: Analysis, rng: np.random.Generator
    ) -> list[tuple[float, float, bool]]:
        if method in METHODS:
            found = intervals_or_empty(
                analysis,
                self.settings(method),
                self.estimand,
                self.points,
                estimate=False,
                **self.options(method),
            )
            return [(i.lower, i.upper, has_kind(i.notes, "pilot-reported")) for i in found]
        if method == "bootstrap":
            found = analysis.bootstrap(
                self.estimand, self.points, level=self.level, resamples=self.resamples, rng=rng
            )
            return [(i.lower, i.upper, False) for i in found]
        tilted = tilted_class(self.prior, self.cutoff, self.upper_cutoff, "normal")
        fits = em_fits(tilted, analysis.scores, 0, self.resamples, rng)[0][1:]
        estimand = as_estimand(self.estimand)
        values = (estimand.transform(estimand.tilted_ratio(tilted, at)(fits)) for at in self.points)
        return [(*bootstrap.percentiles(refitted, self.level), False) for refitted in values]

    def _rng(self, number: int, purpose: str) -> np.random.Generator:
        return np.random.default_rng(derived_seed(self.seed, self.name, number, purpose))
