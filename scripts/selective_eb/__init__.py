"""Empirical Bayes confidence intervals from selectively reported results.

The names in `__all__` are the public interface. Submodules are not, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from selective_eb.analysis import Analysis, interval
    from selective_eb.errors import ClassRejected, InputError, SelectiveEBError, SolverError
    from selective_eb.model.estimands import Estimand, evaluate
    from selective_eb.model.priors import Dictionary, Prior
    from selective_eb.model.sample import Scores
    from selective_eb.model.tilting import tilt
    from selective_eb.reading.corpus import read
    from selective_eb.results import Interval
    from selective_eb.rivals.zcurve import zcurve

__version__ = "1.2.0"

__all__ = [
    "Analysis",
    "ClassRejected",
    "Dictionary",
    "Estimand",
    "InputError",
    "Interval",
    "Prior",
    "Scores",
    "SelectiveEBError",
    "SolverError",
    "evaluate",
    "interval",
    "read",
    "tilt",
    "zcurve",
]

# Names load on first use. A short job then imports only what it needs, and the command line can
# limit BLAS threads before numpy starts.
_HOMES = {
    "analysis": ("Analysis", "interval"),
    "errors": ("ClassRejected", "InputError", "SelectiveEBError", "SolverError"),
    "model.estimands": ("Estimand", "evaluate"),
    "model.priors": ("Dictionary", "Prior"),
    "model.sample": ("Scores",),
    "model.tilting": ("tilt",),
    "reading.corpus": ("read",),
    "results": ("Interval",),
    "rivals.zcurve": ("zcurve",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
