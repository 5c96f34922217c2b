"""The authors' own code as a reference: its posterior mean, and how closely ours must match it."""

from selective_eb.estimands.base import Estimand
from selective_eb.estimands.paper import posterior_mean
from selective_eb.model.tilting import Ratio, TiltedClass


def _with_unsymmetrized_weights(tilted: TiltedClass, z: float) -> Ratio:
    """Define the posterior mean as the authors' code computes it, which is wrong under `all`.

    Each component's mean is symmetrized, but is weighted by the component's own density fⱼ(|z|).
    The right weight is (fⱼ(z) + fⱼ(−z)) / 2. Their scripts take |z|, and the paper adds the sign.
    """
    own_density = tilted.dictionary.per_component(lambda family: family.log_marginal(abs(z)))
    return Ratio(posterior_mean(tilted, z).values, own_density)


# This serves only to check the paper's printed digits. It is no part of the library.
AUTHORS_POSTERIOR_MEAN = Estimand("authors-posterior-mean", _with_unsymmetrized_weights, "z")

# The largest gap between the two codes' AMARI on the same data, rounded up, as a share of the
# width. They choose δ from a grid, and we optimize it. A test measures the gap.
AMARI_GAP = 0.04


def allowed_gap(method: str, estimand: str) -> float:
    """Return how far an endpoint may lie from the authors' on the same data, per unit of width."""
    if method == "amari":
        return AMARI_GAP
    # They define power with 1.959964, where the paper and we have 1.96.
    return 1e-3 if estimand.startswith("power") else 1e-4
