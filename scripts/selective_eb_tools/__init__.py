"""The command line, the app, the HTML report, the figures and the named corpora.

The public functions `read`, `parse`, `compare` and `shrink` are defined here too.
"""
