"""Writing results down."""
