"""Keywords with which `pandas.read_csv` gives back the very floats that were written."""

import pandas as pd

# Before 3.1, pandas by default reads a float up to a few bits off. From then on it warns if told.
_EXACT_BY_DEFAULT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
EXACT_FLOATS = {} if _EXACT_BY_DEFAULT else {"float_precision": "round_trip"}
