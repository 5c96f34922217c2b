"""The labels of studies, which are the units that the intervals take to be independent."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb_reader.cells import MISSING, cell_text

_DOI = re.compile(
    r"(?:(?:https?://)?(?:dx\.|www\.)?doi(?:\.org/|:? ?))?(10\.\d{4,}(?:/|%2f)\S+?)\.?"
)


def study_codes(labels: pd.Series) -> Array:
    """Code the labels as integers in alphabetical order, with −1 for a missing label."""
    which, distinct = pd.factorize(labels, use_na_sentinel=False)
    texts = np.array([folded(cell_text(label)) for label in distinct], dtype=object)
    codes = pd.factorize(texts, sort=True)[0]
    return np.where([text in MISSING for text in texts], -1, codes)[which]


def folded(label: str) -> str:
    """Return a label without case, extra spaces, or the prefix of a DOI."""
    text = " ".join(label.casefold().split())
    return unquote(doi[1]) if "10." in text and (doi := _DOI.fullmatch(text)) else text


def joint_codes(columns: Sequence[pd.Series]) -> Array:
    """Code the studies whose labels span several columns.

    Rows that lack the same part of the label count as one study, which is conservative.
    """
    codes = study_codes(columns[0])
    for column in columns[1:]:
        more = study_codes(column)
        joint = np.unique((codes + 1) * (more.max() + 2) + more, return_inverse=True)[1]
        codes = np.where((codes < 0) & (more < 0), -1, joint)
    return codes
