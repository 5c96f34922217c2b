"""The statistical model: priors, sampling, selection, tilting and estimands."""
