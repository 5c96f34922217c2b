"""Compare the strength of significant results between groups, or over time. Our addition."""
