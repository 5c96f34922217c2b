"""The statistical model: priors, the sampling model, the data, selection and tilting."""
