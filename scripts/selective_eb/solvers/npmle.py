"""The nonparametric maximum likelihood estimate (NPMLE) of the tilted weights.

This is the estimate of the paper's Remark 12. Let row i of L hold the likelihood of value i under
each component, and let pᵢ be that value's share of the data. Minimizing

    −Σᵢ pᵢ log(L·w)ᵢ + (Σw)² / 2   over w ≥ 0

gives the same w as maximizing the likelihood subject to Σw = 1. Each Newton step is then a
non-negative least squares problem, in as many dimensions as the numerical rank of L.
"""

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.errors import SolverError

TOLERANCE = 1e-8  # the log-likelihood per observation ends within this of its maximum
_MAX_STEPS = 200
_EM_STEPS = 10
_MAX_HALVINGS = 30
_BATCH_ENTRIES = 4e6  # limits the memory for refitting many resamples at once


def optimality_gap(likelihood: Array, counts: Array, weights: Array) -> Array:
    """Bound how much any weights could raise the log-likelihood per observation, by concavity."""
    shares = counts / counts.sum(axis=-1, keepdims=True)
    fitted = np.where(shares > 0, weights @ likelihood.T, 1)
    return ((shares / fitted) @ likelihood).max(axis=-1) - 1


def fit(likelihood: Array, counts: Array) -> Array:
    """Return the weights that maximize the likelihood of values observed `counts` times."""
    likelihood, counts = likelihood[counts > 0], counts[counts > 0]
    if not likelihood.any(axis=1).all():
        raise SolverError("Some results are impossible under every prior of the class.")
    likelihood = likelihood / likelihood.max(axis=1, keepdims=True)
    weights = np.full(likelihood.shape[1], 1 / likelihood.shape[1])
    for _ in range(_EM_STEPS):  # these bring each fitted probability to the right magnitude
        weights *= (counts / counts.sum() / (likelihood @ weights)) @ likelihood
    return refit(likelihood, counts[None], weights)[0]


def refit(likelihood: Array, counts: Array, start: Array) -> Array:
    """Return one fit for each row of `counts`, all from the same starting weights."""
    likelihood = likelihood / (likelihood @ start)[:, None]
    basis, coordinates = _low_rank_factors(np.vstack([likelihood, np.ones(len(start))]))
    batch = max(1, int(_BATCH_ENTRIES / (len(coordinates) * max(len(basis), len(start)))))
    batches = (counts[first : first + batch] for first in range(0, len(counts), batch))
    return np.vstack([_newton(likelihood, basis, coordinates, some, start) for some in batches])


def _low_rank_factors(matrix: Array) -> tuple[Array, Array]:
    """Return Q with few orthonormal columns, and C, such that Q·C is each row to full precision."""
    norms = np.linalg.norm(matrix, axis=1)[:, None]
    left, singular, right = np.linalg.svd(matrix / norms, full_matrices=False)
    kept = singular > 1e-13 * singular[0]
    basis, triangle = np.linalg.qr(left[:, kept] * norms)
    return basis, triangle @ (singular[kept, None] * right[kept])


def _newton(
    likelihood: Array, basis: Array, coordinates: Array, counts: Array, start: Array
) -> Array:
    """Take Newton steps for all rows of `counts`. basis·coordinates is L above a row of ones."""
    shares = counts / counts.sum(axis=1, keepdims=True)
    weights = np.tile(start, (len(shares), 1))
    active = np.arange(len(shares))
    for _ in range(_MAX_STEPS):
        active = active[optimality_gap(likelihood, shares[active], weights[active]) > TOLERANCE]
        if len(active) == 0:
            return weights
        p, w = shares[active], weights[active]
        fitted = np.where(p > 0, w @ likelihood.T, 1)
        gradient = np.column_stack([p / fitted, -np.ones(len(p))]) @ basis
        curvature = np.column_stack([p / fitted**2, np.ones(len(p))])
        # Values that a resample leaves out would make the Hessian singular.
        curvature += 1e-12 * curvature.max(axis=1, keepdims=True)
        cholesky = np.linalg.cholesky((basis.T * curvature[:, None]) @ basis)
        design = cholesky.transpose(0, 2, 1) @ coordinates
        response = (design @ w[..., None] + np.linalg.solve(cholesky, gradient[..., None]))[..., 0]
        proposal = np.array(
            [nnls(a, b, maxiter=50 * len(start))[0] for a, b in zip(design, response, strict=True)]
        )
        weights[active] = _line_search(likelihood, p, fitted, w, proposal - w)
    raise SolverError(f"The NPMLE did not meet its optimality condition in {_MAX_STEPS} steps.")


def _line_search(
    likelihood: Array, shares: Array, fitted: Array, weights: Array, step: Array
) -> Array:
    """Halve each step until the likelihood does not fall, and return the new weights."""
    relative_change = np.where(shares > 0, step @ likelihood.T / fitted, 0)
    total_change = step.sum(axis=1)
    # No fitted probability may fall by more than 90%, as Newton's method recovers slowly from that.
    length = 0.9 / np.maximum(-relative_change.min(axis=1), 0.9)
    for _ in range(_MAX_HALVINGS):
        gain = (shares * np.log1p(length[:, None] * relative_change)).sum(axis=1)
        is_worse = gain - np.log1p(length * total_change) < -1e-14
        if not is_worse.any():
            break
        length[is_worse] /= 2
    moved = weights + length[:, None] * step
    return moved / moved.sum(axis=1, keepdims=True)
