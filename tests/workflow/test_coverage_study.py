"""How replicates become coverage and verdicts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pipeline.coverage import claims_table, coverage_table, summary_table
from scenarios import PLAN, SCENARIOS


def test_the_default_study_has_the_papers_size():
    assert [len(s.points) for s in SCENARIOS.values()] == [61, 61, 51]
    assert {(s.latent_studies, s.resamples) for s in SCENARIOS.values()} == {(10_000, 1000)}
    assert PLAN.batch_files()[-1].endswith("G3/491-500.csv")


def test_an_empty_localization_is_a_miss_and_is_counted():
    folded, weights = stats.foldnorm([0, 4]), np.array([0.25, 0.75])
    truth = weights @ folded.pdf(1) / (weights @ (folded.cdf(6) - folded.cdf(1.96)))
    lower = truth + np.array([-0.1, -0.1, 0.05, np.nan])
    replicates = pd.DataFrame({"replicate": range(4), "lower": lower, "upper": lower + 0.2})
    replicates = replicates.assign(scenario="G2", method="floc", at=1.0, kept_nothing=False)
    coverage = coverage_table(replicates, SCENARIOS)
    assert coverage.loc[0, ["replicates", "coverage", "truth"]].tolist() == pytest.approx(
        [4, 0.5, truth]
    )
    assert summary_table(replicates, coverage).loc[0, "empty_localizations"] == 1


@pytest.mark.parametrize(
    ("rate", "replicates", "expected"),
    [
        (1.0, 500, ["came back"] * 2 + ["did not come back"] * 4),
        (0.6, 500, ["did not come back"] * 2 + ["came back"] * 4),
        (0.6, 10, ["too few replicates"] * 6),
    ],
)
def test_verdicts_follow_the_numbers(rate, replicates, expected):
    rows = [(s.name, m, at) for s in SCENARIOS.values() for m in s.methods for at in s.points]
    coverage = pd.DataFrame(rows, columns=["scenario", "method", "at"])
    coverage = coverage.assign(coverage=rate, replicates=replicates)
    assert claims_table(coverage, SCENARIOS)["verdict"].tolist() == expected
