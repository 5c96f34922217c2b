"""The methods by name. The commands, the figures and the pipeline all read this one list."""

from collections.abc import Callable
from dataclasses import dataclass

from selective_eb.errors import InputError, require_choice
from selective_eb.keywords import mention
from selective_eb.methods.amari import Amari
from selective_eb.methods.extensions.likelihood import LOWEST_COVERAGE, Likelihood
from selective_eb.methods.floc import FLocalization
from selective_eb.methods.problem import Method
from selective_eb.model.assumptions import Assumptions


@dataclass(frozen=True, kw_only=True)
class MethodEntry:
    """A method, with what users are told about it.

    Attributes
    ----------
    build : callable
        Takes a `Problem` and a confidence level, and returns a `Method`.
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
    """

    build: Callable[..., Method]
    label: str
    guarantee: str
    guarantee_by_study: str = ""
    caveat: str = ""
    takes_bounds: bool = False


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
}


def require_method(name: str, assumptions: Assumptions) -> None:
    """Raise `InputError` unless the method exists, and can take the assumptions into account."""
    require_choice("method", name, METHODS)
    if assumptions.bounds_in_use and not METHODS[name].takes_bounds:
        options = mention(dict.fromkeys(assumptions.bounds_in_use))
        raise InputError(f'The method {name} cannot allow for {options}. Use `method="floc"`.')
