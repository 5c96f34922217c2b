"""A local web page for `report`, `shrink` and `interpret`, on Shiny for Python.

It has no statistics or reading of its own: it turns choices into a command's arguments, and calls
what that command calls.
"""
