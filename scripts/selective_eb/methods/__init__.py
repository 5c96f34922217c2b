"""Inference from tilted matrices. Nothing here knows which sampling model made them."""
