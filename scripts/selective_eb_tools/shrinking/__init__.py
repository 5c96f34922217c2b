"""`shrink`: the user's table, with a shrunken estimate and its range added to each row."""
