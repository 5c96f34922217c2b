"""Empirical Bayes confidence intervals from selectively reported results.

Each study has a true signal-to-noise ratio μ, drawn from an unknown prior G, and reports
Z ~ N(μ, 1). Publication may depend on Z in any way below a cutoff, but is assumed not to depend on
|Z| above it. From the z-scores above the cutoff, this package computes confidence intervals for
quantities such as average power, sign agreement, shrinkage and the probability of replication.

Start with `read` for a file or a named corpus, and pass what it returns to `conclude` for the main
findings, or to `Analysis` for any interval. `Analysis.by_p_value` gives type M (exaggeration) and
type S (sign) errors, and `shrink` adds a shrunken estimate to each row of a table.

The names in ``__all__`` are the public interface. Submodules are not, and may change between
releases.

References
----------
Chen, Guan, van Zwet and Ignatiadis (2026). Empirical Bayes learning from selectively reported
confidence intervals. Docstrings call this "the paper".

Examples
--------
A simulated literature with true effects μ ~ N(0, 2²) publishes only its significant results. Its
average power, 0.38, can still be estimated.

>>> import numpy as np
>>> import selective_eb as seb
>>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
>>> result = seb.interval(z[abs(z) >= 1.96], "edr")
>>> result.lower < 0.38 < result.upper
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from selective_eb.version import __version__ as __version__

if TYPE_CHECKING:
    from selective_eb.analysis import Analysis
    from selective_eb.baselines.egger import SmallStudies
    from selective_eb.baselines.zcurve import zcurve
    from selective_eb.conclusion.conclude import conclude
    from selective_eb.conclusion.results import Conclusion, Finding
    from selective_eb.errors import ClassRejected, InputError, SelectiveEBError, SolverError
    from selective_eb.estimands.base import Estimand
    from selective_eb.estimands.catalogue import evaluate
    from selective_eb.fits import Fit, GoodnessOfFit, ZCurve
    from selective_eb.methods.extensions.carry_over import CARRY_OVER, CarryOver
    from selective_eb.model.priors import Dictionary, Prior
    from selective_eb.model.scores import Scores
    from selective_eb.model.tilting import TiltedPrior, tilt
    from selective_eb.notes import Note, SelectiveEBWarning
    from selective_eb.one_call import interval
    from selective_eb.results import Interval, Intervals, TrueEffect, TrueEffects
    from selective_eb_reader.account import Corpus
    from selective_eb_tools.comparison.compare import compare
    from selective_eb_tools.corpora.read import read
    from selective_eb_tools.one_result.reported import Reported, parse
    from selective_eb_tools.shrinking.shrink import shrink

__all__ = [
    "CARRY_OVER", "Analysis", "CarryOver", "ClassRejected", "Conclusion", "Corpus", "Dictionary",
    "Estimand", "Finding", "Fit", "GoodnessOfFit", "InputError", "Interval", "Intervals", "Note",
    "Prior", "Reported", "Scores", "SelectiveEBError", "SelectiveEBWarning", "SmallStudies",
    "SolverError", "TiltedPrior", "TrueEffect", "TrueEffects", "ZCurve", "compare", "conclude",
    "evaluate", "interval", "parse", "read", "shrink", "tilt", "zcurve",
]  # fmt: skip

# Each name is imported on first use. A short job then loads only what it needs, and the command
# line can limit BLAS threads before numpy starts.
_NAMES_BY_MODULE = {
    "selective_eb.analysis": ("Analysis",),
    "selective_eb.baselines.egger": ("SmallStudies",),
    "selective_eb.baselines.zcurve": ("zcurve",),
    "selective_eb.conclusion.conclude": ("conclude",),
    "selective_eb.conclusion.results": ("Conclusion", "Finding"),
    "selective_eb.errors": ("ClassRejected", "InputError", "SelectiveEBError", "SolverError"),
    "selective_eb.estimands.base": ("Estimand",),
    "selective_eb.estimands.catalogue": ("evaluate",),
    "selective_eb.fits": ("Fit", "GoodnessOfFit", "ZCurve"),
    "selective_eb.methods.extensions.carry_over": ("CARRY_OVER", "CarryOver"),
    "selective_eb.model.priors": ("Dictionary", "Prior"),
    "selective_eb.model.scores": ("Scores",),
    "selective_eb.model.tilting": ("TiltedPrior", "tilt"),
    "selective_eb.notes": ("Note", "SelectiveEBWarning"),
    "selective_eb.one_call": ("interval",),
    "selective_eb.results": ("Interval", "Intervals", "TrueEffect", "TrueEffects"),
    "selective_eb_reader.account": ("Corpus",),
    "selective_eb_tools.comparison.compare": ("compare",),
    "selective_eb_tools.corpora.read": ("read",),
    "selective_eb_tools.one_result.reported": ("Reported", "parse"),
    "selective_eb_tools.shrinking.shrink": ("shrink",),
}

if not TYPE_CHECKING:  # a type checker would otherwise accept any misspelt name

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
