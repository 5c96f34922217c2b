"""The container of z-scores."""

import numpy as np

import selective_eb as seb


def test_a_subset_can_be_taken_while_a_property_is_being_cached():
    """In the app, one thread may show the scores while another analyses them."""
    scores = seb.Scores.exact([1.0, 2.5, 3.0])

    class Interrupting:
        def __array__(self, dtype=None, copy=None):
            assert scores.at_face_value is scores
            return np.array([False, True, True])

    assert scores.subset(Interrupting()).lower.tolist() == [2.5, 3.0]
