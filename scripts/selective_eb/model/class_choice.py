"""Which prior class an answer should rest on."""

from collections.abc import Iterable

from selective_eb.model.scores import Scores

_WIDEST_FIRST = ("all", "unimodal", "normal-scale", "zcurve")


def narrowness(prior: str) -> int:
    """Rank a class by how much it assumes."""
    return _WIDEST_FIRST.index(prior)


def widest(priors: Iterable[str]) -> str:
    """Return the class that assumes least."""
    return min(priors, key=narrowness)


def class_for_one_result(scores: Scores) -> str:
    """Return `unimodal`, or `all` if the signs suggest that effects lie away from zero."""
    return "all" if scores.direction else "unimodal"


def known_direction(scores: Scores) -> int:
    """Return the sign against which a result's own can be held, or 0 if there is none."""
    return 0 if scores.direction_is_guess else scores.direction
