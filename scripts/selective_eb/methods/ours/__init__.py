"""Our additions to the paper's methods."""
