"""The second tab explains its failures with the controls that it has."""

from functools import partial

import numpy as np
import pytest

import selective_eb as seb
from selective_eb.keywords import mentions
from selective_eb_tools.app import answering, sources
from selective_eb_tools.app.wording import ANSWER_CONTROLS, as_answer_controls
from selective_eb_tools.request import Request

WORDING = partial(as_answer_controls, has_own_table=True)


@pytest.mark.parametrize(
    ("z", "words"),
    [
        (
            np.random.default_rng(0).normal(5, 1, 300),
            "They do fit with “True effects: Assume nothing”",
        ),
        (np.linspace(2.1, 2.2, 60), "weaker than even pure noise"),
        (np.linspace(0, 2, 30), "lower “Smallest |z| to use”"),
        (["none", "given"], "Step 2 of that tab"),
    ],
    ids=["rejected", "bunched", "weak", "unread"],
)
def test_a_table_that_gives_no_answer(z, words, tmp_path):
    table = sources.pasted("\n".join(["z", *map(str, z)]), tmp_path)
    request = Request(source=table, priors=("unimodal",))
    with pytest.raises(seb.InputError) as raised:
        answering.answer("z = 2.5", None, request, WORDING, tmp_path)
    shown = WORDING(str(raised.value))
    assert words in shown
    assert not any(term in shown for term in ("DKW", "unimodal", "selection set"))
    assert {name for each in mentions(str(raised.value)) for name in each} <= set(ANSWER_CONTROLS)


def test_a_control_of_the_first_tab_is_named_as_such():
    advice = 'Add `study="doi", per_study="pooled"`.'
    assert as_answer_controls(advice, True) == "Add the first tab's “Study: doi”."
    assert as_answer_controls(advice, False) == "Add --study doi (only in a terminal)."
