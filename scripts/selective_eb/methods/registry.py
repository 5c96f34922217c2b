"""The methods by name. The commands, the figures and the pipeline all read this one list.

It imports no method until one is used, so that Snakemake can plan a run where numpy is missing.
"""

import pkgutil
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from selective_eb.errors import InputError, require_choice
from selective_eb.keywords import mention

if TYPE_CHECKING:
    from selective_eb.model.assumptions import Assumptions

# The likelihood's, from `snakemake coverage_map`. A test compares it with the manual.
LOWEST_COVERAGE = "93%"


@dataclass(frozen=True, kw_only=True)
class MethodEntry:
    """A method, with what users are told about it.

    Attributes
    ----------
    implementation : str
        Its class, as "module:Name". That takes a `Problem` and a confidence level, and is a
        `Method`, unless `omega_only`.
    label : str
        The name in sentences and figures, as in "95% … intervals".
    guarantee : str
        A clause that says how far its intervals hold.
    guarantee_by_study : str, optional
        The same, if it is weaker where studies have several rows.
    caveat : str, optional
        A line that every figure and printed interval must carry, if coverage is not proved.
    options : tuple of str
        The keywords that its class takes, and that `Analysis.interval` passes on.
    programs : {"linear", "conic", None}, default "conic"
        What another solver than ours must be able to solve. With None, only ours will do.
    takes_bounds : bool, default False
        Whether it allows for a selection ratio and for bounds on ω.
    omega_only : bool, default False
        Whether it estimates ω alone, from all results. Its class then has `omega()`.
    """

    implementation: str
    label: str
    guarantee: str
    guarantee_by_study: str = ""
    caveat: str = ""
    options: tuple[str, ...] = ()
    programs: Literal["linear", "conic"] | None = "conic"
    takes_bounds: bool = False
    omega_only: bool = False

    def load(self) -> Any:
        """Import the method's class."""
        return pkgutil.resolve_name(self.implementation)


METHODS = {
    # The paper's
    "floc": MethodEntry(
        implementation="selective_eb.methods.floc:FLocalization",
        label="F-localization",
        guarantee="the confidence level applies to all the intervals together, "
        "for any number of results",
        guarantee_by_study="the confidence level applies to all the intervals together, "
        "given enough studies",
        programs="linear",
        takes_bounds=True,
    ),
    "amari": MethodEntry(
        implementation="selective_eb.methods.amari:Amari",
        label="AMARI",
        guarantee="the confidence level applies to each interval separately, given enough results",
        options=("pilot_alpha",),
    ),
    # Our additions
    "likelihood": MethodEntry(
        implementation="selective_eb.methods.extensions.likelihood:Likelihood",
        label="profile likelihood",
        guarantee="the confidence level is meant for each interval separately, and is measured in "
        "simulations, not proved",
        caveat="The likelihood is our addition. Its coverage is not proved (simulated: "
        f"{LOWEST_COVERAGE} or more).",
    ),
    "step": MethodEntry(
        implementation="selective_eb.methods.extensions.step:Step",
        label="step-model",
        guarantee="it estimates only publication bias, from the jump in the number of results at "
        "p = 0.05, and its coverage is measured in simulations, not proved",
        caveat="The step model is our addition. Its coverage is not proved, and it can miss bias.",
        programs=None,
        omega_only=True,
    ),
}


def method_caveat(name: str) -> str:
    """Return the line that a method's printed or drawn intervals must carry, if there is one."""
    if name == "bootstrap":
        return "The bootstrap is for comparison only, and can cover far too rarely"
    return METHODS[name].caveat if name in METHODS else ""


def require_method(name: str, assumptions: "Assumptions") -> None:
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
