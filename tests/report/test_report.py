"""`selective-eb report`, and its page in a real browser."""

import base64
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import selective_eb as seb
from browser import chromium, set_width
from reports import investigated, investigating
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb_tools.main import main
from selective_eb_tools.output.records import as_csv, records
from selective_eb_tools.report import folder as report_folder
from selective_eb_tools.report.files import FILES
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


def test_the_folder_is_whole_and_labelled(report, z):
    assert sorted(path.name for path in report.iterdir()) == sorted(
        [
            *FILES,
            "by-p-value.csv",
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
    assert not page.find_elements("id", "injected")
    assert not page.get_log("browser")
    assert as_csv([{"text": "=1+1", "number": -1}]) == "text,number\n'=1+1,-1\n"


def test_the_table_by_p_value_is_the_librarys_rounded_outward(page, report, z):
    expected = seb.Analysis(z).by_p_value()
    written = pd.read_csv(report / "by-p-value.csv", index_col=0)
    pd.testing.assert_frame_equal(written.iloc[:, :14], expected.iloc[:, :14], rtol=0.005)

    table = page.find_element("id", "by-p-value-normal-scale")
    assert "most true effects are near zero" in table.text
    assert "synthetic" in table.text.lower()
    rows = table.find_elements("css selector", "tr:has(td)")
    for row, (label, limits) in zip(rows, written.iterrows(), strict=True):
        text = row.text.removeprefix(label).replace("or more", "inf")
        shown = np.array(re.findall(r"[\d.]+|inf", text), dtype=float) / ([1] * 2 + [100] * 6)
        limits = limits.iloc[:8].to_numpy(float)
        assert shown == pytest.approx(limits, abs=0.01)
        assert (shown[::2] <= limits[::2]).all()
        assert (shown[1::2] >= limits[1::2]).all()
    assert not page.find_elements("tag name", "input")
    assert "selective-eb interpret" in page.page_source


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
    assert "publication bias? We found no evidence" in lead  # these data were not selected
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
        cards = re.findall(r"<small>\(([a-z-]+)\)", first_card)
        return cards, re.findall('id="by-p-value-([a-z-]+)"', html), 'id="unadvised"' in html

    assert page_for(z[:300]) == (["all", "unimodal", "normal-scale"], ["all", "unimodal"], False)
    assert page_for(np.random.default_rng(0).normal(2, 1.3, 200)) == (["all"], ["all"], True)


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
            return table, list(found.by_p_value), found.zcurve()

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
