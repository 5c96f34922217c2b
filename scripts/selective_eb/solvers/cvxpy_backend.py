"""Each optimization problem stated directly in cvxpy: a slow, independent check of the default."""

import os
import warnings
from collections.abc import Hashable
from functools import cache

import cvxpy as cp
import numpy as np

from selective_eb.arrays import Array
from selective_eb.errors import InputError, SolverError
from selective_eb.model.tilting import Ratio
from selective_eb.solvers.backend import Backend, LikelihoodRegion, MinimaxSearch
from selective_eb.solvers.dinkelbach import Optimum, minimize_ratio
from selective_eb.solvers.minimax import Estimator, with_exact_bias
from selective_eb.solvers.npmle import optimality_gap
from selective_eb.solvers.polytope import Polytope
from selective_eb.solvers.programs import Program, Solution

_DELTA_RANGE = (0.05, 20.0)
_DELTAS_TRIED = 14
_NPMLE_TOLERANCE = 1e-4


class CvxpyBackend(Backend):
    """Solves through cvxpy, with Clarabel or MOSEK."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._failures: tuple[type[Exception], ...] = (cp.SolverError,)
        self._options: dict[str, object] = {}
        self.likelihood_options: dict[str, float] = {}
        if name == "clarabel":
            # With full steps, Clarabel stalls on one in four likelihoods of MEDLINE's size.
            self.likelihood_options["max_step_fraction"] = 0.8
        if name == "mosek":
            import mosek

            _require_mosek_licence("pts")
            self._failures += (mosek.Error,)
            # Snakemake gives a rule's threads in this variable, which MOSEK does not read.
            threads = os.environ.get("OMP_NUM_THREADS", "")
            if threads.isdecimal():
                self._options["mosek_params"] = {"MSK_IPAR_NUM_THREADS": int(threads)}

    def require_conic_licence(self) -> None:
        """Check MOSEK's separate licence for conic problems, which F-localization does not need."""
        if self.name == "mosek":
            _require_mosek_licence("pton")

    def solve(self, problem: cp.Problem, **options: float) -> None:
        """Solve a problem. "Nearly optimal" is accepted, as every caller verifies the result."""
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(solver=self.name.upper(), **self._options, **options)
            status = problem.status
        except self._failures as error:
            status = "numerical failure" if isinstance(error, cp.SolverError) else repr(str(error))
        if status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            raise SolverError(f"{self.name} ended with status {status}. Try the solver highs.")

    def polytope(self, matrix: Array) -> Polytope:
        """Return a polytope whose linear programs run through cvxpy."""
        return _CvxpyPolytope(matrix, self)

    def minimize(self, ratio: Ratio, polytope: Polytope, key: Hashable) -> Optimum:
        """Solve the Charnes–Cooper program of Supplement D.3, and then certify its value."""
        scaled = cp.Variable(len(ratio.values), nonneg=True)  # ζ·w, so the band scales with ζ
        unit = ratio.denominator @ polytope.closest.weights or 1.0
        constraints = [ratio.denominator / unit @ scaled == 1, polytope.matrix @ scaled <= 0]
        self.solve(cp.Problem(cp.Minimize(ratio.numerator / unit @ scaled), constraints))
        program = polytope.program(key)
        program.weights = _normalized(scaled.value)
        return minimize_ratio(ratio, program, tolerance=1e-5)

    def minimax_search(self, polytope: Polytope, design: Array, key: Hashable) -> MinimaxSearch:
        """Find minimax estimators from the modulus of continuity."""
        self.require_conic_licence()
        return _ModulusSearch(polytope, design, self)

    def likelihood_region(self, likelihood: Array, counts: Array, best: Array) -> LikelihoodRegion:
        """Minimize ratios by one conic program each."""
        self.require_conic_licence()
        return _ConicRegion(likelihood, counts, best, self)

    def npmle(self, likelihood: Array, counts: Array) -> Array:
        """Maximize the likelihood, and check the optimality condition."""
        self.require_conic_licence()
        likelihood, counts = likelihood[counts > 0], counts[counts > 0]
        likelihood = likelihood / likelihood.mean(axis=1, keepdims=True)
        w = cp.Variable(likelihood.shape[1], nonneg=True)
        objective = cp.Maximize(counts / counts.mean() @ cp.log(_sparsified(likelihood) @ w))
        self.solve(cp.Problem(objective, [cp.sum(w) == 1]), **self.likelihood_options)
        weights = _normalized(w.value)
        gap = optimality_gap(likelihood, counts, weights)
        if not gap <= _NPMLE_TOLERANCE:
            raise SolverError(
                f"{self.name}'s NPMLE is {gap:.1e} from optimal. Try the solver highs."
            )
        return weights

    def refit(self, likelihood: Array, resamples: Array, start: Array) -> Array:
        """Maximize the likelihood of each resample from scratch."""
        return np.array([self.npmle(likelihood, counts) for counts in resamples])


class _CvxpyPolytope(Polytope):
    def __init__(self, matrix: Array, backend: CvxpyBackend) -> None:
        self._backend = backend
        super().__init__(matrix)

    def _minimum_distance_fit(self) -> Solution:
        w, excess = cp.Variable(self.matrix.shape[1], nonneg=True), cp.Variable()
        band = self.matrix @ w <= excess
        self._backend.solve(cp.Problem(cp.Minimize(excess), [band, cp.sum(w) == 1]))
        return Solution(_normalized(w.value), _normalized(band.dual_value) @ self.matrix)

    def _new_program(self) -> Program:
        return _CvxpyProgram(self.matrix, self.closest.weights, self._backend)


class _CvxpyProgram:
    def __init__(self, matrix: Array, start: Array, backend: CvxpyBackend) -> None:
        self._matrix, self._backend = matrix, backend
        self.weights = start

    def minimize(self, cost: Array) -> Solution:
        w = cp.Variable(len(cost), nonneg=True)
        band = self._matrix @ w <= 0
        self._backend.solve(cp.Problem(cp.Minimize(cost @ w), [band, cp.sum(w) == 1]))
        self.weights = _normalized(w.value)
        return Solution(self.weights, cost + np.maximum(band.dual_value, 0) @ self._matrix)


class _ModulusSearch:
    """Finds the minimax estimator from the modulus of continuity, by bisection on δ.

    The modulus m(δ) is the largest L·(w₂ − w₁) with ‖B·(w₂ − w₁)‖ ≤ δ. Each δ gives an estimator
    with standard error m′(δ) and bias (m(δ) − δ·m′(δ)) / 2 (Donoho 1994).
    """

    def __init__(self, polytope: Polytope, design: Array, backend: CvxpyBackend) -> None:
        self._polytope, self._design, self._backend = polytope, design, backend

    def estimator(self, functional: Array) -> Estimator:
        first = cp.Variable(len(functional), nonneg=True)
        second = cp.Variable(len(functional), nonneg=True)
        delta = cp.Parameter(nonneg=True)
        within_delta = cp.SOC(delta, self._design @ (second - first))
        constraints = [within_delta]
        for w in (first, second):
            constraints += [cp.sum(w) == 1, self._polytope.matrix @ w <= 0]
        problem = cp.Problem(cp.Maximize(functional @ (second - first)), constraints)

        candidates = []
        small, large = _DELTA_RANGE
        failures = 0
        for _ in range(_DELTAS_TRIED):
            middle = small * (large / small) ** (1 / (2 + failures))
            delta.value = middle
            try:
                self._backend.solve(problem)
            except SolverError:  # another δ will do, since the bias is bounded exactly below
                failures += 1
                if failures == _DELTAS_TRIED:
                    raise
                continue
            failures = 0
            u = -np.ravel(within_delta.dual_value[1])
            standard_error = np.linalg.norm(u)
            bias = (problem.value - middle * standard_error) / 2
            candidates.append((bias**2 + standard_error**2, u))
            if 2 * standard_error > bias * middle:  # the risk is still falling with δ
                small = middle
            else:
                large = middle
        _, u = min(candidates, key=lambda candidate: candidate[0])
        low, high = self._polytope.program("low"), self._polytope.program("high")
        return with_exact_bias(u, functional, self._design, low, high)


class _ConicRegion:
    """Minimizes a ratio under a bound on the deviance, by the Charnes–Cooper transformation.

    With the variables ζ·w, the deviance becomes a relative entropy, which is convex.
    """

    def __init__(
        self, likelihood: Array, counts: Array, best: Array, backend: CvxpyBackend
    ) -> None:
        self._likelihood = likelihood / (likelihood @ best)[:, None]
        self._counts, self._best, self._backend = counts, best, backend

    def minimize(self, ratio: Ratio, threshold: float) -> Optimum:
        scaled = cp.Variable(len(self._best), nonneg=True)
        zeta = cp.sum(scaled)
        unit = ratio.denominator @ self._best
        root_n = np.sqrt(self._counts.sum())  # dividing by it keeps the solver's numbers moderate
        loss = self._counts / root_n @ cp.rel_entr(zeta, _sparsified(self._likelihood) @ scaled)
        constraints = [
            ratio.denominator / unit @ scaled == 1,
            loss <= threshold / 2 / root_n * zeta,
        ]
        problem = cp.Problem(cp.Minimize(ratio.numerator / unit @ scaled), constraints)
        self._backend.solve(problem, **self._backend.likelihood_options)
        weights = _normalized(scaled.value)
        attained = float(ratio(weights))

        # An interior-point solution is too rough for a certificate, so the check is loose: the
        # deviance must be at the threshold, unless the estimand can go no lower.
        deviance = -2 * self._counts @ np.log(self._likelihood @ weights)
        at_lower_limit = attained - ratio.values.min() <= 1e-3 * np.ptp(ratio.values)
        is_on_boundary = at_lower_limit or deviance >= 0.98 * threshold
        if not (deviance <= 1.02 * threshold and is_on_boundary):
            raise SolverError(
                f"{self._backend.name}'s endpoint misses the likelihood's threshold. Try the "
                "solver highs."
            )
        return Optimum(attained, 0.0, weights)


def _sparsified(likelihood: Array) -> Array:
    """Set tiny entries to zero, since they make conic solvers stall."""
    return np.where(likelihood > 1e-10, likelihood, 0)


def _normalized(values: Array | None) -> Array:
    """Clip a solver's output at zero, and rescale it to sum to 1."""
    positive = np.maximum(np.asarray(values), 0)
    return positive / positive.sum()


@cache
def _require_mosek_licence(feature: str) -> None:
    import mosek

    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(getattr(mosek.feature, feature))
    except mosek.Error as error:
        # The error's own message can be empty, but MOSEK describes each of its codes.
        _, reason = mosek.Env.getcodedesc(error.errno)
        raise InputError(
            f"MOSEK has no valid licence for {feature.upper()} here. It says: {reason} Put one at "
            "~/mosek/mosek.lic or name it in MOSEKLM_LICENSE_FILE, or choose the solver highs."
        ) from None
