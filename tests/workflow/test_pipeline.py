"""The pipeline as a user runs it, on a config small enough for a test."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

import selective_eb as seb
from paper.report.build_report import gather_facts, medline_sample, typeset
from pipeline.analyses import PAPER_ANALYSES, title
from pipeline.plan import Plan
from real_data import real_file
from selective_eb_tools.corpora import standins
from selective_eb_tools.corpora.sources import git_sha1
from support import (
    ROOT,
    closed_url,
    draw_z,
    ends,
    pdf_text,
    require_programs,
    serving,
    snakemake,
    snakemake_command,
    write_medline_rdata,
)

QUICK_STUDY = {"latent_studies": 2000, "resamples": 30, "z_step": 1}
SMALL = {
    "data": "standin",
    "priors": ["normal-scale"],
    "curves": {"z_step": 2},
    # A config that names one analysis puts it first, and this one is not the paper's year.
    "analyses": {"medline-2018": {"year": 2017}},
    "replicates": 2,
    "simulation": QUICK_STUDY,
}
on_standins = pytest.mark.xdist_group("standin")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standin")
    snakemake(folder, "--cores", "32", **SMALL)  # many jobs at once, as a reviewer starts them
    return folder


def planned(folder, *targets, **changes):
    """Rule → the number of jobs that a run would start."""
    said = snakemake(folder, "--dry-run", "--quiet", "rules", "--", *targets, **(SMALL | changes))
    return {rule: int(n) for rule, n in re.findall(r"^(\w+) +(\d+)$", said, re.MULTILINE)}


@on_standins
def test_standins_overlap_the_paper_and_are_labelled(built):
    comparison = pd.read_csv(built / "results/standin/comparison.csv")
    ours = comparison[comparison["prior"].fillna("normal-scale") == "normal-scale"]
    assert (len(comparison), len(ours), ours["ours_lower"].count()) == (81, 29, 29)
    floc = ours[ours["method"] == "floc"]
    assert ((floc["ours_lower"] <= floc["upper"]) & (floc["lower"] <= floc["ours_upper"])).all()
    for table in (built / "results/standin").rglob("*.csv"):
        rows = pd.read_csv(table)
        if "statement" in rows:  # the butterflies are real
            rows = rows[rows["section"] != "H"]
        assert rows["synthetic"].all(), table
    assert all("SYNTHETIC" in tex.read_text() for tex in built.glob("results/standin/tables/*.tex"))
    assert not (built / "results/published").exists()


@on_standins
def test_the_cochrane_analyses_are_comparable(built):
    rows = pd.read_csv(built / "results/standin/intervals.csv")
    n = rows.groupby("analysis")["n"].first()
    assert (n["cochrane-subsample"], n["cochrane-untruncated"]) == (n["cochrane"], 23_551)
    density = rows.query(
        "estimand == 'normalized-density' and at == 4 and analysis.str.startswith('coch')"
    )
    assert len(density) == 3
    assert density["lower"].max() < density["upper"].min()


@on_standins
def test_the_pdf_and_its_figures_say_synthetic(built):
    opening = pdf_text(built / "results/standin/report.pdf")[:200]
    assert "check of the method, not a reproduction" in opening
    figures = list((built / "figures/standin").rglob("*.pdf"))
    assert len(figures) == 8
    assert all("SYNTHETIC DATA" in pdf_text(figure) for figure in figures)


@on_standins
def test_the_pdf_has_the_papers_numbers_and_each_statement(built):
    report = pdf_text(built / "results/standin/report.pdf")
    printed = ["(0.091, 0.108)", "(5.46, 5.58)", "(−1.43, −1.31)", "(12.12, 29.63)", "(0.77, 2.55)"]
    assert [interval for interval in printed if interval not in report] == []
    assert "gives 1.84 for a true 1.70" in report
    assert "docs/coverage.md" in report
    statements = pd.read_csv(built / "results/standin/statements.csv")
    assert "not run" not in set(statements["verdict"])
    assert statements.query("section == 'H'")["verdict"].item() == "came back"
    assert pd.read_csv(built / "results/authors/agreement.csv")["agrees"].all()


@on_standins
def test_the_latex_tables_compile(built, tmp_path):
    require_programs("pdflatex", "kpsewhich")
    if subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode:
        pytest.skip("this needs the LaTeX package booktabs")
    tables = [rf"\input{{{path}}}" for path in built.glob("results/standin/tables/*.tex")]
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text("\n".join([start, *tables, r"\end{document}"]))
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, text=True)
    assert len(tables) == 7
    assert "Overfull" not in log


@on_standins
def test_a_changed_setting_reruns_what_it_affects(built):
    assert planned(built) == {}
    half = planned(built, analyses=SMALL["analyses"] | {"medline-half": {"cutoff": 2.3}})
    assert (half["truncate_scores"], half["compute_intervals"]) == (1, 8)
    assert not {"extract_scores", "simulate_batch", "write_table"} & set(half)
    assert "compute_intervals" not in planned(built, replicates=3)


@on_standins
def test_another_draw_is_never_taken_for_the_one_asked_for(built, tmp_path):
    folder = shutil.copytree(built, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    assert planned(folder, "tables") == {}
    assert planned(folder, "tables", medline_draw="seeded")["extract_scores"] == 1


@on_standins
@pytest.mark.slow
def test_robustness_stands_apart_and_starts_from_the_papers_way(built, tmp_path):
    assert not list(built.glob("*/standin/robustness*"))
    folder = shutil.copytree(built, tmp_path / "copy")
    snakemake(folder, "robustness", **SMALL)
    ours, tables = (
        pd.read_csv(folder / f"results/standin/{n}.csv") for n in ("robustness", "intervals")
    )
    assert ours["variant"].value_counts().tolist() == [13, 13, 9]
    same = ours[ours["grid"] == "paper"].merge(tables, on=["analysis", "estimand", "at", "method"])
    assert len(same) == 13
    assert same["lower_x"].tolist() == pytest.approx(same["lower_y"].tolist(), abs=1e-6)
    pooled = ours[ours["per_study"] == "pooled"]
    assert (pooled["n"] > 1.3 * pooled["studies"]).all()


@on_standins
@pytest.mark.slow
def test_the_snakemake_report_has_captions(built):
    snakemake(built, "--report", "report.html", **SMALL)
    assert "Synthetic data" in (built / "report.html").read_text()


@on_standins
@pytest.mark.slow
def test_crosscheck_passes_and_can_fail(built, tmp_path):
    folder = shutil.copytree(built, tmp_path / "copy")
    # AMARI takes Clarabel a minute on these data; test_solvers.py compares the two on fewer.
    settings = SMALL | {"crosscheck": {"floc": 2, "amari": 0, "likelihood": 1}}
    snakemake(folder, "crosscheck", **settings)
    checked = pd.read_csv(folder / "results/standin/crosscheck.csv")
    assert checked["method"].tolist() == ["floc", "floc", "likelihood"]

    for path in folder.glob("results/standin/intervals/*/*/*.floc.csv"):
        rows = pd.read_csv(path)
        rows.assign(upper=rows["upper"] + 0.01).to_csv(path, index=False)
    (folder / "results/standin/crosscheck.csv").unlink()
    settings["crosscheck"] |= {"likelihood": 0}
    assert "solvers disagree on 2" in snakemake(folder, "crosscheck", fails=True, **settings)


@pytest.mark.parametrize(
    ("draw", "counted", "verdict"),
    [
        ("authors", (326_060, 247_447), True),
        ("authors", (326_050, 247_437), True),  # with the ten infinite z
        ("authors", (326_060, 247_446), False),
        ("seeded", (326_060, 247_447), False),
    ],
)
def test_the_sample_is_the_authors_only_with_both_their_counts(draw, counted, verdict):
    source = {"draw": draw, "synthetic": False, "rows_left": {"years": 30, "finite z": 20}}
    z = pd.Series(np.where(np.arange(counted[0]) < counted[1], -2.1, 2.09))
    assert medline_sample(z, source, {"results": 326_060, "used": 247_447})["is_authors"] == verdict


def test_titles_follow_the_settings():
    assert yaml.safe_load((ROOT / "config.yaml").read_text())["analyses"] == PAPER_ANALYSES
    assert title("medline-2018", {"cutoff": 2.1, "year": 2011}) == "MEDLINE, 2011"
    assert title("medline-half", {"cutoff": 2.3}) == "MEDLINE, 2000–2018, cutoff 2.3"
    assert title("cochrane-untruncated", {"cutoff": 1.5}) == "Cochrane, cutoff 1.5"


@on_standins
def test_a_changed_analysis_is_named_as_it_ran(built):
    report = pdf_text(built / "results/standin/report.pdf")
    assert "changes the paper’s settings for “MEDLINE, 2017”" in report
    assert "MEDLINE, 2018" not in report
    assert "MEDLINE, 2017" in (built / "results/standin/tables/omega-medline-2018.tex").read_text()


@on_standins
def test_the_pages_that_only_real_data_reach(built, tmp_path, monkeypatch):
    """The stand-ins' results, declared to be real, with each verdict in turn."""
    monkeypatch.chdir(built)
    config = yaml.safe_load((built / "results/standin/config.yaml").read_text())
    plan, folder = Plan(config), "results/standin"
    provenance = [tmp_path / f"{name}.json" for name in plan.sources]
    for path in provenance:
        source = json.loads((built / folder / "scores" / path.name).read_text())
        path.write_text(json.dumps(source | {"synthetic": False, "credit": "Someone"}))
    inputs = SimpleNamespace(
        provenance=provenance,
        published_counts=ROOT / "reference/counts.csv",
        samples=plan.sample_files("standin")[::-1],
        tables=plan.table_files("csv"),
        medline=f"{folder}/scores/medline.csv",
        comparison=f"{folder}/comparison.csv",
        intervals=f"{folder}/intervals.csv",
        agreement="results/authors/agreement.csv",
        statements=f"{folder}/statements.csv",
        summary="results/simulations/summary.csv",
        claims="results/simulations/claims.csv",
    )
    params = SimpleNamespace(
        settings=config, titles=plan.titles, tables=plan.tables, changed=plan.changed
    )
    wildcards = SimpleNamespace(paper_data="published")
    facts = gather_facts(SimpleNamespace(input=inputs, params=params, wildcards=wildcards))

    def report(**changes):
        pdf = typeset(facts | changes, ROOT / "paper/report.typ", plan.figure_files())
        (tmp_path / "report.pdf").write_bytes(pdf)
        return pdf_text(tmp_path / "report.pdf")

    def agreeing(*keys):
        return [row | dict.fromkeys(keys, row["published"]) for row in facts["agreement"]]

    said = report()
    assert "Not all of them. A data file is not the pinned original" in said
    assert f"replaying their draw gives {len(pd.read_csv(inputs.medline)):,} results" in said
    said = report(codes=[row | {"agree": 0} for row in facts["codes"]], widths=[])
    assert "our code does not give the intervals of the authors’ code" in said
    assert "No interval is more than 1.5 times as wide" in said
    said = report(agreement=agreeing("overlap"), settings=config | {"medline_draw": "seeded"})
    assert "Broadly: every interval overlaps" in said
    assert "asks for our own draw. They count 326,060 and 247,447" in said
    said = report(
        agreement=agreeing("overlap", "close"),
        medline=facts["medline"] | {"is_authors": True},
        provenance=[source | {"pinned": True} for source in facts["provenance"]],
    )
    assert "Yes: every published interval comes back closely. We computed" in said
    assert "The MEDLINE sample is the authors’" in said
    assert "This is the pinned file" in said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analyses", "on_page_one"),
    [
        ({"medline-2018": {"year": 2011}}, "settings for “MEDLINE, 2011”"),
        ({"cochrane": {"cutoff": 2.24}}, "The data have no results for “MEDLINE, 2018”"),
    ],
)
def test_real_rows_reach_the_report(tmp_path, analyses, on_page_one):
    """Real rows in the originals' layout. Those for MEDLINE run from 2002 to 2012."""
    require_programs("pdftotext")
    shutil.copytree(real_file("real-rows"), tmp_path / "data/raw", copy_function=shutil.copyfile)
    quick = {key: SMALL[key] for key in ("curves", "replicates", "simulation")}
    snakemake(tmp_path, "--cores", "32", analyses=analyses, **quick)
    report = pdf_text(tmp_path / "results/published/report.pdf")
    assert on_page_one in report
    assert "not the pinned original" in report
    assert "SYNTHETIC" not in report
    comparison = pd.read_csv(tmp_path / "results/published/comparison.csv")
    is_empty = comparison["ours_lower"].isna()
    assert set(comparison["analysis"][is_empty]) == {"medline-2018"} - analyses.keys()
    with_their_weights = comparison.dropna(subset="authors_version_lower")
    assert with_their_weights[["estimand", "prior"]].to_numpy().tolist() == (
        [["posterior-mean", "all"]] * 2
    )
    assert "authors" not in (tmp_path / "results/published/intervals.csv").read_text()
    # These are samples from the paper's two literatures, so few intervals should be disjoint.
    assert comparison["overlaps"][~is_empty].mean() > 0.9


def test_the_progress_display_keeps_what_matters_and_the_exit_status():
    lines = ["Select jobs to execute...", *(f"{k} of 200 steps (1%) done" for k in range(1, 201))]
    failing = f"import sys; print(*{lines}, sep='\\n', flush=True); sys.exit('error: no disk')"
    done = subprocess.run(
        [sys.executable, ROOT / "scripts/pipeline/progress.py", sys.executable, "-c", failing],
        capture_output=True,
        text=True,
    )
    shown = done.stdout.splitlines()
    assert (done.returncode, len(shown), shown[-1]) == (1, 12, "error: no disk")


def test_a_pipeline_job_does_not_even_import_the_optimizers():
    code = "import sys, paper.intervals.compute_intervals; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT / "scripts")
    assert not {"pandas", "matplotlib", "scipy.optimize", "scipy.sparse"} & set(loaded.split())


def test_own_corpora_run_alone(z, tmp_path):
    np.savetxt(tmp_path / "a b;$c.txt", draw_z(seb.Prior(seb.Dictionary.points(5), [1]), 1500, 0))
    table = pd.DataFrame({"z": z, "id": np.arange(4000) // 4, "half": np.arange(4000) // 2000})
    excluded = pd.DataFrame({"z": 9.0, "id": range(5000, 5200), "half": 2})
    pd.concat([table, excluded]).to_csv(tmp_path / "mine.csv")
    mine = {"file": "mine.csv", "cutoff": 2.5, "study": "id", "per_study": "pooled", "by": "half"}
    mine |= {"where": ["half<2", "id>=0"], "trend": "id"}
    corpora = {"mine": mine | {"method": "likelihood"}, "007": {"file": "a b;$c.txt"}}
    said = snakemake(
        tmp_path, "corpora", corpora=corpora, priors=["unimodal"], curves={"z_step": 4}
    )
    rows = pd.read_csv(tmp_path / "results/own/intervals.csv", dtype={"analysis": str})
    assert rows["group"].value_counts().to_dict() == {0: 4, 1: 4}
    edr = rows[(rows["estimand"] == "edr") & rows["group"].isna()].set_index("analysis")
    scores = seb.Scores.exact(z, table["id"], "pooled")
    expected = ends(seb.interval(scores, "edr", prior="unimodal", cutoff=2.5, method="likelihood"))
    assert tuple(edr.loc["mine", ["lower", "upper"]]) == pytest.approx(expected)
    compared = [seb.compare(table, study="id", cutoff=2.5, **{k: mine[k]}) for k in ("by", "trend")]
    assert pd.read_csv(tmp_path / "results/own/comparisons/mine.csv")["lower"].tolist() == (
        pytest.approx(pd.concat(compared)["lower"].tolist())
    )
    assert np.isnan(edr.loc["007", "lower"])
    assert "reject the prior class" in said
    assert (tmp_path / "figures/own/007/panels.png").exists()
    assert not (tmp_path / "data").exists()


def test_a_corpus_can_ask_for_the_step(z, tmp_path):
    table = pd.DataFrame({"z": z, "id": np.arange(4000) // 4, "half": np.arange(4000) // 2000})
    table.to_csv(tmp_path / "mine.csv")
    mine = {
        "file": "mine.csv",
        "study": "id",
        "per_study": "pooled",
        "by": "half",
        "method": "step",
    }
    small = {"priors": ["normal-scale"], "curves": {"z_step": 4}}
    snakemake(tmp_path, "results/own/intervals.csv", corpora={"mine": mine}, **small)
    rows = pd.read_csv(tmp_path / "results/own/intervals.csv")
    assert set(rows.query("estimand != 'omega'")["method"]) == {"floc"}
    expected = [
        seb.interval(
            seb.Scores.exact(part["z"], part["id"], "pooled"), "omega", prior="all", method="step"
        )
        for part in (table, table[:2000], table[2000:])
    ]
    assert rows.query("method == 'step'")["lower"].tolist() == pytest.approx(
        [i.lower for i in expected]
    )


@pytest.mark.slow
def test_the_coverage_map_reruns_its_worst_cases_on_fresh_seeds(tmp_path):
    small = {"replicates": 2, "reruns": 3, "worst": 1, "worlds": ["atoms-3-6"]}
    snakemake(tmp_path, "coverage_map", coverage_map=small)
    searched, reruns = (
        pd.read_csv(tmp_path / f"results/coverage-map/{n}.csv") for n in ("search", "reruns")
    )
    assert (len(searched), reruns["replicates"].tolist()) == (5 * (8 + 8 + 4), [3] * 5)
    assert (tmp_path / "figures/coverage-map/map.png").exists()


@pytest.mark.slow
def test_the_coverage_map_runs_on_failed_assumptions_alone(tmp_path):
    small = {"replicates": 2, "reruns": 1, "worlds": ["one-topic-0.7-0.3-unimodal"]}
    snakemake(tmp_path, "coverage_map", coverage_map=small)
    searched = pd.read_csv(tmp_path / "results/coverage-map/search.csv")
    assert searched.loc[searched["estimand"] == "edr", "covered"].tolist() == [0, 0, 0]


def test_without_a_network_nothing_else_starts(tmp_path):
    sources = {name: {"url": closed_url()} for name in ("medline", "cochrane")}
    said = snakemake(tmp_path, "--cores", "32", fails=True, sources=sources)
    assert "place the file at data/raw/" in said
    assert "--config data=standin" in said
    assert not [path for path in tmp_path.glob("[rf]*/**/*") if path.is_file()]


def test_originals_are_downloaded_or_placed(tmp_path):
    body = standins.draw("cochrane", 0).drop(columns="synthetic").to_csv().encode()
    (tmp_path / "data/raw").mkdir(parents=True)
    medline = standins.draw("medline", 0).drop(columns="synthetic").head(500)
    write_medline_rdata(tmp_path / "data/raw/Georgescu.Wren.RData", medline)
    targets = [f"results/published/scores/{name}.json" for name in ("cochrane", "medline")]
    with serving((200, body, None)) as (url, requests):
        sources = {"cochrane": {"url": url, "git_sha1": git_sha1(body)}, "medline": {"url": url}}
        said = snakemake(tmp_path, *targets, sources=sources)
    downloaded, placed = (json.loads((tmp_path / target).read_text()) for target in targets)
    assert (len(requests), downloaded["source"], downloaded["git_sha1"]) == (1, url, git_sha1(body))
    assert (placed["rows_left"]["rows read"], placed["pinned"]) == (500, False)
    assert "not the pinned copy" in said


@pytest.mark.slow
def test_a_verified_download_outlives_other_settings_and_a_forced_rerun(tmp_path):
    body, target = b"z\n1\n", "data/downloads/CochraneEffects.csv"
    with serving((200, body, None)) as (url, _):
        snakemake(tmp_path, target, sources={"cochrane": {"url": url, "git_sha1": git_sha1(body)}})
    moved = {"cochrane": {"url": closed_url(), "git_sha1": git_sha1(body)}}
    assert "Nothing to be done" in snakemake(tmp_path, target, sources=moved)
    snakemake(tmp_path, target, "--force", sources=moved)  # as after an edit to the script
    moved["cochrane"]["git_sha1"] = "a" * 40
    snakemake(tmp_path, target, fails=True, sources=moved)
    assert (tmp_path / target).read_bytes() == body


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"replicats": 3}, "unknown key replicats. Did you mean replicates"),
        ({"analyses": {"medline": {"cutoff": -1}}}, "analyses.medline.cutoff"),
        ({"corpora": {"a": {"file": "absent.csv"}}}, "no file 'absent.csv'"),
        ({"corpora": {"a": {"file": "test.yaml", "per_study": "any"}}}, "corpora.a.per_study"),
        ({"corpora": {"a": {"file": "test.yaml", "lump_below": 1}}}, "corpora.a: Cannot lump"),
        ({"corpora": {"a": {"file": "test.yaml", "method": "step", "omega": 1}}}, "`omega=`"),
    ],
)
def test_a_bad_config_is_explained(tmp_path, config, message):
    assert message in snakemake(tmp_path, "--dry-run", fails=True, **config)


# Holds the first job that is about to put its file in place beside a finished one.
HOLD = """
import glob, signal, sys
def hold(event, arguments):
    if event == "os.rename" and ".partial" in str(arguments[0]):
        if glob.glob("results/simulations/batches/*/[0-9]*.csv"):
            print("held", file=sys.stderr, flush=True)
            signal.pause()
sys.addaudithook(hold)
"""


@pytest.mark.slow
def test_a_killed_study_resumes_to_the_same_numbers(tmp_path):
    target, study = "results/simulations/coverage.csv", {"simulation": QUICK_STUDY}
    whole, broken = tmp_path / "whole", tmp_path / "broken"
    whole.mkdir(), broken.mkdir()
    snakemake(whole, target, replicates=11, **study)

    # On one core, a job starts only once the one before it is recorded.
    (tmp_path / "sitecustomize.py").write_text(HOLD)
    with subprocess.Popen(
        snakemake_command(broken, target, "--cores", "1", replicates=10, **study),
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        start_new_session=True,
        stderr=subprocess.PIPE,
        text=True,
    ) as run:
        assert "held\n" in run.stderr
        os.killpg(run.pid, signal.SIGKILL)
    (first,) = broken.glob("results/simulations/batches/*/[0-9]*.csv")
    written = first.stat().st_mtime_ns

    snakemake(broken, "--unlock", **study)
    snakemake(broken, target, replicates=11, **study)
    assert (broken / target).read_text() == (whole / target).read_text()
    assert first.stat().st_mtime_ns == written
