"""`selective-eb report`, and its page in a real browser."""

import base64
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_statements import EXACT, REFUSED

import selective_eb as seb
from browser import chromium, set_width
from reports import investigated, investigating
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb_reader.sentences.scanner import parse
from selective_eb_tools.main import main
from selective_eb_tools.output.records import as_csv, records
from selective_eb_tools.report import folder as report_folder
from selective_eb_tools.report.files import FILES
from sentences import PROSE
from support import ends, pdf_text

pytestmark = pytest.mark.xdist_group("report")
HOSTILE = "=<img src=x onerror=alert(1)>$x^$"


@pytest.fixture(scope="module")
def report(z, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    source = folder / f"{HOSTILE}.csv"
    pd.DataFrame(
        {
            "z": [*z, "</script><b id=injected>"],
            "kind": [*["<i id=injected>", "b"] * 2000, "c"],
            "synthetic": True,
        }
    ).to_csv(source, index=False)
    assert (
        main(
            [
                "report",
                str(source),
                "-o",
                str(folder / "out"),
                "--prior",
                "normal-scale",
                "--by",
                "kind",
            ]
        )
        == 0
    )
    return folder / "out"


@pytest.fixture(scope="module")
def page(report):
    with chromium() as page:
        page.get((report / "index.html").as_uri())
        page.execute_script("document.querySelectorAll('details').forEach(d => d.open = true)")
        yield page


def typed(page, text):
    box = page.find_element("id", "result")
    box.clear()
    box.send_keys(text)
    return page.find_element("id", "answer").text


def test_the_folder_is_whole_and_labelled(report, z):
    assert sorted(path.name for path in report.iterdir()) == sorted(
        [
            *FILES,
            "comparison.csv",
            "groups.csv",
            "groups.pdf",
            "groups.png",
            "omega.csv",
            "omega.pdf",
            "omega.png",
        ]
    )
    assert all(pd.read_csv(table)["synthetic"].all() for table in report.glob("*.csv"))
    rows = pd.read_csv(report / "intervals.csv")
    assert not rows.duplicated(["estimand", "at", "prior", "method"]).any()
    assert set(rows.query("estimand == 'err'")["method"]) == {"floc", "amari"}
    assert set(rows.query("estimand == 'omega' and prior == 'all'")["method"]) == {"floc", "step"}
    assert list(pd.read_csv(report / "groups.csv").query("method == 'step'")["n"]) == [2000, 2000]
    found = tuple(rows.query("estimand == 'power-at-least'").iloc[0][["lower", "upper"]])
    assert found == pytest.approx(ends(seb.interval(z, "power-at-least", 0.8)))


def test_the_page_needs_nothing_else(report):
    html = (report / "index.html").read_text()
    assert {link[:5] for link in re.findall(r'(?:src|srcset|href)="([^"]*)', html)} == {"data:"}


def test_users_text_stays_text(page):
    assert HOSTILE in page.find_element("tag name", "h1").text
    assert "<b id=injected>" in page.find_element("class name", "account").text
    typed(page, "<b id=injected>")
    assert not page.find_elements("id", "injected")
    assert not page.get_log("browser")
    assert as_csv([{"text": "=1+1", "number": -1}]) == "text,number\n'=1+1,-1\n"


@pytest.mark.parametrize(
    ("text", "at"), [("HR 0.70 (95% CI 0.52 to 0.96)", -2.2210), ("z = 5.55", 5.55)]
)
def test_the_box_brackets_the_exact_intervals(page, z, text, at):
    said = typed(page, text).replace("−", "-").replace("%", "")
    said = re.sub(r"\d+ to \d+ of findings", "", said)  # the carry-over itself
    effect, *shown = np.array(re.findall(r"(-?[\d.]+) to (-?[\d.]+)", said), dtype=float)
    shown += [(99, 100)] * ("at least 99." in said)
    exact = [
        *(ends(seb.interval(z, name, at)) for name in ("sign-agreement", "replication")),
        (
            seb.interval(z, "replication", at, carry_over=seb.CARRY_OVER.lower).lower,
            seb.interval(z, "replication", at, carry_over=seb.CARRY_OVER.upper).upper,
        ),
        sorted(np.array(ends(seb.interval(z, "posterior-mean", at))) / at),
    ]
    for found, (lower, upper) in zip(
        sorted(map(tuple, shown)), sorted(map(tuple, 100 * np.array(exact))), strict=True
    ):
        assert found[0] <= lower < upper <= found[1]
        assert found == pytest.approx((lower, upper), abs=3)
    found = ends(seb.Analysis(z).true_effect(at))
    effect = np.log(effect) / (np.log(0.96 / 0.52) / 3.92) if "HR" in text else effect
    assert effect[0] <= found[0] < found[1] <= effect[1]
    assert effect == pytest.approx(found, abs=0.35)


def test_the_box_gives_the_scanners_z_or_declines(page):
    script = (
        "return arguments[0].map(t => { try { return readResult(t).z } catch { return null } })"
    )
    pieces = [piece for text in PROSE for piece in re.findall(r"\(([^()]*\d[^()]{5,})\)", text)]
    texts = [*EXACT, *REFUSED, *PROSE, *pieces]
    read = {
        t: z
        for t, z in zip(texts, page.execute_script(script, texts), strict=True)
        if z is not None
    }
    assert read == pytest.approx({text: parse(text).z for text in read}, rel=1e-5)
    # Declining everything would pass too.
    assert len(read.keys() & EXACT) >= 20
    assert read.keys() & pieces


def test_the_page_tells_its_story_first(page, z):
    lead, edr = page.find_element("class name", "conclusion").text, seb.interval(z, "edr")
    html = page.page_source.partition("<body>")[2]
    order = ["<h1>", "We read 4,001 rows, which gave 4,000 results", "Conclusion", "<picture>", "→"]
    assert sorted(order, key=html.index) == order
    assert f"rest on the {(abs(z) >= 2.1).sum():,} with" in page.find_element("id", "analysed").text
    assert not re.search(
        "prior|-scale|F-local|addition", page.find_element("tag name", "header").text
    )
    assert lead.index("assumes that most true effects are near zero") < lead.index("average power")
    assert f"{np.floor(100 * edr.lower):.0f}% to {np.ceil(100 * edr.upper):.0f}%" in lead
    assert "publication bias? None is shown" in lead  # these data were not selected
    for part in ("methods", "results"):
        assert page.find_element("id", part).text.startswith("SYNTHETIC")
    assert page.find_element("id", "command").text.endswith("-o report")


def test_in_print_nothing_is_folded_and_every_sheet_says_synthetic(report, tmp_path):
    with chromium() as page:
        page.get((report / "index.html").as_uri())
        printed = page.execute_cdp_cmd("Page.printToPDF", {})["data"]
        assert not page.find_element("id", "methods").is_displayed()  # as before printing
    (tmp_path / "page.pdf").write_bytes(base64.b64decode(printed))
    assert "We analysed 4,000 published results" in pdf_text(tmp_path / "page.pdf")
    sheets = subprocess.check_output(["pdftotext", tmp_path / "page.pdf", "-"], encoding="utf-8")
    sheets = sheets.split("\f")[:-1]
    assert len(sheets) > 3
    assert all("SYNTHETIC DATA" in sheet for sheet in sheets)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p < 0.05", "only bounds"),
        ("z = 20", "z = 18.04 to 21.96, which is its own"),
        ("0.7 (0.5-0.9)", "Say which"),
    ],
)
def test_the_box_explains(page, text, message):
    assert message in typed(page, text)


@pytest.mark.parametrize("width", [360, 1280])
def test_nothing_sticks_out(page, width):
    set_width(page, width)
    assert page.execute_script("return document.documentElement.scrollWidth") <= width


def test_cards_lead_with_the_conclusions_class_and_fold_those_advised_against(
    cli, z, tmp_path, few_points
):
    def page_for(values):
        pd.DataFrame({"z": values}).to_csv(tmp_path / "z.csv", index=False)
        cli("report", tmp_path / "z.csv", "-o", tmp_path / "out")
        html = (tmp_path / "out/index.html").read_text(encoding="utf-8")
        first_card = html.partition('<section class="card">')[2].partition("</section>")[0]
        return re.findall(r"<small>\(([a-z-]+)\)", first_card), '<details id="unadvised">' in html

    assert page_for(z[:300]) == (["all", "unimodal", "normal-scale"], False)
    assert page_for(np.random.default_rng(0).normal(2, 1.3, 200)) == (["all"], True)


def test_a_failure_leaves_no_report(cli, z_file, tmp_path, monkeypatch, few_points):
    def disk_full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(report_folder, "save", disk_full)
    status, _, notes = cli("report", z_file, "-o", tmp_path / "out", "--prior", "normal-scale")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "No space left" in notes


def test_contradicted_bounds_are_the_pages_finding(cli, z_file, tmp_path, few_points):
    flags = "--prior", "normal-scale", "--omega", "30"
    assert cli("report", z_file, "-o", tmp_path / "out", *flags)[0] == 3
    html = (tmp_path / "out/index.html").read_text()
    assert "would fit" in html
    assert "none of the assumptions" not in html


@pytest.mark.parametrize("has_threads", [False, True], ids=["forked", "spawned"])
def test_no_digit_depends_on_the_number_of_jobs(z, has_threads, monkeypatch, few_points):
    monkeypatch.setattr("threading.active_count", lambda: 1 + has_threads)

    def rows(jobs):
        with investigating(pd.DataFrame({"z": z[:600]}), PAPER_CLASSES, jobs=jobs) as (_, found):
            table = as_csv(records([*found.curves.everything, *found.sensitivity.by_cutoff]))
            return table, list(found.curves.true_effects), found.zcurve()

    assert rows(3) == rows(1)


def test_zcurve_takes_rounded_and_pooled_results_at_face_value(z, few_points):
    p = np.maximum(2 * stats.norm.sf(abs(z[:600])), 0.0001).round(4)
    table = pd.DataFrame({"p": [f"{value:.4f}" for value in p], "id": np.arange(600) // 3})
    found = investigated(table, read={"study": "id", "per_study": "pooled"})[1].zcurve()
    expected = seb.zcurve(stats.norm.isf(p / 2))
    assert (found.err, found.edr) == pytest.approx((expected.err, expected.edr), abs=1e-6)
    (label,) = found.notes
    assert all(words in label for words in ("At face value", "rounded", "as independent"))
    assert investigated(pd.DataFrame({"z": z}))[1].zcurve().notes == ()


def test_zcurve_reads_the_numbers_as_written_under_rounding(cli, z, tmp_path, few_points):
    pd.DataFrame({"z": z[:600].round(1)}).to_csv(tmp_path / "z.csv", index=False)
    cli("report", tmp_path / "z.csv", "--rounding", "--prior", "unimodal", "-o", tmp_path / "out")
    html = (tmp_path / "out/index.html").read_text().partition("z-curve 2.0, for comparison")[2]
    assert html.startswith(" (at face value)")
    assert f"({100 * seb.zcurve(z[:600].round(1)).err:.1f}%)" in html
