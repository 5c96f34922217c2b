"""The function `read`, and the corpora that it knows by name.

This package says where each corpus is, downloads it and turns it into z-scores. It also draws
synthetic stand-ins for MEDLINE and Cochrane, and finds options under which a rejected class fits.
"""
