"""The least value of a ratio T over the weights whose deviance from the best fit is bounded.

The profile at T ≤ t is the NPMLE with one more row, (N − t·D)·w ≤ 0, so each Newton step is again a
non-negative least squares problem. Between steps t moves towards the threshold.

No end rests on that search. By Jensen's inequality, for any fit f the whole set lies in the
half-space Σ p·(L·w)/f ≥ exp((deviance(f) − threshold) / 2n), and one multiplier proves T ≥ t there.
"""

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.errors import SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solving.dinkelbach import End
from selective_eb.solving.polytope import peaks

_TOLERANCE, _WORST_TOLERANCE = 3e-4, 3e-2  # of the distance from the best fit's value to the end
_MAX_STEPS, _PATIENCE, _TRIES = 600, 40, 8
_ROUNDS, _NEW_COLUMNS, _FEW_COLUMNS = 4, 12, 70
_HEAVY = 1e4  # the weight of the extra row


class Profile:
    def __init__(self, likelihood: Array, counts: Array, best: Array) -> None:
        self._rows = likelihood / (likelihood @ best)[:, None]  # so that the best fit is all ones
        self._n, self._shares, self._best = counts.sum(), counts / counts.sum(), best
        self._roots = np.sqrt(self._shares)
        self._response = np.append(2 * self._roots, [0, 0])
        self._slack = np.arange(len(self._response)) == len(counts) + 1
        self._columns = self._around(best, np.empty(0))
        self._last = best  # the previous end, which is a good start for the next

    def smallest(self, ratio: Ratio, deviance: float) -> End:
        centre, proven = float(ratio(self._best)), float(ratio.values.min())
        inner, attained = self._best, centre
        weights, target = self._start(ratio, centre, proven, deviance)
        tolerance, stride, caution, tries = _TOLERANCE, 2 * (centre - target), 0.7, 0
        for step in range(1, _MAX_STEPS):
            allowed = tolerance * (centre - attained) + 1e-9 * (abs(centre) + 1e-3)
            if attained - proven <= allowed:
                self._last = inner
                return End(min(proven, attained), max(attained - proven, 0), inner)
            if step % _PATIENCE == 0:  # rounding hides the end: ask for less
                tolerance = min(3 * tolerance, _WORST_TOLERANCE)

            cost, mass = _costs(ratio, target, weights)
            before = mass @ weights
            weights, multiplier, error = self._step(weights, cost, deviance)
            fitted = self._rows @ weights
            found, value = -2 * self._n * self._shares @ np.log(fitted), float(ratio(weights))
            if found > deviance and self._proves(ratio, target, fitted, found - deviance):
                proven = max(proven, target)
            # The deviance is convex, so the chord to the best fit leads back into the set.
            point = weights + (1 - deviance / max(found, deviance)) * (self._best - weights)
            if (reached := float(ratio(point))) < attained:
                inner, attained = point, reached

            if attained - proven <= allowed:
                continue

            aim = deviance * (1 + tolerance / 2)  # just outside, where a proof is possible
            is_short = value - target > 0.1 * max(attained - target, allowed)
            is_rough = error > 0.3 * abs(found - aim) + 0.1 * tolerance * deviance
            if is_short and mass @ weights < 0.01 * before:
                continue  # T can stay flat while D falls by many orders of magnitude
            tries += 1
            if is_short and (found > 2 * deviance or error < np.inf or tries > _TRIES):  # too far
                weights, stride = inner, max((attained - max(target, proven)) / 4, allowed / 2)
                wanted = -np.inf
            elif (is_rough or is_short) and proven < target < attained and tries <= _TRIES:
                continue
            else:
                # The deviance's root is nearly linear in t, and the multiplier gives its slope.
                slope = 2 * self._n * multiplier * (mass @ weights)
                gain = 2 * (np.sqrt(aim * max(found, 0)) - found)
                wanted = target - gain / slope if slope > 0 and found > 1e-6 else -np.inf
                stride *= 4 if found <= deviance else 1
            if not proven - allowed < wanted < attained + allowed or tries > _TRIES:
                # Where it has been flat so far, the end may be the estimand's own limit.
                caution = caution**2 if found <= deviance and not is_short else 0.7
                wanted = proven + min(caution, 0.5) * (attained - proven)
            target = min(
                max(wanted, attained - stride, proven + allowed / 2), attained - allowed / 2
            )
            tries = 0
        raise SolverError(
            f"An end of the likelihood interval could only be placed between {proven:.6g} and "
            f"{attained:.6g}, up to sign. Try a less extreme `at`, or --method floc."
        )

    def _start(
        self, ratio: Ratio, centre: float, least: float, deviance: float
    ) -> tuple[Array, float]:
        if least < (value := float(ratio(self._last))) < centre - 1e-3 * (centre - least):
            return self._last, value
        return self._best, centre - (centre - least) * min(0.5, np.sqrt(deviance / self._n) / 2)

    def _step(self, weights: Array, cost: Array, deviance: float) -> tuple[Array, float, float]:
        """New weights, the extra row's multiplier, and the step's likely error in deviance."""
        fitted = self._rows @ weights
        design = np.vstack([self._rows * (self._roots / fitted)[:, None], np.ones(len(weights))])
        columns = np.union1d(self._columns, np.argmin(cost))
        for _ in range(_ROUNDS):
            system = np.vstack([design[:, columns], _HEAVY * cost[columns]])
            sizes = np.abs(system).max(axis=0)
            slackened = np.column_stack([system / sizes, self._slack])
            found = nnls(slackened, self._response, maxiter=100 * len(columns))[0][:-1] / sizes
            # The columns in use feel no pull, which gives the multiplier. Others may want in.
            pull = (self._response - system @ found)[:-1] @ design
            multiplier = (
                found
                * np.sign(cost[columns])
                @ pull[columns]
                / max(found @ np.abs(cost[columns]), 1e-300)
            )
            multiplier = max(multiplier, 0)
            pull -= multiplier * cost
            pull[columns] = 0
            proposal = np.bincount(columns, found, len(weights))
            new = peaks(pull, 1e-5 / self._n, _NEW_COLUMNS)
            if len(new) == 0:
                break
            columns = np.union1d(columns, new)
        self._columns = self._around(proposal, new)
        if not proposal.any():
            return weights, 0.0, np.inf
        proposal = proposal / proposal.sum()
        change = self._rows @ proposal / fitted - 1
        # Newton recovers slowly from a cell that has lost nearly all, or from far outside the set.
        reach = np.sqrt(self._n * self._shares @ change**2 / deviance)
        length = 1 / max(1, -change.min() / 0.9, reach / 3)
        price = multiplier * cost @ (proposal - weights)
        while length > 1e-3 and self._shares @ np.log1p(length * change) < length * price - 1e-13:
            length /= 2
        if length < 1:
            return weights + length * (proposal - weights), multiplier, np.inf
        return proposal, multiplier, self._n * (self._shares @ np.abs(change) ** 3 + pull.max())

    def _around(self, weights: Array, more: Array) -> Array:
        """The columns to start from. A large class has too many to solve with all of them."""
        if len(weights) <= _FEW_COLUMNS:
            return np.arange(len(weights))
        used = np.argsort(-weights)[: _FEW_COLUMNS // 3]
        near = np.add.outer(used[weights[used] > 1e-12], [-1, 0, 1]).clip(0, len(weights) - 1)
        return np.union1d(near, more).astype(int)

    def _proves(self, ratio: Ratio, target: float, fitted: Array, excess: float) -> bool:
        """Is there y ≥ 0 with D·(θ − t) ≥ y·h, where h·w ≥ 0 is the half-space? By logarithms."""
        h = (self._shares / fitted) @ self._rows - np.exp(min(excess / (2 * self._n), 500))
        distance = ratio.values - target
        below, above = distance < 0, h > 0
        if (below & (h >= 0)).any() or (above & (distance == 0)).any():
            return False
        with np.errstate(divide="ignore", invalid="ignore"):
            quotient = ratio.log_denominator + np.log(np.abs(distance)) - np.log(np.abs(h))
        return bool(quotient[below].max(initial=-np.inf) <= quotient[above].min(initial=np.inf))


def _costs(ratio: Ratio, target: float, weights: Array) -> tuple[Array, Array]:
    """N − t·D and D, scaled so that the first is O(1) where the weights are."""
    distance = ratio.values - target
    relevance = weights * np.abs(distance)
    used = relevance > 0
    scale = (ratio.log_denominator[used] + np.log(relevance[used])).max() if used.any() else 0
    mass = np.exp(np.clip(ratio.log_denominator - scale, -300, 300))
    return mass * distance, mass
