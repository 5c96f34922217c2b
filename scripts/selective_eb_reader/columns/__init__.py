"""From a table's columns to results."""
