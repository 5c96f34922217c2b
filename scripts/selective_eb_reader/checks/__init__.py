"""Checks of a table and its reading, which run whether its columns were named or guessed.

A few of them stop the reading of guessed columns, but only warn if the user has named them.
"""
