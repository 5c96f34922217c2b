"""Numerical optimization for the methods.

No result is taken on a solver's word: each is checked by a bound that is computed here.
"""
