"""The variants of the paper's analyses that the target `robustness` compares."""

VARIANTS = ("the paper's way", "ours: fine grid", "ours: fine grid, all rows pooled")
