"""A quick slice of benchmarks/stress.py, and the seeds with which the full run found faults."""

import pytest

from stress import check


def test_random_problems():
    outcomes = [check(seed, largest_n=10_000) for seed in range(80)]
    assert outcomes.count("checked interval") > 50


@pytest.mark.parametrize("seed", [384, 479, 1754, 1819, 2853])
def test_rounding_past_one_and_flat_estimands_far_out(seed):
    assert check(seed) == "checked interval"
