"""The statistics: from tilted matrices to the ends of an interval. `ours/` is not the paper's."""
