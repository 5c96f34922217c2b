"""What a statistician in a notebook sees. All data are synthetic, but for the named corpus."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import selective_eb as seb
from pipeline.extensions.worlds import one_topic
from selective_eb.printing import limits
from support import draw_z, ends

EXAMPLE = "HR 0.70 (95% CI 0.52 to 0.96)"


@pytest.fixture(scope="module")
def one_way():
    return draw_z(one_topic(0.5, 0.2), 300, seed=0)


def issued_by(call):
    with warnings.catch_warnings(record=True, action="always") as issued:
        call()
    return [each for each in issued if each.category is seb.SelectiveEBWarning]


@pytest.mark.parametrize("text", [EXAMPLE, "d = 0.9, 95% CI 0.4 to 1.4", "OR 9 (95% CI 8 to 10.1)"])
def test_python_gives_every_number_of_interpret(cli, z_file, text):
    content = json.loads(cli("interpret", text, "--corpus", z_file, "--format", "json")[1])
    (printed,) = content["answers"]
    (result,) = seb.parse(text)
    analysis = seb.Analysis(seb.read(z_file), prior="unimodal")
    true = analysis.true_effect(result.z)
    ours = {"true-z": ends(true), "true-effect": tuple(map(result.effect, ends(true)))}
    for name in ("sign-agreement", "replication", "posterior-mean"):
        ours[name] = ends(analysis.interval(name, result.z))
    ours["real-replication"] = seb.CARRY_OVER.for_another_team(*ours["replication"])
    for name, found in ours.items():
        assert found == pytest.approx((printed[name]["lower"], printed[name]["upper"]), abs=1e-6)
    assert analysis.size_needed(result.z) == pytest.approx(printed["size-needed"])
    assert (result.z, analysis.n) == (content["z"], content["n"])
    assert true.as_reported == printed["as-reported"] == (abs(result.z) > 10)


def test_a_named_corpus_is_read_unless_a_file_has_its_name(mirror, tmp_path, monkeypatch):
    mirror("trials")
    monkeypatch.chdir(tmp_path)
    assert seb.Analysis(seb.read("trials")).n == 2397
    assert seb.compare("trials", trend="year")["n"][0] <= 2397
    with pytest.raises(seb.InputError, match="`z=` describes a file"):
        seb.read("trials", z="z")
    with pytest.raises(seb.InputError, match="Did you mean the corpus trials"):
        seb.read("trails")
    (tmp_path / "trials").write_text("z\n2.5\n3.5\n")
    assert seb.read("trials").scores.n == 2


def test_what_read_returns_is_accepted_and_anything_unread_is_explained(z):
    table = pd.DataFrame({"z": z})
    corpus = seb.read(table)
    assert seb.interval(corpus, "edr") == seb.interval(z, "edr")
    assert seb.zcurve(corpus, resamples=5) == seb.zcurve(z, resamples=5)
    for unread in ("trials", table):
        with pytest.raises(seb.InputError, match="must be read first"):
            seb.Analysis(unread)


@pytest.mark.parametrize(
    "call",
    [
        lambda a: a.interval("replication", [2, 3, 4]),
        lambda a: seb.interval(a.scores, "omega"),
        lambda a: a.summary(),
        lambda a: a.plot(Figure().subplots()),
        lambda a: a.npmle(),
        lambda a: a.bootstrap("edr", resamples=5),
        lambda a: a.true_effect([2, 3]),
        lambda a: a.size_needed(3),
        lambda a: a.missing_results(),
    ],
)
def test_a_doubt_is_one_warning_for_each_call_at_the_users_line(one_way, call):
    analysis = seb.Analysis(one_way)
    for _ in range(2):
        issued = issued_by(lambda: call(analysis))
        assert [each.message.note.kind for each in issued].count("one-direction") == 1
        assert {each.filename for each in issued} == {__file__}


def test_following_the_warning_removes_it(one_way):
    (warning, *_) = issued_by(lambda: seb.interval(one_way, "edr"))
    assert '`prior="all"`' in str(warning.message)
    assert issued_by(lambda: seb.interval(one_way, "edr", prior="all")) == []


def test_doubts_about_reading_are_warnings_too(z):
    table = pd.DataFrame({"z": z, "paper": np.arange(4000) // 8, "arm": ["a", "b"] * 2000})
    for call in (lambda: seb.read(table), lambda: seb.compare(table, by="arm")):
        (warning,) = issued_by(call)
        assert '`study="paper", per_study="pooled"`' in str(warning.message)
    assert not issued_by(lambda: seb.compare(table, by="arm", study="paper", per_study="pooled"))
    (skipped,) = issued_by(
        lambda: seb.parse("It fell (p < 0.05), and so did death (HR 0.7, 95% CI 0.5 to 0.98).")
    )
    assert skipped.message.note.kind == "skipped"


def test_no_size_for_a_strong_result_is_not_taken_for_a_hopeless_one(z):
    (warning,) = issued_by(lambda: seb.Analysis(z).size_needed(40))
    assert "does not mean that it would be hard" in str(warning.message)


def test_the_command_shows_a_doubt_once_and_not_as_a_python_warning(cli, one_way, tmp_path):
    np.savetxt(tmp_path / "z.csv", one_way, header="z", comments="")
    asked = "interval", tmp_path / "z.csv", "--estimand", "edr"
    assert issued_by(lambda: cli(*asked)) == []
    assert "".join(cli(*asked)[1:]).count("point one way") == 1


def test_results_print_their_limits_warnings_and_guarantee(one_way):
    result = seb.interval(one_way, "edr", method="likelihood")
    first, *_ = repr(result).splitlines()
    low, high = np.floor(1000 * result.lower) / 1000, np.ceil(1000 * result.upper) / 1000
    assert first.startswith(f"edr: {low:.3f} to {high:.3f}")
    assert all(words in repr(result) for words in ("Warning: nearly all", "not proved", "95%"))
    assert "ω ≥ 1" in repr(seb.interval(one_way, "edr", prior="all", omega=1))
    curve = repr(seb.interval(one_way, "replication", np.linspace(0, 8, 81)))
    assert (curve.count("Warning: nearly all"), "69 more" in curve) == (1, True)


def test_every_result_from_synthetic_data_says_so(z):
    corpus = seb.read(pd.DataFrame({"z": z, "synthetic": True}))
    analysis = seb.Analysis(corpus)
    tables = [analysis.interval("edr"), analysis.interval("replication", [2, 3]), analysis.npmle()]
    tables += [analysis.goodness_of_fit(), seb.zcurve(corpus, resamples=5)]
    assert all(repr(each).startswith("SYNTHETIC") for each in [*tables, analysis.true_effect(2)])
    assert all(each.to_frame()["synthetic"].all() for each in tables)


def test_a_frame_has_the_layout_and_numbers_of_the_commands_file(cli, z, z_file, tmp_path):
    flags = "--estimand replication --at 2,3 --prior all --format csv"
    (tmp_path / "out.csv").write_text(cli("interval", z_file, *flags.split())[1], encoding="utf-8")
    written, curve = (
        pd.read_csv(tmp_path / "out.csv"),
        seb.interval(z, "replication", [2, 3], prior="all"),
    )
    assert isinstance(curve, list)
    assert list(curve.to_frame()) == list(written)
    shown = ["at", "lower", "upper", "n", "cutoff", "status"]
    pd.testing.assert_frame_equal(curve.to_frame()[shown], written[shown])


@given(st.floats(-1e3, 1e3), st.floats(1e-7, 1e3))
def test_printed_limits_never_narrow_an_interval(lower, width):
    low, high = map(float, limits(lower, lower + width).split(" to "))
    assert low - 1e-9 <= lower < lower + width <= high + 1e-9
    assert high - low <= 1.25 * width + 1e-8


def test_a_rejected_class_names_the_narrowest_that_fits_or_none():
    rng = np.random.default_rng(0)
    worlds = {
        "unimodal": rng.uniform(-8, 8, 4000) + rng.normal(size=4000),
        "all": rng.normal(5, 1, 1000),
        None: rng.normal(5, 0.2, 1000),  # narrower than the noise
    }
    for wider, z in worlds.items():
        with pytest.raises(seb.ClassRejected) as rejected:
            seb.interval(z, "edr")
        rejection = pickle.loads(pickle.dumps(rejected.value))
        assert (rejection.wider, f'`prior="{wider}"`' in str(rejection)) == (wider, bool(wider))
        assert seb.Analysis(z, prior=wider or "all").fits() == bool(wider)


def test_an_analysis_survives_pickling_after_use(z):
    analysis = seb.Analysis(z, prior="unimodal", cutoff=2.3, omega=(1, 4))
    before = analysis.interval("edr")
    assert pickle.loads(pickle.dumps(analysis)).interval("edr") == before


def test_missing_results_hold_the_number_that_was_removed(z):
    kept = z[(abs(z) >= 1.96) | (np.arange(len(z)) % 10 == 0)]
    fewest, most = seb.Analysis(kept).missing_results()
    assert 0 < fewest * len(kept) < len(z) - len(kept) < most * len(kept)
