"""The paper's eight curves, and the points at which they are taken."""

from selective_eb.model.sample import Selection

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


def grid(first: float, last: float, step: float) -> list[float]:
    return [round(first + i * step, 10) for i in range(int((last - first) / step + 1e-9) + 1)]


POWER_BINS = grid(0.05, 0.95, 0.05)


def below_cutoff(selection: Selection) -> list[float]:
    return sorted({*grid(0, selection.cutoff, 0.1), selection.cutoff})
