"""Forecasts of real repeats, and how they fared. The rules were fixed before they were applied.

A forecast is a single number for each pair. It is *consistent* with a set if the interval for the
mean of (outcome − forecast), from resampling the set's papers, holds zero.

Our count of successes matches the projects' own, except for 2 pairs in cancer biology and for 16 of
the students' pairs, which that project judged by a rating.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.estimands.extensions import with_carry_over
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.selection import DEFAULT_CUTOFF
from selective_eb_tools.output.records import Record

FORECASTS = ("exact", "carry-over", "z-curve", "own rate")
NEVER_FITTED = "protzko"  # its paper is retracted
CALIBRATION_BINS = (0, 0.4, 0.6, 0.8, 1)
RESAMPLES = 2000


def forecast(pairs: pd.DataFrame) -> pd.DataFrame:
    """Forecast each usable pair of one set, from the originals of that set."""
    size = pairs["first"].abs()
    # Repeats of one original are no further draws from the prior.
    originals = pairs.dropna(subset="first").drop_duplicates(["paper", "first"])["first"].abs()
    prior = seb.Analysis(originals.to_numpy(), prior="normal-scale").npmle().prior
    wanted = pairs[size >= DEFAULT_CUTOFF]
    kept = wanted.dropna(subset=["second", "size"])
    success = kept["second"] * np.sign(kept["first"]) >= SIGNIFICANT
    return kept.assign(
        success=success,
        incomplete=len(wanted) - len(kept),
        without_z=size.isna().sum(),
        **{
            "exact": [
                seb.evaluate(prior, "replication", abs(z), size=multiple)
                for z, multiple in zip(kept["first"], kept["size"], strict=True)
            ],
            "z-curve": _zcurve(originals),
            "own rate": success.mean(),
        },
    )


def _zcurve(originals: pd.Series) -> float:
    try:
        return seb.zcurve(originals[originals > SIGNIFICANT].to_numpy()).err
    except seb.InputError:  # too few originals
        return np.nan


def fit_carry_over(pairs: pd.DataFrame, weights: Array | float = 1) -> float:
    """Estimate the carry-over by maximum likelihood."""
    exact, success = pairs["exact"].to_numpy(), pairs["success"].to_numpy(dtype=float)

    def loss(k: float) -> float:
        chance = with_carry_over(k, exact)
        return -float((weights * (xlogy(success, chance) + xlogy(1 - success, 1 - chance))).sum())

    return float(minimize_scalar(loss, bounds=(0, 1), method="bounded").x)


class Scorecard:
    """`pairs` holds the forecasts of all sets, each with the `source` that it came from."""

    def __init__(self, pairs: pd.DataFrame, level: float, seed: int) -> None:
        self._level, self._rng = level, np.random.default_rng(seed)
        fitted = pairs[pairs["source"] != NEVER_FITTED]
        self.fit = self._fit(fitted)
        self._without = {
            source: self._fit(fitted[fitted["source"] != source])
            for source in pairs["source"].unique()
            if source != NEVER_FITTED
        } | {NEVER_FITTED: self.fit}
        k = pairs["source"].map(lambda source: self._without[source]["carry_over"])
        self.pairs = pairs.assign(**{"carry-over": with_carry_over(k, pairs["exact"])})

    def scores(self) -> Iterator[Record]:
        """Yield the success rate and the Brier score of each forecast in each set."""
        for name, pairs in self.pairs.groupby("set", sort=False):
            success, first = pairs["success"].astype(float), pairs.iloc[0]
            weights, fit = self._resamples(pairs), self._without[first["source"]]
            exact_error = (success - pairs["exact"]) ** 2
            for by in (by for by in FORECASTS if pairs[by].notna().all()):
                error = (success - pairs[by]) ** 2
                surplus = self._mean(success - pairs[by], weights)
                yield {
                    "set": name,
                    "forecast": by,
                    "pairs": len(pairs),
                    "papers": pairs["paper"].nunique(),
                    "successes": int(success.sum()),
                    **_with_ends("observed", self._mean(success, weights)),
                    "predicted": pairs[by].mean(),
                    "consistent": None if by == "own rate" else surplus[1] <= 0 <= surplus[2],
                    "brier": error.mean(),
                    **_with_ends("brier_less_exact", self._mean(error - exact_error, weights)),
                    **{key: fit[key] if by == "carry-over" else None for key in _OF_FIT},
                    "level": self._level,
                    "same_verdict": (pairs["theirs"] == success).sum()
                    if pairs["theirs"].notna().all()
                    else None,
                    **first[["incomplete", "without_z"]],
                }

    def calibration(self) -> Iterator[Record]:
        """Yield the mean outcome against the mean forecast, in bins of the forecast."""
        for name, pairs in self.pairs.groupby("set", sort=False):
            for by in FORECASTS:
                for span, here in pairs.groupby(pd.cut(pairs[by], CALIBRATION_BINS), observed=True):
                    yield {
                        "set": name,
                        "forecast": by,
                        "bin": str(span),
                        "pairs": len(here),
                        "predicted": here[by].mean(),
                        "observed": here["success"].mean(),
                    }

    def _fit(self, pairs: pd.DataFrame) -> Record:
        refits = [fit_carry_over(pairs, weights) for weights in self._resamples(pairs)]
        return _with_ends("carry_over", (fit_carry_over(pairs), *self._ends(refits))) | {
            "pairs": len(pairs)
        }

    def _resamples(self, pairs: pd.DataFrame) -> Array:
        """Count how often each pair's paper is drawn, with a row for each resample."""
        paper = pairs.groupby(["source", "paper"]).ngroup().to_numpy()
        count = paper.max() + 1
        return self._rng.multinomial(count, np.full(count, 1 / count), RESAMPLES)[:, paper]

    def _mean(self, values: pd.Series, weights: Array) -> tuple[float, ...]:
        return values.mean(), *self._ends(weights @ values.to_numpy() / weights.sum(axis=1))

    def _ends(self, resampled: Array | list[float]) -> list[float]:
        return np.quantile(resampled, [(1 - self._level) / 2, (1 + self._level) / 2]).tolist()


_OF_FIT = ("carry_over", "carry_over_lower", "carry_over_upper")


def _with_ends(name: str, values: tuple[float, ...]) -> Record:
    return dict(zip([name, f"{name}_lower", f"{name}_upper"], values, strict=True))
