"""A quick slice of benchmarks/stress.py, and the problems in which the full run found faults."""

from dataclasses import replace

import pytest

from stress import check, random_problem


def test_random_problems():
    outcomes = [check(random_problem(seed, largest_n=10_000)) for seed in range(40)]
    assert outcomes.count("checked interval") > 25


@pytest.mark.parametrize(
    ("seed", "estimand", "at", "method", "level"),
    [
        (384, "replication", 40, "floc", 0.5),
        (479, "effect-replication", 0, "amari", 0.6458960734037225),
        (1754, "replication", 34.7645780637515, "amari", 0.5),
        (1819, "replication", 33.37725848715505, "amari", 0.5),
        (2853, "replication", 40, "floc", 0.999),
    ],
)
def test_rounding_past_one_and_flat_estimands_far_out(seed, estimand, at, method, level):
    drawn = random_problem(seed)
    settings = drawn.settings | {"method": method, "level": level, "grid": "paper"}
    problem = replace(drawn, estimand=estimand, at=at, settings=settings, study=None)
    assert check(problem) == "checked interval"
