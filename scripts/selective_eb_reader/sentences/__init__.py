"""From sentences to results."""
