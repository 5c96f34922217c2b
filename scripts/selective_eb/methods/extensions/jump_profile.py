"""ω from the jump in the density of |z| at significance. It has no theorem; coverage is measured.

A mixture of unit normals is smooth, so a jump at 1.96 must come from selection or p-hacking. Let
publication be ω times as likely from 1.96 on as below it, as in Hedges's step-function model. Under
component j, a published result then falls in bin i with a probability proportional to

    Pⱼ(bin i and |Z| < 1.96) + ω·Pⱼ(bin i and |Z| ≥ 1.96).

This is the paper's tilting, with a weight in place of the selection set. So for a fixed ω the best
fit is an NPMLE. With ℓ(ω) its log-likelihood, the interval spans the values for which
2·(max ℓ − ℓ(ω)) is at most the quantile of χ² with one degree of freedom.

With several rows per study, that threshold becomes the design effect times the squared quantile of
Student's t. A row's score is the centred change in the log probability of its bin, from log ω̂ −
0.25 to log ω̂ + 0.25. The design effect is the sum of the squared study totals of the scores,
divided by the sum of the squared scores, times (df + 1) / df, and at least 1. If m are the studies'
weights, df = (Σm)² / Σm² − 1.

Coarse rounding heaps results on a few values, which can look like a jump. If the largest heap near
significance holds h bins' worth of results, and h is at least 0.75, each endpoint is moved out by a
factor of 1 + h / 2. That allowance comes from simulations, and is not a bound.

The model does not fit if the deviance of the best fit, divided by the design effect, exceeds the
99.9% quantile of χ² with one degree of freedom fewer than there are bins.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtri, stdtrit

from selective_eb.arrays import Array
from selective_eb.methods.endpoints import Endpoints, SampleSize
from selective_eb.methods.extensions.step_bins import StepBins
from selective_eb.methods.omega import require_both_sides
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.priors import Dictionary
from selective_eb.model.sampling import MODELS
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb.solvers.backend import Backend

_MODEL = MODELS["normal"]
# The profile may have several peaks, so log ω is scanned first. Beyond the scan it is unbounded.
_SCAN = (0, 0.5, 1, 2, 3, 5, 9, -0.5, -1, -2, -3, -5, -9)
_PRECISION = 1e-3  # of log ω
_SCORE_STEP = 0.25  # of log ω, on each side of the estimate
_MISFIT_ALPHA = 0.001
_COARSE_HEAP = 0.75  # bins wide; narrower heaps moved ω little in simulations

_MEANING = Note(
    "no-theorem",
    "Measuring publication bias (ω) from the jump at significance is an addition of "
    "selective-eb. Its coverage was checked in simulations, and is not proved. P-hacking can "
    "cause a jump too. The measure is nearly blind to selection that sets in gradually or at "
    "another threshold, so no jump does not mean no bias.",
)
_MISFIT = Note.warning(
    "step-misfit",
    "even with a jump at significance, no distribution of true effects explains the shape of these "
    "z-scores. The size of the jump can then be wrong, and it rules nothing out. The usual causes "
    "are coarse rounding, p-hacking, and selection at other thresholds, such as p < 0.10.",
)


class StepFit(NamedTuple):
    """The best fit at one ω: its tilted weights, the bins' probabilities and its log-likelihood."""

    weights: Array
    probabilities: Array
    log_likelihood: float


class JumpProfile:
    """The profile likelihood of ω, from all the published results."""

    def __init__(self, published: Scores, dictionary: Dictionary) -> None:
        require_both_sides(published, "look for a jump at significance")
        self.published, self.bins = published, StepBins.of(published)
        self.counts, self._scores, self._dictionary = self.bins.counts, self.bins.scores, dictionary
        edges = self.bins.edges[:, None]
        below, above = np.minimum(edges, SIGNIFICANT), np.maximum(edges, SIGNIFICANT)
        self._below = _MODEL.probability(dictionary, below[:-1], below[1:])
        self._above = _MODEL.probability(dictionary, above[:-1], above[1:])
        self._fits: dict[float, StepFit] = {}

    def interval(self, level: float) -> Endpoints:
        """Return the interval for ω. Either endpoint can be unbounded."""
        best = self.best_log_omega()
        effect, threshold = 1.0, ndtri((1 + level) / 2) ** 2
        if self._scores.is_clustered:
            effect, threshold = self._design_effect_and_threshold(best, level)
        lower, upper = (self._limit(best, threshold, side) for side in (-1, 1))
        notes = (_MEANING, *self.bins.notes)
        if (heap := self.bins.widest_heap()) >= _COARSE_HEAP:
            allowance = 1 + heap / 2
            lower, upper = lower / allowance, upper * allowance
            notes += (_coarse_rounding(allowance),)
        if self._misfits(best, effect):
            notes += (_MISFIT,)
        size = SampleSize(self._scores.n, self._scores.studies, self.counts.sum() / effect)
        is_bounded = min(_SCAN) < best < max(_SCAN)
        estimate = math.exp(best) if is_bounded else None
        return Endpoints(lower, upper, notes=notes, estimate=estimate, sample=size)

    def fit(self, log_omega: float) -> StepFit:
        """Return the NPMLE at one value of log ω, starting from the nearest that is known."""
        if log_omega not in self._fits:
            mass = self._below + math.exp(log_omega) * self._above
            likelihood, seen = mass / mass.sum(axis=0), self.counts > 0
            if self._fits:
                start = self._fits[min(self._fits, key=lambda x: abs(x - log_omega))].weights
                (weights,) = Backend().refit(likelihood[seen], self.counts[None, seen], start)
            else:
                weights = Backend().npmle(likelihood, self.counts)
            fitted = likelihood @ weights
            value = float(self.counts[seen] @ np.log(fitted[seen]))
            self._fits[log_omega] = StepFit(weights, fitted, value)
        return self._fits[log_omega]

    def density(self, log_omega: float, z: Array) -> Array:
        """Return the fitted density of the published |z|, at one value of log ω."""
        omega = math.exp(log_omega)
        weights = self.fit(log_omega).weights / (self._below + omega * self._above).sum(axis=0)
        before = np.exp(_MODEL.log_density(self._dictionary, z[:, None])) @ weights
        return np.where(z >= SIGNIFICANT, omega, 1) * before

    def best_log_omega(self) -> float:
        """Return the maximum likelihood estimate of log ω."""
        from scipy.optimize import minimize_scalar  # slow to load

        def loss(log_omega: float) -> float:
            return -self.fit(log_omega).log_likelihood

        scanned, ordered = min(_SCAN, key=loss), sorted(_SCAN)
        place = ordered.index(scanned)
        around = ordered[max(place - 1, 0)], ordered[min(place + 1, len(ordered) - 1)]
        tolerance = min(0.01, self._scores.n**-0.5)  # a small share of the standard error
        refined = minimize_scalar(loss, bounds=around, options={"xatol": tolerance}).x
        return float(min(scanned, refined, key=loss))

    def _limit(self, best: float, threshold: float, side: int) -> float:
        """Return the furthest ω on one side whose deviance is within the threshold."""
        from scipy.optimize import brentq

        def excess(log_omega: float) -> float:
            """Use the root of the deviance, which is nearly linear."""
            deviance = 2 * (self.fit(best).log_likelihood - self.fit(log_omega).log_likelihood)
            return math.sqrt(max(deviance, 0)) - math.sqrt(threshold)

        inward = sorted({*_SCAN, best}, key=lambda x: -side * x)
        first_kept = next(i for i, x in enumerate(inward) if excess(x) <= 0)
        if first_kept == 0:
            return math.exp(side * math.inf)
        root = brentq(excess, inward[first_kept - 1], inward[first_kept], xtol=_PRECISION)
        return math.exp(root + side * _PRECISION)

    def _design_effect_and_threshold(self, best: float, level: float) -> tuple[float, float]:
        """Allow for several rows of a study, by how much their scores for log ω add up."""
        weight, study = self._scores.weight, self._scores.study
        assert study is not None
        sizes = np.bincount(study, weight)
        df = sizes.sum() ** 2 / (sizes**2).sum() - 1
        if df < 1e-9:  # a single study
            return float(sizes.sum()), math.inf
        high, low = (self.fit(best + step).probabilities for step in (_SCORE_STEP, -_SCORE_STEP))
        score = np.log(high[self.bins.which] / low[self.bins.which])
        score -= np.average(score, weights=weight)
        ratio = (np.bincount(study, weight * score) ** 2).sum() / max(weight @ score**2, 1e-300)
        effect = max(float(ratio * (df + 1) / df), 1.0)
        return effect, effect * float(stdtrit(df, (1 + level) / 2)) ** 2

    def _misfits(self, best: float, design_effect: float) -> bool:
        """Compare the best fit with the bins' own shares. Counting every bin as free is lenient."""
        counts = self.counts[self.counts > 0]
        deviance = 2 * (counts @ np.log(counts / counts.sum()) - self.fit(best).log_likelihood)
        return bool(chdtrc(len(self.counts) - 1, deviance / design_effect) < _MISFIT_ALPHA)


def any_effects(published: Scores) -> Dictionary:
    """Return a few point masses, which serve as the class `all` in these wide bins.

    An effect between two points costs a deviance proportional to n·spacing⁴, which is kept small.
    """
    spacing = 0.1 * min(1, (1e4 / max(published.n, 1)) ** 0.25)
    return Dictionary.points(np.arange(0, 13, spacing))


def _coarse_rounding(allowance: float) -> Note:
    return Note.warning(
        "coarse-rounding",
        "many results near significance share one value. Such rounding can look like a jump, so "
        f"each end of the interval is widened by a factor of {allowance:,.1f}. Statistics with "
        "more digits would narrow it.",
    )
