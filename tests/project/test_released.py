"""What worked with a release still works. tests/released/ is added to, and never edited."""

import inspect
import json
import shutil
import warnings
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest
import yaml

import selective_eb as seb
from pipeline.samples import StoredSample
from support import ROOT, snakemake

each_release = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests/released").iterdir()), ids=lambda folder: folder.name
)


def interface(release):
    return json.loads((release / "interface.json").read_text())


@each_release
def test_calls_keep_their_arguments_and_defaults(release):
    calls = interface(release)["python"]
    for name, promised in calls.items():
        parameters = inspect.signature(attrgetter(name)(seb)).parameters.values()
        now = [str(p.replace(annotation=p.empty)) for p in parameters]
        if promised[-1] == "**settings":  # which stood for the keywords of these two, in any order
            promised = promised[:-1]
            assert {*calls["Analysis"][1:], *calls["Analysis.interval"][3:]} <= set(now), name
        assert now[: len(promised)] == promised, name


@pytest.fixture(scope="module")
def instances(z):
    """An object of each class that a release could return."""
    analysis, prior = seb.Analysis(z[:300]), seb.Prior(seb.Dictionary.normals(0, 1), [1])
    found = [analysis, analysis.interval("edr"), analysis.npmle(), analysis.goodness_of_fit()]
    found += [prior, prior.dictionary, seb.tilt(prior), seb.Estimand.of_prior(abs)]
    found += [analysis.scores, seb.read(pd.DataFrame({"z": z})), seb.zcurve(z, resamples=5)]
    found += [seb.ClassRejected("all", 2, 1, 3), seb.CARRY_OVER, *seb.parse("z = 2.5")]
    found += [analysis.interval("replication", [2, 3]), analysis.true_effect(2.5)]
    found += [note := seb.Note("own", "Mine."), seb.SelectiveEBWarning(note)]
    se = np.linspace(0.1, 0.5, 300)
    corpus = seb.read(pd.DataFrame({"estimate": z[:300] * se, "se": se}))
    conclusion = seb.conclude(corpus, prior="all")
    found += [conclusion, conclusion.bias, conclusion.small_studies, analysis.true_effect([2, 3])]
    return {type(each).__name__: each for each in found}


def accepts(function, keyword):
    """Python refuses an unknown keyword before it looks at values or at missing arguments."""
    # These hand their keywords on, so they must get far enough to do that.
    required = {
        seb.compare: {"source": "absent.csv", "by": "group"},
        seb.interval: {"z": [3], "estimand": "edr"},
        seb.conclude: {"z": [3]},
        seb.shrink: {"table": "absent.csv"},
    }
    try:
        function(**required.get(function, {}) | {keyword: object()})
    except Exception as error:
        return "unexpected keyword" not in str(error)
    return True


@each_release
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_name_and_keyword_without_an_underscore_is_kept(release, instances):
    """names.json lists what dir() and the signatures showed in that release."""
    lost = []
    for name, keywords in json.loads((release / "names.json").read_text()).items():
        owner, _, member = name.rpartition(".")
        parent = instances[owner] if owner else seb
        if hasattr(parent, member):
            assert not (keywords and accepts(getattr(parent, member), "never_released")), name
            lost += [f"{name}({k}=)" for k in keywords if not accepts(getattr(parent, member), k)]
        else:
            lost.append(name)
    assert lost == []


def test_old_names_do_what_they_did_and_say_that_they_are_old():
    with pytest.deprecated_call(match="`z_limit=`") as issued:
        near = seb.Dictionary(seb.Dictionary.points([1, 3]).families, reach=2)
    assert issued[0].filename == __file__
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        assert (near.reach, len(near.notes_on_reach([None, 2.5]))) == (2, 1)
        assert near.each(lambda family: family.centre).tolist() == [1, 3]

        doubled = replace(seb.Estimand.of_prior(abs), then=lambda value: 2 * value)
        assert seb.evaluate(seb.Prior(near, [1, 1]), doubled) == pytest.approx(4)

        limits, study = np.array([2.5, 3.0]), np.array([0, 0])
        scores = seb.Scores(
            limits, limits + 1, np.ones(2), study=study, weight=np.full(2, 0.5), warnings=("Mine.",)
        )
        assert (scores.mass.tolist(), scores.per_study) == ([0.5, 0.5], "all")
        assert [*scores.least, *scores.most] == pytest.approx([2.5, 3, 3.5, 4])
        assert replace(scores, drawn=True).drawn
    assert "Mine." in seb.interval(scores, "edr").notes


@each_release
def test_commands_keep_their_flags(release, cli):
    for command, flags in interface(release)["flags"].items():
        assert set(flags) <= set(cli(command, "--help")[1].replace(",", " ").split())


@each_release
def test_stored_configs_and_targets_still_run(release, tmp_path):
    config = yaml.safe_load((release / "config.yaml").read_text())
    shutil.copy(ROOT / "docs/example.csv", tmp_path)
    said = snakemake(tmp_path, "--dry-run", "--", *interface(release)["targets"], **config)
    assert "build_report" in said


@each_release
def test_stored_results_still_open(release, cli, z_file):
    sample = StoredSample.load(release / "sample.npz")
    stored = pd.read_csv(release / "intervals.csv")
    found = sample.settings().analysis(sample.published, "normal-scale").interval("edr")
    assert (sample.synthetic, found.n) == (True, stored.loc[0, "n"])
    header = cli("interval", z_file, "--estimand", "edr", "--format", "csv")[1].split()[0]
    assert set(stored) - {"analysis"} <= set(header.split(","))


def fields(content, path=()):
    """Yield the path of every key in some JSON."""
    if isinstance(content, list):
        for item in content:
            yield from fields(item, path)
    elif isinstance(content, dict):
        for key, value in content.items():
            yield (*path, key)
            yield from fields(value, (*path, key))


def test_the_reports_and_shrinks_files_keep_their_keys_and_columns(cli, tmp_path):
    words = ROOT / "docs/example.csv", "--study", "study", "--per-study", "pooled", "-o"
    cli("report", *words, tmp_path)
    cli("shrink", *words, tmp_path / "shrunken.csv")

    def layout(path):
        if path.suffix == ".json":
            return set(fields(json.loads(path.read_text(encoding="utf-8"))))
        return set(pd.read_csv(path))

    for name in ("conclusion.json", "by-p-value.csv", "shrunken.csv"):
        stored = list(ROOT.glob(f"tests/released/*/{name}"))
        assert stored
        assert all(layout(path) <= layout(tmp_path / name) for path in stored), name


def test_warnings_stored_without_kinds_get_them(tmp_path):
    """As format version 3 stored them."""
    old = dict(np.load(ROOT / "tests/released/1.2.0/sample.npz"))
    texts = [
        "Warning: MOST ROWS ARE UNUSABLE: 9 of 12, chiefly for this reason: missing p.",
        "Warning: 3 of 3 results have fewer than 20 degrees of freedom.",
    ]
    np.savez(tmp_path / "old.npz", **old | {"warnings": np.array(texts)})
    StoredSample.load(tmp_path / "old.npz").save(tmp_path / "new.npz")
    warnings = StoredSample.load(tmp_path / "new.npz").published.warnings
    assert [note.kind for note in warnings] == ["most-rows-unusable", "few-df"]
    assert list(warnings) == texts
