import numpy as np
import pytest

import selective_eb as seb
from support import draw_z, ends


def test_omega1_is_walds_interval_as_odds():
    z = np.repeat([0.5, 1.96, 3], [200, 100, 700])  # 1.96 is significant
    share = 0.8 + 2.241403 * np.sqrt(0.8 * 0.2 / 1000) * np.array([-1, 1])
    found = seb.interval(z, "omega1", level=0.975)
    assert ends(found) == pytest.approx(share / (1 - share))
    assert (found.method, found.prior) == ("wald", None)


@pytest.mark.parametrize("method", ["floc", "amari"])
def test_omega_is_the_bonferroni_product_and_finds_the_true_ratio(method):
    z = draw_z(seb.Prior(seb.Dictionary.normals(0, 2), [1]), 100_000, 0)
    published = z[(abs(z) >= 1.96) | (np.random.default_rng(1).random(len(z)) < 1 / 8)]
    first, second = (
        seb.interval(published, e, method=method, level=0.975) for e in ("omega1", "omega2")
    )
    found = seb.interval(published, "omega", method=method)
    assert ends(found) == pytest.approx(np.multiply(ends(first), ends(second)))
    assert 1 < found.lower < 8 < found.upper


def test_omega_cannot_be_estimated_from_significant_results_alone(z):
    with pytest.raises(seb.InputError, match=r"Cannot estimate ω.*no non-significant"):
        seb.interval(z[abs(z) > 2], "omega")


def test_a_result_that_straddles_196_counts_either_way():
    def omega1(lower, upper):
        return seb.interval(
            seb.Scores.between([1, lower, 3], [1, upper, 3], [50, 20, 50]), "omega1"
        )

    assert ends(omega1(1.9, 2.0)) == (omega1(1.9, 1.9).lower, omega1(2.0, 2.0).upper)
