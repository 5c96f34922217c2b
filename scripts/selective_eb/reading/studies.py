"""One result per study, because the intervals assume independence."""

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.reading.cells import MISSING, cell_text


def study_codes(labels: pd.Series) -> Array:
    """Integers that follow the labels' alphabetical order, and −1 for a missing label."""
    which, distinct = pd.factorize(labels, use_na_sentinel=False)
    texts = np.array(
        [" ".join(cell_text(label).casefold().split()) for label in distinct], dtype=object
    )
    codes = pd.factorize(texts, sort=True)[0]
    return np.where([text in MISSING for text in texts], -1, codes)[which]


def one_per_study(studies: Array, seed: int, *values: Array) -> Array:
    """Positions of one random row per study. Sorting by `values` makes row order irrelevant."""
    order = np.lexsort((*values, studies))
    _, first, sizes = np.unique(studies[order], return_index=True, return_counts=True)
    return order[first + np.random.default_rng(seed).integers(sizes)]
