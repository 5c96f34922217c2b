"""A second, plain implementation of our additions, which writes synthetic.csv.

It follows the definitions in the manual and the docstrings, and shares no code with the library. It
integrates numerically where the library has closed forms, has its own grids and bins, and solves
every program from a cold start.

    python tests/expected/second_method.py [OUTPUT.csv]
"""

import sys
from functools import cache
from pathlib import Path

import cvxpy as cp
import numpy as np
import pandas as pd
from scipy import optimize, special, stats
from scipy.special import ndtr
from synthetic_data import LITERATURES

ALPHA, SIGNIFICANT, CUTOFF = 0.05, 1.96, 2.1


def power(mu):
    return ndtr(mu - SIGNIFICANT) + ndtr(-mu - SIGNIFICANT)


def beyond(t, mu):
    """Return P(|Z| ≥ t given μ), with one row for each t if there are several."""
    t = np.asarray(t)[..., None]
    return ndtr(mu - t) + ndtr(-mu - t)


@cache
def prior_class(name):
    """Return values of |μ|, and the mass that each component (a column) puts on each (a row).

    The share with a power of 80% jumps at one |μ|, so every grid has that value.
    """
    jump = optimize.brentq(lambda mu: power(mu) - 0.8, 0, 10)
    if name == "all":
        mu = np.r_[np.arange(0, 10, 0.05), np.geomspace(10, 100, 60), jump - 1e-6, jump + 1e-6]
        return mu, np.eye(len(mu))
    scales = np.r_[0.001, np.geomspace(0.05, 100, 220), jump]
    edges = np.unique(np.r_[np.arange(0, 30, 0.01), np.geomspace(30, 1000, 400), scales])
    in_scales = edges[:, None] / scales
    cdf = 2 * ndtr(in_scales) - 1 if name == "normal-scale" else np.minimum(in_scales, 1)
    return (edges[:-1] + edges[1:]) / 2, np.diff(cdf, axis=0)


def per_selected(prior, function):
    """Integrate a function of |μ| over each component, and divide by its chance of selection."""
    mu, mass = prior_class(prior)
    return function(mu) @ mass / (beyond(CUTOFF, mu) @ mass)


def definition(estimand, at=None, size=1):
    """Return two functions of |μ|. The estimand is the ratio of their means under the prior."""

    def same_sign(mu):
        return ndtr(mu - SIGNIFICANT) ** 2 + ndtr(-mu - SIGNIFICANT) ** 2

    def replicates(mu):
        return sum(stats.norm.pdf(at - m) * ndtr(size**0.5 * m - SIGNIFICANT) for m in (mu, -mu))

    def in_stretch(mu):
        low, high = stretch(at)
        return beyond(low, mu) - beyond(high, mu)

    return {
        "edr": (power, np.ones_like),
        "err": (same_sign, power),
        "file-drawer": (lambda mu: 1 - power(mu), power),
        "power-at-least": (lambda mu: 1.0 * (power(mu) >= at), np.ones_like),
        "replication": (replicates, lambda mu: stats.norm.pdf(at - mu) + stats.norm.pdf(at + mu)),
        "publication": (in_stretch, lambda mu: beyond(CUTOFF, mu)),
    }[estimand]


def stretch(at):
    ends = [0, 1, 1.645, SIGNIFICANT, CUTOFF]
    i = np.searchsorted(ends, at, side="right")
    return ends[i - 1], ends[i]


def effective_n(table):
    """Return the n whose DKW radius is the 95% quantile of the largest error, over studies."""
    selected = table[table["z"].abs() >= CUTOFF]
    z = selected["z"].abs().to_numpy()
    is_below = z[:, None] <= z
    errors = pd.DataFrame(is_below - is_below.mean(axis=0))
    by_study = errors.groupby(selected["study"].to_numpy()).sum().to_numpy() / len(z)
    multipliers = np.random.RandomState(0).standard_normal((10_000, len(by_study)))
    radius = np.quantile(abs(multipliers @ by_study).max(axis=1), 0.95)
    return min(len(z), np.log(2 / 0.05) / (2 * radius**2))


def band(table, alpha, selection_ratio):
    """Return every point at which the DKW band steps, and its lower and upper edge there.

    The true F is continuous, so it must respect the edges on both sides of each step. The library
    checks only the value at each step, and not the one just before it. That lifts its upper edge by
    1/n, and makes its intervals slightly wider than these.
    """
    low = (table["lower"] if "lower" in table else table["z"].abs()).to_numpy()
    high = (table["upper"] if "upper" in table else table["z"].abs()).to_numpy()
    is_sure, straddles = low >= CUTOFF, (low < CUTOFF) & (high >= CUTOFF)
    t = np.unique(np.r_[low, high])
    t = t[(t > CUTOFF) & np.isfinite(t)]
    n = is_sure.sum()
    a, b = (high[is_sure, None] <= t).sum(axis=0), (low[is_sure, None] < t).sum(axis=0)
    u, v = straddles.sum(), (high[straddles, None] > t).sum(axis=0)
    radius = np.sqrt(np.log(2 / alpha) / (2 * (effective_n(table) if "study" in table else n)))
    lower, upper = np.clip([a / (n + v) - radius, (b + u) / (n + u) + radius], 0, 1)
    shift = np.log(selection_ratio)
    return t, *special.expit([special.logit(lower) - shift, special.logit(upper) + shift])


def odds_limits(hits, misses, tail):
    """Return Clopper and Pearson's limits as odds. Each errs with a chance of at most `tail`.

    A guarantee at every sample size needs these exact limits, and not Wald's.
    """
    n = hits + misses
    lower = optimize.brentq(lambda p: stats.binom.sf(hits - 1, n, p) - tail, 0, 1)
    upper = optimize.brentq(lambda p: stats.binom.cdf(hits, n, p) - tail, 0, 1)
    return np.array([lower / (1 - lower), upper / (1 - upper)])


def omega_rows(table, prior, least, most):
    """Turn bounds on ω = ω₁·ω₂ into the rows of A·w ≤ 0, spending 0.2α on ω₁."""
    is_significant = table["z"].abs() >= SIGNIFICANT
    tail = 0.2 * ALPHA / (1 if most is None else 2)
    low, high = odds_limits(is_significant.sum(), (~is_significant).sum(), tail)
    top, bottom = (per_selected(prior, part) for part in definition("file-drawer"))
    rows = [least / high * bottom - top]
    return rows if most is None else [*rows, top - most / low * bottom]


def floc(table, prior, parts, alpha=ALPHA, selection_ratio=1, omega_min=None, omega_max=None):
    """Return the estimand's range over the band, by Charnes and Cooper's linear program.

    The variables y are the tilted weights, scaled so that the estimand's denominator is 1.
    """
    t, lower, upper = band(table, alpha if omega_min is None else 0.8 * alpha, selection_ratio)
    cdf = 1 - per_selected(prior, lambda mu: beyond(t, mu))
    rows = [(lower[:, None] - cdf)[lower > 0], (cdf - upper[:, None])[upper < 1]]
    if omega_min is not None:
        rows += omega_rows(table, prior, omega_min, omega_max)
    rows = np.vstack(rows)
    top, bottom = (per_selected(prior, part) for part in parts)
    ends = []
    for sign in (1, -1):
        solved = optimize.linprog(
            sign * top, rows, np.zeros(len(rows)), [bottom], [1], options={"presolve": False}
        )
        assert solved.success, solved.message
        ends.append(sign * solved.fun)
    return ends


def publication(table, prior, at):
    """Divide the published odds of a stretch by its odds under the prior, each at 1 − α/2."""
    z, (low, high) = table["z"].abs(), stretch(at)
    published = odds_limits(((z >= low) & (z < high)).sum(), (z >= CUTOFF).sum(), ALPHA / 4)
    return published / floc(table, prior, definition("publication", at), ALPHA / 2)[::-1]


def solve(objective, constraints):
    problem = cp.Problem(objective, constraints)
    problem.solve(solver=cp.CLARABEL)
    if problem.status == cp.OPTIMAL_INACCURATE:  # on some processors, it stalls just short
        problem.solve(solver=cp.CLARABEL, max_step_fraction=0.8)
    assert problem.status == cp.OPTIMAL, problem.status
    return problem.value


def best_fit(counts, chances):
    """Return the bins' probabilities under the mixture of greatest likelihood."""
    w, seen = cp.Variable(chances.shape[1], nonneg=True), counts > 0
    shares = counts[seen] / counts.sum()
    solve(cp.Maximize(shares @ cp.log(chances[seen] / shares[:, None] @ w)), [cp.sum(w) == 1])
    return chances @ w.value / w.value.sum()


def likelihood(table, prior, parts):
    """Return the estimand's range over the priors with at least α times the largest likelihood.

    Charnes and Cooper's scaling turns the log-likelihood into a sum of relative entropies.
    """
    edges = np.r_[np.geomspace(CUTOFF, 20, 150), np.inf]
    counts = np.histogram(table["z"].abs(), edges)[0]
    chances = per_selected(prior, lambda mu: -np.diff(beyond(edges, mu), axis=0))
    counts, chances = counts[counts > 0], chances[counts > 0]
    relative = chances / best_fit(counts, chances)[:, None]
    top, bottom = (per_selected(prior, part) for part in parts)
    y, total = cp.Variable(len(top), nonneg=True), cp.Variable()
    loss = counts / counts.sum() @ cp.rel_entr(total, relative @ y)
    allowed = -np.log(ALPHA) / counts.sum()
    constraints = [bottom @ y == 1, cp.sum(y) == total, loss <= allowed * total]
    return [solve(goal(top @ y), constraints) for goal in (cp.Minimize, cp.Maximize)]


def step(table):
    """Return the profile likelihood interval for ω, with points at 0, 0.1, …, 13 as the class."""
    edges, mu = np.r_[0, np.linspace(0.35, 8.1, 32), np.inf], np.linspace(0, 13, 131)
    which = np.digitize(table["z"].abs(), edges) - 1
    counts = np.bincount(which, minlength=len(edges) - 1)
    below = -np.diff(beyond(np.minimum(edges, SIGNIFICANT), mu), axis=0)
    above = -np.diff(beyond(np.maximum(edges, SIGNIFICANT), mu), axis=0)

    def log_chances(log_omega):
        """Return the log of the fitted probability of each result's bin."""
        chances = below + np.exp(log_omega) * above
        return np.log(best_fit(counts, chances / chances.sum(axis=0))[which])

    def deviance(log_omega):
        return -2 * log_chances(log_omega).sum()

    best = optimize.minimize_scalar(deviance, bounds=(-2, 4), options={"xatol": 1e-3})
    threshold = stats.chi2.isf(ALPHA, 1)
    if "study" in table:
        score = pd.Series(log_chances(best.x + 0.25) - log_chances(best.x - 0.25))
        score -= score.mean()
        totals, sizes = score.groupby(table["study"]).sum(), table["study"].value_counts()
        df = sizes.sum() ** 2 / (sizes**2).sum() - 1
        design_effect = max(1, (totals**2).sum() / (score**2).sum() * (df + 1) / df)
        threshold = design_effect * stats.t.isf(ALPHA / 2, df) ** 2

    def excess(log_omega):
        return deviance(log_omega) - best.fun - threshold

    return np.exp([optimize.brentq(excess, best.x, best.x + far, xtol=1e-4) for far in (-2, 2)])


def compare(table, column):
    """List all pairs, and leave out each study in turn for an interval on the logit scale."""
    rows = table.assign(z=table["z"].abs()).query("z >= @CUTOFF")
    pairs = rows.merge(rows, how="cross", suffixes=("1", "2"))
    pairs = pairs[(pairs[f"{column}1"] < pairs[f"{column}2"]) & (pairs.study1 != pairs.study2)]
    is_stronger = (1 + np.sign(pairs.z2 - pairs.z1)) / 2
    involved = [(pairs.study1 == s) | (pairs.study2 == s) for s in rows["study"].unique()]
    without = [is_stronger[~mask].mean() for mask in involved]
    error = np.sqrt((len(without) - 1) * np.var(without))
    w = np.array([mask.sum() for mask in involved], float) ** 2
    share, df = is_stronger.mean(), w.sum() ** 2 / (w**2).sum() - 1
    margin = stats.t.isf(ALPHA / 2, df) * error / (share * (1 - share))
    return special.expit(special.logit(share) + np.array([-margin, margin]))


def cases():
    """Yield the settings of each interval. Its `kind` says which addition it checks."""
    edr, err, drawer = ({"estimand": name} for name in ("edr", "err", "file-drawer"))
    high_power = {"estimand": "power-at-least", "at": 0.8}
    repeat = {"estimand": "replication", "at": 2.5}
    six = [edr, err, drawer, high_power, repeat, repeat | {"size": 3}]
    stretches = [{"estimand": "publication", "at": at} for at in (0.5, 1.8, 2.0)]
    omega = [{"estimand": "omega"}]
    for kind, data, prior, assumed, questions in [
        ("fine", "field", "normal-scale", {}, six),
        ("fine", "field", "unimodal", {}, six),
        ("fine", "topic", "all", {}, six),
        ("omega-bounds", "field", "unimodal", {"omega_min": 1}, [edr, drawer]),
        ("omega-bounds", "topic", "all", {"omega_min": 1}, [edr, high_power]),
        ("omega-bounds", "field", "normal-scale", {"omega_min": 2, "omega_max": 4}, [edr, drawer]),
        ("omega-bounds", "topic", "all", {"omega_min": 1, "omega_max": 3}, [edr, repeat]),
        ("selection-ratio", "field", "normal-scale", {"selection_ratio": 2}, [edr, repeat]),
        ("selection-ratio", "topic", "all", {"selection_ratio": 2}, [err]),
        ("publication", "field", "normal-scale", {}, stretches),
        ("publication", "field", "unimodal", {}, stretches[:1]),
        ("pooled", "studies", "normal-scale", {}, [edr, err, repeat]),
        ("pooled", "studies", "unimodal", {}, [high_power]),
        ("rounded", "rounded", "normal-scale", {}, [edr, err, repeat]),
        ("likelihood", "field", "normal-scale", {}, [edr, err, repeat]),
        ("likelihood", "field", "unimodal", {}, [high_power]),
        ("likelihood", "topic", "all", {}, [err, repeat]),
        ("step", "field", "all", {}, omega),
        ("step", "topic", "all", {}, omega),
        ("step", "studies", "all", {}, omega),
        ("step", "variants", "all", {}, omega),
        ("compare", "groups", None, {}, [{"column": "group"}, {"column": "year"}]),
    ]:
        for question in questions:
            yield {"kind": kind, "data": data, "prior": prior} | question | assumed


def interval(kind, data, prior, estimand=None, at=None, size=1, column=None, **assumed):
    table = LITERATURES[data]()
    if kind == "compare":
        return compare(table, column)
    if kind == "step":
        return step(table)
    if kind == "publication":
        return publication(table, prior, at)
    method = likelihood if kind == "likelihood" else floc
    return method(table, prior, definition(estimand, at, size), **assumed)


def main(path):
    settings = list(cases())
    table = pd.DataFrame(settings)
    table[["lower", "upper"]] = [interval(**case) for case in settings]
    table["synthetic"] = True
    table.to_csv(path, index=False, float_format="%.5g", encoding="utf-8", lineterminator="\n")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("synthetic.csv"))
