"""The estimands of the paper's Figure 4, in its order, each with a title and an axis label."""

TITLES = {
    "marginal-density": ("Marginal density", "density"),
    "normalized-density": ("Normalized density", "density / P(selected)"),
    "power-bin": ("Distribution of power", "share of all run"),
    "sign-agreement": ("Sign agreement", "probability"),
    "posterior-mean": ("Symmetrized posterior mean", "E[μ | z] (dotted: z)"),
    "replication": ("Replication", "probability"),
    "future-coverage": ("Future coverage", "probability"),
    "effect-replication": ("Effect-size replication", "probability"),
}
PANELS = tuple(TITLES)
