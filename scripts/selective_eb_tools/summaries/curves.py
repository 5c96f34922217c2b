"""The estimands that figures show, and the points at which they are taken."""

from selective_eb.arrays import evenly_spaced
from selective_eb.summary import HEADLINES

# The paper's Figure 4, in its order.
PANELS = (
    "marginal-density",
    "normalized-density",
    "power-bin",
    "sign-agreement",
    "posterior-mean",
    "replication",
    "future-coverage",
    "effect-replication",
)
POWER_BINS = evenly_spaced(0.05, 0.95, 0.05)
HEADLINE_POINTS = {estimand: [at] for estimand, at in HEADLINES.items()}
