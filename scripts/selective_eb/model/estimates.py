"""Estimates with their standard errors, which only the funnel and Egger's test use."""

from typing import NamedTuple

from selective_eb.arrays import Array


class Estimates(NamedTuple):
    """Signed estimates on one scale, which for ratios is that of the logarithm."""

    value: Array
    se: Array
    study: Array | None  # codes, if studies are labelled
    scale: str  # in words, for an axis
