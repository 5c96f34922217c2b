"""Lists of results draw their own bands, and turn into tables."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import selective_eb as seb
from support import ends


@pytest.fixture(scope="module")
def analysis(z):
    return seb.Analysis(z)


def test_a_band_is_drawn_at_its_limits_in_the_order_of_its_points(analysis):
    curve = analysis.interval("replication", at=[3, 1, 2])
    axes = curve.plot(Figure().subplots())
    drawn = {tuple(point) for point in axes.collections[0].get_paths()[0].vertices}
    assert drawn == {(each.at, end) for each in curve for end in ends(each)}
    assert axes.lines[0].get_xydata().tolist() == sorted([i.at, i.estimate] for i in curve)
    assert not axes.texts


def test_bands_on_one_panel_differ_and_carry_their_caveats(analysis):
    axes = analysis.interval("replication", at=[2, 3], method="likelihood").plot(
        Figure().subplots()
    )
    seb.interval(seb.read("standin"), "replication", at=[2, 3]).plot(axes)
    first, second = (tuple(area.get_edgecolor()[0]) for area in axes.collections)
    assert first != second
    assert "not proved" in axes.get_title("left")
    assert "each on its own" in axes.collections[0].get_label()
    assert [text.get_text() for text in axes.texts] == ["SYNTHETIC"]


def test_an_unbounded_band_leaves_the_frame_and_says_so(analysis):
    axes = analysis.interval("exaggeration", at=[0.5, 3, 5]).plot(Figure().subplots())
    heights = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert axes.get_ylim()[1] < heights.max() < np.inf
    assert "without limit" in axes.collections[0].get_label()


def test_what_is_no_band_is_explained(analysis):
    with pytest.raises(seb.InputError, match=r'interval\("replication", at=.*\).plot\(\)'):
        analysis.plot("replication")
    for intervals in ([], [analysis.interval("edr")], analysis.interval("replication", [2])):
        with pytest.raises(seb.InputError, match="two or more points"):
            seb.Intervals(intervals).plot()
    mixed = analysis.interval("replication", [2, 3]) + analysis.interval("sign-agreement", [4])
    with pytest.raises(seb.InputError, match="several bands"):
        seb.Intervals(mixed).plot()


def test_slices_turn_into_tables(analysis):
    assert analysis.interval("replication", [1, 2, 3])[1:].to_frame()["at"].tolist() == [2, 3]
    effects = pickle.loads(pickle.dumps(analysis.true_effect([-2.5, 3, 200])))
    table = effects[::-1].to_frame()
    assert table[["z", "as_reported"]].to_numpy().tolist() == [
        [200, True],
        [3, False],
        [-2.5, False],
    ]
    assert table["upper"].tolist() == [effect.upper for effect in reversed(effects)]
    lower, upper, as_reported, _, _ = effects[0]
    assert (lower < -2.5 < upper, as_reported) == (True, False)
