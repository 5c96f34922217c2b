"""Our predictions against outcomes that the method never saw. Only |z| ≥ 2.1 is learnt from.

The bins, the methods and the rule for agreement were not chosen by their results.

For real repeats, the limits by AMARI and the likelihood are means of the limits for single results.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import ndtri

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.attempts import intervals_or_empty
from selective_eb.estimands.base import At
from selective_eb.estimands.catalogue import ESTIMANDS
from selective_eb.estimands.ranges import Between
from selective_eb.methods.extensions.binomial import clopper_pearson
from selective_eb.methods.omega import Share
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.selection import DEFAULT_CUTOFF
from selective_eb.model.tilting import Ratio
from selective_eb.settings import Settings
from selective_eb_tools.output.records import Record

COMPARED = ("floc", "amari", "likelihood")
HIDDEN_BINS = (0, 0.5, 1, 1.5, DEFAULT_CUTOFF)
REPEAT_BINS = (0, 1, SIGNIFICANT, 2.5, 3.5, 8)
_MEAN_OF_ENDS = "The ends are means of pointwise ends."


class Checks:
    """Predictions from the significant results, under one prior class or by "z-curve"."""

    def __init__(self, z: pd.Series, prior: str, level: float) -> None:
        self.level, self.prior, size = level, prior, z.abs().to_numpy()
        if prior == "z-curve":  # it takes all significant results
            self.zcurve = seb.zcurve(size[size > SIGNIFICANT], level=level)
        else:
            self.analysis = seb.Analysis(size[size >= DEFAULT_CUTOFF], prior=prior)

    def known_truth(self, tests: pd.DataFrame) -> Iterator[Record]:
        """Predict the hidden results below the cutoff."""
        size = tests["whole"].abs()
        yield from self._rows("edr", "", ESTIMANDS["edr"], self._share(size >= SIGNIFICANT))
        for low, high in pairwise(HIDDEN_BINS):
            seen = self._share(size.between(low, high, "left"))
            yield from self._rows("share", f"{low:g}–{high:g}", share_between(low, high), seen)
        if self.prior != "z-curve":  # nothing went unpublished, so ω is 1
            settings = Settings(Assumptions(omega=(1, np.inf)), level=self.level)
            analysis = settings.analysis(seb.Scores.exact(size), self.prior)
            (i,) = intervals_or_empty(analysis, settings, "edr", [None])
            ends, seen = np.array([i.lower, i.upper, np.nan]), self._share(size >= SIGNIFICANT)
            yield self._row("edr with omega 1", "", "floc", ends, seen, " ".join(i.notes))

    def split_halves(self, tests: pd.DataFrame) -> Iterator[Record]:
        """Predict the second half of each test from the first."""
        size, repeat = tests["first"].abs(), tests["second"] * np.where(tests["first"] < 0, -1, 1)
        again = repeat >= SIGNIFICANT
        yield from self._rows("err", "", ESTIMANDS["err"], self._share(again[size >= SIGNIFICANT]))
        for low, high in pairwise(REPEAT_BINS):
            here, label = size.between(low, high, "left"), f"{low:g}–{high:g}"
            for name, seen in {
                "replication": self._share(again[here]),
                "posterior-mean": self._mean(repeat[here]),
            }.items():
                yield from self._rows(name, label, ESTIMANDS[name], seen, Between(low, high))

    def real_replications(self, pairs: pd.DataFrame) -> Iterator[Record]:
        """Predict the success of real repeats, as if they were exact."""
        pairs = pairs[pairs["first"].abs() >= DEFAULT_CUTOFF]
        success = pairs["second"] * np.sign(pairs["first"]) >= SIGNIFICANT
        if self.prior == "z-curve":
            for row in self._rows("err", "all", ESTIMANDS["err"], self._share(success)):
                yield row | {
                    "quantity": "replication",
                    "note": "z-curve's ERR ignores the repeats' sizes.",
                }
            return
        groups = {"all": np.full(len(pairs), True)} | {
            p: (pairs["project"] == p).to_numpy() for p in sorted(set(pairs["project"]))
        }
        for method in COMPARED:
            found = [
                self._interval("replication", abs(p.first), method, size=p.size)
                for p in pairs.itertuples()
            ]
            ends = np.array([(i.lower, i.upper, i.estimate) for i in found], dtype=float)
            notes = found[0].notes if method == "floc" else (*found[0].notes, _MEAN_OF_ENDS)
            note = " ".join(notes)
            for name, here in groups.items():
                yield self._row(
                    "replication",
                    name,
                    method,
                    ends[here].mean(axis=0),
                    self._share(success[here]),
                    note,
                )

    def _interval(
        self, estimand: str | seb.Estimand, at: At, method: str, **options: float
    ) -> seb.Interval:
        settings = Settings(method=method, level=self.level)
        return intervals_or_empty(self.analysis, settings, estimand, [at], **options)[0]

    def _rows(
        self, quantity: str, where: str, estimand: seb.Estimand, seen: Record, at: At = None
    ) -> Iterator[Record]:
        if self.prior != "z-curve":
            for method in COMPARED:
                i = self._interval(estimand, at, method)
                ends = np.array([i.lower, i.upper, i.estimate], dtype=float)
                yield self._row(quantity, where, method, ends, seen, " ".join(i.notes))
        elif quantity in ("edr", "err"):
            ends = np.array(
                [*getattr(self.zcurve, f"{quantity}_interval"), getattr(self.zcurve, quantity)]
            )
            yield self._row(quantity, where, "zcurve", ends, seen, "")

    def _row(
        self, quantity: str, where: str, method: str, ends: Array, seen: Record, note: str
    ) -> Record:
        lower, upper, estimate = ends.tolist()
        return {
            "quantity": quantity,
            "bin": where,
            "prior": "zcurve" if method == "zcurve" else self.prior,
            "method": method,
            "level": self.level,
            "lower": lower,
            "upper": upper,
            "estimate": estimate,
            **seen,
            "inside": bool(lower <= seen["observed"] <= upper),
            "agrees": is_consistent(lower, estimate, upper, seen),
            "note": note,
        }

    def _share(self, outcomes: pd.Series) -> Record:
        share = float(outcomes.mean())
        ends = clopper_pearson(Share(share, share, len(outcomes)), 1 - self.level)
        return _observed(outcomes, ends.lower, ends.upper)

    def _mean(self, values: pd.Series) -> Record:
        half = ndtri((1 + self.level) / 2) * values.sem()
        return _observed(values, values.mean() - half, values.mean() + half)


def is_consistent(lower: float, estimate: float, upper: float, seen: Record) -> bool:
    """Return whether Newcombe's interval for the difference holds zero."""
    centre = np.clip((lower + upper) / 2 if np.isnan(estimate) else estimate, lower, upper)
    surplus = seen["observed"] - centre
    own, other = (upper, seen["observed_lower"]) if surplus > 0 else (lower, seen["observed_upper"])
    return bool(abs(surplus) <= np.hypot(own - centre, other - seen["observed"]))


def _observed(values: pd.Series, lower: float, upper: float) -> Record:
    return {
        "observed": float(values.mean()),
        "observed_lower": float(lower),
        "observed_upper": float(upper),
        "outcomes": len(values),
    }


def share_between(low: float, high: float) -> seb.Estimand:
    """Define P(low ≤ |Z| < high), before selection."""
    return seb.Estimand(
        "share", lambda s, _: Ratio.linear(s.model.probability(s.dictionary, low, high))
    )
