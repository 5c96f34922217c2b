"""Estimands: the functionals T(G) of the prior for which intervals are computed."""
