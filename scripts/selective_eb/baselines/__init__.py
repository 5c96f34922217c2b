"""Other methods, for comparison only.

The paper compares its intervals with the bootstrap and z-curve (its Section 6.3), neither of which
has a coverage guarantee. The conclusion also shows Egger's test.
"""
