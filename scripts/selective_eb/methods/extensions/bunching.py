"""Results that bunch closer to the cutoff than any prior could put them.

No prior gives smaller |z| than a point mass at 0, whose distribution function is therefore the
highest. If even that falls below the band, every prior does. The finding has the band's guarantee.

The test is one-sided, so its error rate is α / 2. The conclusion applies it at the cutoff, and also
at 1.96 unless the numbers look rounded.
"""

import numpy as np

from selective_eb.methods.band import Band
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.priors import Dictionary
from selective_eb.model.tilting import tilted_class


def is_weaker_than_noise(band: Band, assumed: Assumptions, alpha: float) -> bool:
    """Return whether the band lies above the distribution function of pure noise anywhere."""
    noise = tilted_class(Dictionary.points(0), assumed.cutoff, assumed.upper_cutoff, "normal")
    constraints = band.constraints(noise.cdf(band.points), alpha, assumed.selection_ratio)
    _, lower_limits = np.split(constraints, 2)
    return bool(lower_limits.max() > 0)
