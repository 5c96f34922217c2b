"""The methods by name. The commands, the figures and the pipeline all read this one list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from selective_eb.errors import InputError, require_choice
from selective_eb.keywords import mention
from selective_eb.methods.amari import Amari
from selective_eb.methods.extensions.likelihood import LOWEST_COVERAGE, Likelihood
from selective_eb.methods.extensions.step import Step
from selective_eb.methods.floc import FLocalization
from selective_eb.model.assumptions import Assumptions


@dataclass(frozen=True, kw_only=True)
class MethodEntry:
    """A method, with what users are told about it.

    Attributes
    ----------
    build : callable
        Takes a `Problem` and a confidence level, and returns a `Method`, unless `omega_only`.
    label : str
        The name in sentences and figures, as in "95% … intervals".
    guarantee : str
        A clause that says how far its intervals hold.
    guarantee_by_study : str, optional
        The same, if it is weaker where studies have several rows.
    caveat : str, optional
        A line that every figure and printed interval must carry, if coverage is not proved.
    takes_bounds : bool, default False
        Whether it allows for a selection ratio and for bounds on ω.
    omega_only : bool, default False
        Whether it estimates ω alone, from all results. What `build` returns then has `omega()`.
    """

    build: Callable[..., Any]
    label: str
    guarantee: str
    guarantee_by_study: str = ""
    caveat: str = ""
    takes_bounds: bool = False
    omega_only: bool = False


METHODS = {
    # The paper's
    "floc": MethodEntry(
        build=FLocalization,
        label="F-localization",
        guarantee="the intervals hold all at once, at any sample size",
        guarantee_by_study="the intervals hold all at once, given enough studies",
        takes_bounds=True,
    ),
    "amari": MethodEntry(
        build=Amari,
        label="AMARI",
        guarantee="each interval holds on its own, in large samples",
    ),
    # Our additions
    "likelihood": MethodEntry(
        build=Likelihood,
        label="profile likelihood",
        guarantee="each interval is meant on its own, and its coverage is measured, not proved",
        caveat="The likelihood is our addition: no theorem; lowest measured coverage "
        + LOWEST_COVERAGE,
    ),
    "step": MethodEntry(
        build=Step,
        label="step-model",
        guarantee="it measures a jump at significance, for omega alone, and has no theorem",
        caveat="The step model is our addition: no theorem; no jump does not mean no bias",
        omega_only=True,
    ),
}


def require_method(name: str, assumptions: Assumptions) -> None:
    """Raise `InputError` unless the method exists, and can take the assumptions into account."""
    require_choice("method", name, METHODS)
    refused = [] if METHODS[name].takes_bounds else assumptions.bounds_in_use
    if METHODS[name].omega_only:
        refused += assumptions.cutoffs_in_use
    if refused:
        raise InputError(
            f"The method {name} cannot allow for {mention(dict.fromkeys(refused))}. Leave that "
            'out, or use `method="floc"`.'
        )


def require_general(name: str) -> None:
    """Raise `InputError` unless the method serves every functional of the prior."""
    if METHODS[name].omega_only:
        raise InputError(
            f"The method {name} is for the estimand omega only. For others, leave out `method=`."
        )
