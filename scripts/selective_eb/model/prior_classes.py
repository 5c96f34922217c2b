"""The built-in prior classes (the paper's Assumption 6 and Supplement D.1).

``normal-scale`` holds mixtures of zero-mean normals, ``unimodal`` mixtures of uniforms centred at
zero, and ``all`` nearly any distribution. Each comes on the paper's grid and on our finer one.
``zcurve`` holds z-curve's seven point masses.

From 0.08 upwards, the fine grid divides the paper's steps into eight or more. It holds the values
at which an estimand jumps. Its ``all`` reaches |μ| = 117, and contains both narrower classes. If z
or the posterior mean goes beyond ±100, or ±9 under the paper's ``all``, the end of the grid can
narrow an interval, which then carries a note.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from selective_eb.errors import require_choice
from selective_eb.model.power import mu_with_power
from selective_eb.model.priors import Dictionary

PAPER_CLASSES = ("normal-scale", "unimodal", "all")
ZERO_CENTRED = ("normal-scale", "unimodal")  # these assume that most effects are near zero
CLASS_NAMES = (*PAPER_CLASSES, "zcurve")
WIDER_CLASSES = {"normal-scale": ("unimodal", "all"), "unimodal": ("all",), "zcurve": ("all",)}
GRIDS = ("fine", "paper")

# If an estimand jumps at some |μ|, a grid that lacks that value errs by a whole step. The fine
# grid always holds the jumps of the power bins.
POWER_BIN_JUMPS = tuple(mu_with_power(k / 20) for k in range(2, 20))

_Z_LIMIT = 100  # the largest scale is 117
_MARGIN = 3  # a grid of locations serves z-scores up to this far below its end


def _scales(exponents: np.ndarray) -> np.ndarray:
    return 0.001 * 1.2**exponents


def _by_name(
    normals: Dictionary, uniforms: Dictionary, everything: Dictionary, last_location: float
) -> dict[str, Dictionary]:
    return {
        "normal-scale": replace(normals, name="normal-scale", z_limit=_Z_LIMIT),
        "unimodal": replace(uniforms, name="unimodal", z_limit=_Z_LIMIT),
        "all": replace(everything, name="all", z_limit=min(last_location - _MARGIN, _Z_LIMIT)),
        "zcurve": replace(Dictionary.points(np.arange(7)), name="zcurve"),
    }


def _on_paper_grid() -> dict[str, Dictionary]:
    scales = _scales(np.arange(65))
    normals = Dictionary.normals(0, scales)
    uniforms = Dictionary.uniforms(-scales, scales)
    narrow_normals = Dictionary.normals(np.linspace(0, 12, 961), 0.05)
    return _by_name(normals, uniforms, narrow_normals + normals, last_location=12)


PRIOR_CLASSES = _on_paper_grid()


@lru_cache(maxsize=8)
def _on_fine_grid(
    steps: int, further_jumps: tuple[float, ...], last_location: float
) -> dict[str, Dictionary]:
    """Build our grid, which divides each of the paper's steps from the scale 0.08 up."""
    scales = _scales(np.append(np.arange(24), np.arange(24 * steps, 64 * steps + 1) / steps))
    jumps = np.array(POWER_BIN_JUMPS + further_jumps)
    half_widths = np.union1d(scales, jumps)
    normals = Dictionary.normals(0, scales)
    uniforms = Dictionary.uniforms(-half_widths, half_widths)

    # The locations start just above 0, since a point at exactly 0 has no sign to agree with.
    even = np.linspace(0, 12, 60 * steps + 1)[1:]
    geometric = np.geomspace(12, scales[-1], 29 * steps)
    locations = np.unique(np.concatenate([[0.001], even, geometric, jumps - 1e-9, jumps + 1e-9]))
    points = Dictionary.points(locations[locations <= last_location])
    return _by_name(normals, uniforms, points + normals + uniforms, last_location)


def fine_steps(n: int) -> int:
    """Return the number of parts into which the fine grid divides each of the paper's steps.

    A true scale between two grid points costs a deviance proportional to n / steps⁴. This choice
    keeps that near 1.
    """
    return max(8, math.ceil((n / 30) ** 0.25))


def prior_class(
    prior: str | Dictionary,
    grid: str = "paper",
    n: int = 0,
    jumps: tuple[float, ...] = (),
    upper_cutoff: float = math.inf,
) -> Dictionary:
    """Return the dictionary of a named class, or the user's own dictionary unchanged.

    The fine grid depends on the sample size `n`, on the `jumps` of the estimand, and on the
    `upper_cutoff` of the selection set.
    """
    if isinstance(prior, Dictionary):
        return prior
    require_choice("prior class", prior, CLASS_NAMES)
    if grid == "paper":
        return PRIOR_CLASSES[prior]
    last_location = max(12, upper_cutoff + 6)  # a point further out is practically never selected
    return _on_fine_grid(fine_steps(n), jumps, last_location)[prior]
