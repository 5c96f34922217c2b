"""Format results as rows, files and words."""
