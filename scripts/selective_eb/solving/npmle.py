"""The nonparametric maximum likelihood estimate of the tilted weights (the paper's Remark 12).

Minimizing −Σ p log(L·w) + (Σw)²/2 over w ≥ 0, with p the shares of the cells, gives the same w
as the simplex constraint does. Newton's step is then a non-negative least squares problem, in the
few dimensions that the smooth matrix L really spans.
"""

import numpy as np
from scipy.optimize import nnls

from selective_eb.arrays import Array
from selective_eb.errors import SolverError

OPTIMAL = 1e-8  # the log-likelihood per observation is within this of its maximum
_MAX_STEPS = 200
_BATCH_ENTRIES = 4e6


def optimality_gap(likelihood: Array, counts: Array, weights: Array) -> Array:
    """By concavity, no weights raise the log-likelihood per observation by more than this."""
    shares = counts / counts.sum(axis=-1, keepdims=True)
    fitted = np.where(shares > 0, weights @ likelihood.T, 1)
    return ((shares / fitted) @ likelihood).max(axis=-1) - 1


def fit(likelihood: Array, counts: Array) -> Array:
    rows, seen = likelihood[counts > 0], counts[counts > 0]
    if not rows.any(axis=1).all():
        raise SolverError("Some results are impossible under every prior of the class.")
    rows = rows / rows.max(axis=1, keepdims=True)
    weights = np.full(rows.shape[1], 1 / rows.shape[1])
    for _ in range(10):  # EM steps bring every cell's probability to the right magnitude
        weights *= (seen / seen.sum() / (rows @ weights)) @ rows
    return refit(rows, seen[None], weights)[0]


def refit(likelihood: Array, counts: Array, start: Array) -> Array:
    """One fit for each row of `counts`, all from the same starting weights."""
    rows = likelihood / (likelihood @ start)[:, None]
    stacked = np.vstack([rows, np.ones(len(start))])
    norms = np.linalg.norm(stacked, axis=1)[:, None]
    basis, singular, right = np.linalg.svd(stacked / norms, full_matrices=False)
    kept = singular > 1e-13 * singular[0]
    basis, triangle = np.linalg.qr(basis[:, kept] * norms)
    span = triangle @ (singular[kept, None] * right[kept])
    batch = max(1, int(_BATCH_ENTRIES / (len(span) * max(stacked.shape))))
    return np.vstack(
        [
            _newton(rows, basis, span, counts[first : first + batch], start)
            for first in range(0, len(counts), batch)
        ]
    )


def _newton(rows: Array, basis: Array, span: Array, counts: Array, start: Array) -> Array:
    """basis @ span is `rows` with a row of ones below, and `basis` is orthonormal."""
    shares = counts / counts.sum(axis=1, keepdims=True)
    weights = np.tile(start, (len(shares), 1))
    todo = np.arange(len(shares))
    for _ in range(_MAX_STEPS):
        todo = todo[optimality_gap(rows, shares[todo], weights[todo]) > OPTIMAL]
        if len(todo) == 0:
            return weights
        p, w = shares[todo], weights[todo]
        fitted = np.where(p > 0, w @ rows.T, 1)
        slope = np.column_stack([p / fitted, -np.ones(len(p))]) @ basis
        curvature = np.column_stack([p / fitted**2, np.ones(len(p))])
        # Cells that a resample leaves empty would make the Hessian singular.
        curvature += 1e-12 * curvature.max(axis=1, keepdims=True)
        root = np.linalg.cholesky((basis.T * curvature[:, None]) @ basis)
        design = root.transpose(0, 2, 1) @ span
        response = (design @ w[..., None] + np.linalg.solve(root, slope[..., None]))[..., 0]
        proposal = np.array(
            [nnls(a, b, maxiter=50 * len(start))[0] for a, b in zip(design, response, strict=True)]
        )
        weights[todo] = _line_search(rows, p, fitted, w, proposal - w)
    raise SolverError(f"The NPMLE did not meet its optimality condition in {_MAX_STEPS} steps.")


def _line_search(rows: Array, shares: Array, fitted: Array, weights: Array, step: Array) -> Array:
    change = np.where(shares > 0, step @ rows.T / fitted, 0)
    total = step.sum(axis=1)
    # Newton recovers slowly from a cell that has lost nearly all its probability.
    length = 0.9 / np.maximum(-change.min(axis=1), 0.9)
    for _ in range(30):
        gain = (shares * np.log1p(length[:, None] * change)).sum(axis=1) - np.log1p(length * total)
        if not (worse := gain < -1e-14).any():
            break
        length[worse] /= 2
    moved = weights + length[:, None] * step
    return moved / moved.sum(axis=1, keepdims=True)
