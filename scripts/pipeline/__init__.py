"""The code that the Snakemake rules and their scripts share. It is not part of the library."""
