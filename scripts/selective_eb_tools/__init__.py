"""The command line, the HTML report, the figures and the named corpora."""
