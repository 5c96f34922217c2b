"""How far to trust one result, or the results of an abstract."""
