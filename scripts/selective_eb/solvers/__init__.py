"""Numerical optimization for the methods.

No result is taken on a solver's word: each is checked by a bound that is computed here.

The exception is the likelihood under Clarabel or MOSEK, where we check only that the deviance is
near its threshold. The point estimate and the likelihood's best fit always come from our own
solver.
"""
