"""The figure behind `Analysis.plot`, and the parts of it that other figures share."""
