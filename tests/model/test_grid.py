"""The fine grid."""

import numpy as np
import pytest

import selective_eb as seb
from grid import moves
from pipeline.extensions.worlds import WORLDS


@pytest.mark.parametrize("name", ["off-grid-small", "off-grid-point"])
def test_a_truth_between_the_papers_points_is_covered(name):
    world = WORLDS[name]
    scores, truth = world.draw(2500, np.random.default_rng(0)), world.value("power-at-least", 0.8)
    fine, paper = (
        seb.interval(scores, "power-at-least", 0.8, prior=world.prior, grid=grid)
        for grid in ("fine", "paper")
    )
    assert fine.lower <= truth <= fine.upper
    assert not paper.lower <= truth <= paper.upper


def test_doubling_the_steps_moves_no_end_by_half_a_percent(z):
    assert 0 < max(moves(seb.Scores.exact(z), "unimodal").values()) < 0.005


def test_the_narrower_classes_lie_inside_all(z):
    *narrower, widest = (
        seb.interval(z, "sign-agreement", 1, prior=p) for p in ("normal-scale", "unimodal", "all")
    )
    assert all(widest.lower <= i.lower < i.upper <= widest.upper for i in narrower)
    assert widest.lower >= 0.5  # a point at 0 would take it below


@pytest.mark.parametrize("upper_cutoff", [3, 6, 20])
def test_the_widest_class_takes_an_upper_cutoff(z, upper_cutoff):
    narrow, wide = (
        seb.interval(z, "replication", 2.5, prior=prior, upper_cutoff=upper_cutoff)
        for prior in ("normal-scale", "all")
    )
    assert wide.lower <= narrow.lower < narrow.upper <= wide.upper
