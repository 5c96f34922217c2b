"""The methods' formulations, written plainly in cvxpy: slow, and independent of the fast path."""

import os
import warnings
from collections.abc import Hashable
from functools import cache

import cvxpy as cp
import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError, SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solving.dinkelbach import End, smallest
from selective_eb.solving.minimax import Estimator, with_exact_bias
from selective_eb.solving.npmle import optimality_gap
from selective_eb.solving.polytope import Polytope, Program, Solution

_DELTA_RANGE, _DELTAS_TRIED = (0.05, 20.0), 14
_NPMLE_GAP = 1e-4


class Plain:
    def __init__(self, name: str) -> None:
        self.name = name
        self._failures: tuple[type[Exception], ...] = (cp.SolverError,)
        # With full steps, Clarabel stalls on one in four likelihoods of MEDLINE's size.
        self.careful = {"max_step_fraction": 0.8} if name == "clarabel" else {}
        self._options: dict[str, object] = {}
        if name == "mosek":
            import mosek

            _require_mosek_licence("pts")
            self._failures += (mosek.Error,)
            # Snakemake gives a rule's threads in this variable, which MOSEK does not read.
            if (threads := os.environ.get("OMP_NUM_THREADS", "")).isdecimal():
                self._options["mosek_params"] = {"MSK_IPAR_NUM_THREADS": int(threads)}

    def require_cones(self) -> None:
        """F-localization is linear. The other methods are conic, which MOSEK licenses apart."""
        if self.name == "mosek":
            _require_mosek_licence("pton")

    def solve(self, problem: cp.Problem, **options: float) -> None:
        """A nearly optimal answer may pass here, because each caller verifies what it takes."""
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(solver=self.name.upper(), **self._options, **options)
            status = problem.status
        except self._failures as error:
            status = "numerical failure" if isinstance(error, cp.SolverError) else repr(str(error))
        if status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            raise SolverError(f"{self.name} ended with status {status}. Try the solver highs.")

    def polytope(self, rows: Array) -> Polytope:
        return _PlainPolytope(rows, self)

    def smallest(self, ratio: Ratio, polytope: Polytope, purpose: Hashable) -> End:
        """The Charnes–Cooper program of Supplement D.3, then a dual certificate for its value."""
        scaled = cp.Variable(len(ratio.values), nonneg=True)  # ζ·w, so the band scales with ζ
        unit = ratio.denominator @ polytope.closest.weights or 1.0
        constraints = [ratio.denominator / unit @ scaled == 1, polytope.rows @ scaled <= 0]
        self.solve(cp.Problem(cp.Minimize(ratio.numerator / unit @ scaled), constraints))
        program = polytope.program(purpose)
        program.weights = _on_simplex(scaled.value)
        return smallest(ratio, program, tolerance=1e-5)

    def search(self, polytope: Polytope, design: Array, purpose: Hashable) -> "_Modulus":
        self.require_cones()
        return _Modulus(polytope, design, self)

    def region(self, likelihood: Array, counts: Array, best: Array) -> "_Region":
        self.require_cones()
        return _Region(likelihood, counts, best, self)

    def npmle(self, likelihood: Array, counts: Array) -> Array:
        self.require_cones()
        rows, seen = likelihood[counts > 0], counts[counts > 0]
        rows = rows / rows.mean(axis=1, keepdims=True)
        w = cp.Variable(rows.shape[1], nonneg=True)
        likely = cp.Maximize(seen / seen.mean() @ cp.log(np.where(rows > 1e-10, rows, 0) @ w))
        self.solve(cp.Problem(likely, [cp.sum(w) == 1]), **self.careful)
        weights = _on_simplex(w.value)
        if not (gap := optimality_gap(rows, seen, weights)) <= _NPMLE_GAP:
            raise SolverError(
                f"{self.name}'s NPMLE is {gap:.1e} from optimal. Try the solver highs."
            )
        return weights

    def refit(self, likelihood: Array, resamples: Array, start: Array) -> Array:
        return np.array([self.npmle(likelihood, counts) for counts in resamples])


class _PlainPolytope(Polytope):
    def __init__(self, rows: Array, solver: Plain) -> None:
        self._solver = solver
        super().__init__(rows)

    def _closest(self) -> Solution:
        w, excess = cp.Variable(len(self.columns), nonneg=True), cp.Variable()
        band = self.rows @ w <= excess
        self._solver.solve(cp.Problem(cp.Minimize(excess), [band, cp.sum(w) == 1]))
        return Solution(_on_simplex(w.value), _on_simplex(band.dual_value) @ self.rows)

    def _new_program(self) -> Program:
        return _PlainProgram(self, self._solver)


class _PlainProgram:
    def __init__(self, polytope: Polytope, solver: Plain) -> None:
        self._rows, self._solver, self.weights = polytope.rows, solver, polytope.closest.weights

    def minimize(self, cost: Array) -> Solution:
        w = cp.Variable(len(cost), nonneg=True)
        band = self._rows @ w <= 0
        self._solver.solve(cp.Problem(cp.Minimize(cost @ w), [band, cp.sum(w) == 1]))
        self.weights = _on_simplex(w.value)
        return Solution(self.weights, cost + np.maximum(band.dual_value, 0) @ self._rows)


class _Modulus:
    """ω(δ) = max L·(w₂ − w₁) subject to ‖B(w₂ − w₁)‖ ≤ δ, with δ found by bisection."""

    def __init__(self, polytope: Polytope, design: Array, solver: Plain) -> None:
        self._polytope, self._design, self._solver = polytope, design, solver

    def estimator(self, target: Array) -> Estimator:
        first, second = (cp.Variable(len(target), nonneg=True) for _ in range(2))
        delta = cp.Parameter(nonneg=True)
        v = self._design @ (second - first)
        close = cp.SOC(delta, v)
        constraints = [close]
        for w in (first, second):
            constraints += [cp.sum(w) == 1, self._polytope.rows @ w <= 0]
        problem = cp.Problem(cp.Maximize(target @ (second - first)), constraints)

        candidates, (small, large), failures = [], _DELTA_RANGE, 0
        for _ in range(_DELTAS_TRIED):
            delta.value = middle = small * (large / small) ** (1 / (2 + failures))
            try:
                self._solver.solve(problem)
            except SolverError:  # happens at odd δ; another will do, as the bias is exact anyway
                if (failures := failures + 1) == _DELTAS_TRIED:
                    raise
                continue
            failures = 0
            u = -np.ravel(close.dual_value[1])  # of length ω′(δ), in the direction of v
            slope = np.linalg.norm(u)
            bias = (problem.value - middle * slope) / 2
            candidates.append((bias**2 + slope**2, u))
            # The risk falls with δ for as long as ω² / (4 + δ²) rises.
            small, large = (middle, large) if 2 * slope > bias * middle else (small, middle)
        _, u = min(candidates, key=lambda candidate: candidate[0])
        low, high = self._polytope.program("low"), self._polytope.program("high")
        return with_exact_bias(u, target, self._design, low, high)


class _Region:
    """After Charnes and Cooper's change of variables, the log-likelihood becomes its
    perspective."""

    def __init__(self, likelihood: Array, counts: Array, best: Array, solver: Plain) -> None:
        self._rows, self._counts = likelihood / (likelihood @ best)[:, None], counts
        self._best, self._solver = best, solver

    def smallest(self, ratio: Ratio, deviance: float) -> End:
        rows, n = np.where(self._rows > 1e-10, self._rows, 0), self._counts.sum()
        scaled, unit = cp.Variable(len(self._best), nonneg=True), ratio.denominator @ self._best
        total = cp.sum(scaled)
        loss = self._counts / np.sqrt(n) @ cp.rel_entr(total, rows @ scaled)
        constraints = [
            ratio.denominator / unit @ scaled == 1,
            loss <= deviance / 2 / np.sqrt(n) * total,
        ]
        problem = cp.Problem(cp.Minimize(ratio.numerator / unit @ scaled), constraints)
        self._solver.solve(problem, **self._solver.careful)
        weights = _on_simplex(scaled.value)
        attained = float(ratio(weights))
        # An interior-point fit is too rough for a sharp certificate, so this checks it loosely.
        used = -2 * self._counts @ np.log(self._rows @ weights)
        at_edge = attained - ratio.values.min() <= 1e-3 * np.ptp(ratio.values)
        if not (used <= 1.02 * deviance and (at_edge or used >= 0.98 * deviance)):
            raise SolverError(
                f"{self._solver.name}'s end misses the likelihood's threshold. Try the solver "
                "highs."
            )
        return End(attained, 0.0, weights)


def _on_simplex(values: Array | None) -> Array:
    positive = np.maximum(np.asarray(values), 0)
    return positive / positive.sum()


@cache
def _require_mosek_licence(feature: str) -> None:
    import mosek

    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(getattr(mosek.feature, feature))
    except mosek.Error as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"MOSEK has no valid licence for {feature.upper()} here ({reason}). Put one at "
            "~/mosek/mosek.lic or name it in MOSEKLM_LICENSE_FILE, or choose the solver highs."
        ) from None
