"""`selective-eb app`, in a real browser."""

import http.client
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import zipfile
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from selenium.webdriver import Keys

from app_user import User, running_app
from browser import chromium, set_width
from real_data import real_file
from selective_eb_tools.app.sources import MOST_BYTES

pytestmark = pytest.mark.xdist_group("app")
HOSTILE = "<img src=x id=injected>"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    empty = tmp_path_factory.mktemp("app")
    with socket.socket() as closed:  # it never listens, so every download fails at once
        closed.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{closed.getsockname()[1]}"
        env = {"SELECTIVE_EB_CACHE": str(empty), "SELECTIVE_EB_MIRROR": mirror, "no_proxy": "*"}
        with running_app(cwd=empty, env=os.environ | env) as found:
            yield found[0]


@pytest.fixture(scope="module")
def page():
    with chromium() as found:
        yield found


@pytest.fixture
def user(page, address):
    set_width(page, 1280)
    return User(page, address)


def two_outcomes(folder):
    """A synthetic sheet, for checkouts that lack the real one."""
    rng = np.random.default_rng(0)
    se = rng.uniform(0.1, 0.3, (2, 240)).round(3)
    long, short = (rng.normal(0, 0.5, (2, 240)) + se * rng.normal(size=se.shape)).round(3)
    table = {"Study": [f"Author {i // 3} (2001)" for i in range(240)], "synthetic": True}
    table |= {"COEF_L": long, "SE_L": se[0], "COEF_S": short, "SE_S": se[1]}
    pd.DataFrame(table).to_excel(folder / "two outcomes.xlsx", index=False)
    return folder / "two outcomes.xlsx"


@pytest.mark.parametrize(
    "is_real", [pytest.param(True, marks=pytest.mark.slow), False], ids=["real", "synthetic"]
)
def test_from_an_ambiguous_sheet_to_the_commands_report(user, is_real, tmp_path):
    sheet = real_file("wide/remittances.xlsx") if is_real else two_outcomes(tmp_path)
    user.upload(sheet)
    user.sees(".offers", "Which columns")
    assert user.chosen("form") == "Choose…"
    offers = user.page.find_elements("css selector", ".offers button")
    next(offer for offer in offers if "COEF_L, SE_L" in offer.text).send_keys("\n")
    user.click("#reading .remedies button")
    user.until(lambda: "Warning" not in user.sees("#reading", "COEF_L"))
    user.click("#analyse")

    opening = user.sees("#headline", "Conclusion")
    user.until(lambda: user.has_on_screen("#headline .conclusion"))
    table = pd.read_excel(sheet, engine="openpyxl")
    table = table[["COEF_L", "SE_L"]].apply(pd.to_numeric, errors="coerce")
    assert f"rest on the {(abs(table.COEF_L / table.SE_L) >= 2.1).sum()} with" in opening
    assert ("SYNTHETIC" in opening) != is_real
    downloaded = user.download("#download_page", tmp_path / "report.html")
    archive = zipfile.ZipFile(user.download("#download_all", tmp_path / "report.zip"))

    program, *words = shlex.split(user.sees("#headline .command"))
    assert (program, words[-6:-2]) == (
        "selective-eb",
        ["--study", "Study", "--per-study", "pooled"],
    )
    (tmp_path / "terminal").mkdir()
    (tmp_path / "terminal" / sheet.name).write_bytes(sheet.read_bytes())
    command = [sys.executable, "-m", "selective_eb", *words]
    subprocess.run(command, cwd=tmp_path / "terminal", check=True, capture_output=True)
    written = {f"report/{f.name}": f.read_bytes() for f in (tmp_path / "terminal/report").iterdir()}
    differing = [name for name in written if archive.read(name) != written[name]]
    assert sorted(differing) == ["report/index.html", "report/selective-eb-files.json"]
    assert downloaded.read_bytes() == archive.read("report/index.html")
    sent, of_command = (
        re.sub(r"(?s)<style>.*?</style>|data:image[^\"]*", "", page.decode())
        for page in (downloaded.read_bytes(), written["report/index.html"])
    )
    assert sent.partition("</header>")[0] == of_command.partition("</header>")[0]
    needs_more = r"--[a-z]|\w\.csv|selective-eb (report|interpret)"
    assert re.search(needs_more, of_command)
    assert not re.search(needs_more, sent.partition("<script")[0])
    assert "selective-eb interpret" not in sent

    user.click("#shrink")
    assert ("SYNTHETIC" in user.sees("#shrunken", "Do not pool")) != is_real
    shrunken = user.download("#download_shrunken", tmp_path / "shrunken.csv")
    command = [sys.executable, "-m", *shlex.split(user.sees("#shrunken .command"))]
    command[2] = "selective_eb"
    subprocess.run(command, cwd=tmp_path / "terminal", check=True, capture_output=True)
    assert shrunken.read_bytes() == (tmp_path / "terminal/shrunken.csv").read_bytes()

    for width in (360, 1280):
        set_width(user.page, width)
        assert user.page.execute_script("return document.documentElement.scrollWidth") <= width
    loaded = user.page.execute_script("return performance.getEntriesByType('resource')")
    assert {urlsplit(entry["name"]).hostname for entry in loaded} == {"127.0.0.1"}

    user.choose("prior", "Most are near zero (only for a whole field)")
    user.until(lambda: user.find("#headline").text == user.find("#report").text == "")
    user.until(lambda: user.find("#shrinking").text == user.find("#shrunken").text == "")


def test_the_example_with_filters_groups_and_assumptions(user):
    user.click("#use_example")
    reading = user.sees("#reading", "→ |z|")
    assert ("SYNTHETIC" in reading, "Warning" in reading) == (True, False)
    assert [user.chosen(name) for name in ("estimate", "se")] == ["effect", "se"]
    user.choose("study", "study")
    user.choose("by", "design")
    user.choose("trend", "year")
    user.choose("first_column", "year")
    user.sees("#reading", "Pick a value")
    user.sees("#first_hint", "run from 2000 to 2024")
    user.choose("first_relation", "is at least")
    user.type("first_number", "2005")
    user.choose("prior", "Most are near zero (only for a whole field)")
    user.type("cutoff", "2.24")
    user.click("#analyse")
    assert user.sees("#headline .command") == (
        "selective-eb report synthetic-example.csv --study study --per-study pooled --by design "
        "--trend year --where 'year>=2005' --prior unimodal --cutoff 2.24 -o report"
    )
    assert "assumes that most true effects are near zero" in user.sees("#headline .conclusion")
    user.page.switch_to.frame(user.find("#report iframe"))
    assert "Over time" in user.sees("main", "Do the groups differ?")
    assert "--selection-ratio" not in user.find("main").get_attribute("textContent")


def test_choices_never_pass_unseen_to_the_next_table(user):
    def paste(text):
        user.type("pasted", text)
        user.click("#use_pasted")

    paste("z\n2.5\n3.1")
    user.choose("omega", "Are published no more readily than significant ones")
    paste("z\n2.5\n3.1\n0.4")
    user.sees("#reading", "3 rows")
    user.page.execute_script("document.querySelectorAll('details').forEach(d => d.open = false)")
    user.sees("#row_controls", "Non-significant results: Are published no more readily")
    paste("p\n0.01\n0.2")
    user.sees("#reading", "2 rows")
    assert user.chosen("omega") == "Assume nothing"
    paste("name,year\nAda,1999\nBen,2004\nCy,2011")
    user.sees("#reading .problem", "no results in this table")


def test_analyse_takes_the_edited_list_and_follows_advice(user):
    user.type("pasted", "t(28) = 2.4\nt(30) = 3.1")
    user.click("#use_pasted")
    user.click("#analyse")
    user.sees("#headline", "We read 2 rows")
    # Other columns need new controls, for which the analysis must wait.
    rows = [f'"Author {i // 2}, 2017",{2.2 + i / 500}' for i in range(1200)]
    user.type("pasted", "\n".join(["study,z", *rows]))
    user.until(lambda: user.find("#headline").text == "")
    user.click("#analyse")
    user.sees("#headline", "We read 1,200 rows")

    user.choose("first_column", "study")
    user.pick("first_values", "Author 598, 2017", "Author 599, 2017")
    user.click("#analyse")
    where = shlex.split(user.sees("#headline .command", "599"))[4]
    assert where == 'study="Author 598, 2017","Author 599, 2017"'
    user.sees("#headline", "4 results")
    user.find("#headline .remedies button").send_keys("\n")
    user.sees("#headline .command", "--study study")
    assert user.has_focus("#analyse")


def test_advice_comes_with_a_button_that_follows_it(user, tmp_path):
    rng = np.random.default_rng(0)
    table = {f"trait{i}": rng.integers(2, size=30) for i in range(11)}
    table |= {"OR": np.exp(rng.normal(size=30)).round(2), "se": rng.uniform(0.2, 0.5, 30).round(2)}
    pd.DataFrame(table).to_csv(tmp_path / "wide.csv", index=False)
    user.upload(tmp_path / "wide.csv")
    assert "--" not in user.sees("#reading", "seems to hold ratios")
    assert user.sees("#reading .remedies button") == "Set “Kind of estimate” to “Ratios”"
    user.click("#reading .remedies button")
    user.sees("#reading", "no other column confirms")
    user.click("#reading .remedies button")  # the columns that are chosen already
    user.until(lambda: "Warning" not in user.sees("#reading", "→ |z|"))


def test_bad_input_keeps_the_table_and_the_choices(user, tmp_path):
    user.press(Keys.TAB, Keys.TAB)
    assert user.has_focus("#file")
    assert user.find(".btn-file").value_of_css_property("outline-style") == "solid"
    user.click("#use_example")
    user.choose("by", "design")
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.7")
    user.upload(tmp_path / "paper.pdf")
    message = user.sees("#opened .problem")
    assert message.startswith("paper.pdf: This is a web page or a PDF, not a table.")
    user.click("#open-paste")
    assert user.find("#pasted").is_displayed()
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    user.upload(tmp_path / "large.csv")
    user.sees("#opened .problem", "25 MB")
    user.choose("estimate", "design")
    assert user.sees("#reading .problem").startswith("synthetic-example.csv: ")
    assert (user.chosen("by"), user.chosen("se")) == ("design", "se")
    user.click("#use_example")
    user.until(lambda: user.find("#opened").text == "")


def test_a_sheet_is_picked_and_users_text_stays_text(user, z, tmp_path):
    path = tmp_path / f"{HOSTILE}.xlsx"
    with pd.ExcelWriter(path) as book:
        for name, part in {"first": z[:50], "<i id=injected>": z[50:350]}.items():
            table = pd.DataFrame({"z": [*part, HOSTILE], HOSTILE: HOSTILE})
            table.to_excel(book, sheet_name=name, index=False)
    user.upload(path)
    user.choose("sheet", "first")
    user.sees("#reading", "51 rows")
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.7")
    user.upload(tmp_path / "paper.pdf")
    user.sees("#opened .problem")
    user.choose("sheet", "<i id=injected>")
    user.sees("#reading", "301 rows")
    user.choose("first_column", HOSTILE)
    user.pick("first_values", HOSTILE)
    user.click("#analyse")
    assert HOSTILE in user.sees("#headline", "Conclusion")
    assert shlex.split(user.sees("#headline .command"))[2] == path.name
    assert not user.page.find_elements("id", "injected")


def test_a_pasted_list_serves_the_second_tab(user, z, cli, tmp_path):
    listed = "\n".join(f"t(90) = {value:.2f}" for value in z[:300])
    user.type("pasted", listed)
    user.click("#use_pasted")
    user.sees("#reading", "300 rows")
    user.click("[data-value='One result or abstract']")
    user.click("#interpret")
    user.sees("#answer .problem", "The box is empty")
    user.type("result", f"{HOSTILE} fell (HR 0.70, 95% CI 0.52 to 0.96).")
    user.click("#interpret")
    failure = user.sees("#answer .problem", "“Trials” could not be downloaded")
    assert ("\n" in failure, "standin" in failure) == (True, False)
    user.choose("corpus", "My table in the first tab")
    user.click("#interpret")
    shown = user.sees("#answer", "In short")
    assert HOSTILE in shown
    assert not user.page.find_elements("id", "injected")

    (tmp_path / "pasted.txt").write_text(listed)
    words = shlex.split(user.sees("#answer .command"))[1:]
    printed = cli(*(tmp_path / word if word == "pasted.txt" else word for word in words))[1]
    answer = printed.partition("How we know")[0]
    assert shown.split()[: len(answer.split())] == answer.split()

    user.type("result", "Pain fell (p < .001), and so did itch (d = 0.45, p = .03).")
    user.until(lambda: user.find("#answer").text == "")
    user.click("#interpret")
    user.sees("#answer .skipped", "“p < .001”")
    user.choose("corpus", "SYNTHETIC results, for trying this out")
    user.until(lambda: user.find("#answer").text == "")


NEVER_FINISHES_A_REPORT = """
import signal, threading
from selective_eb_tools.app import work
from selective_eb_tools.main import run
work.full_report = lambda *_: threading.Event().wait()
signal.signal(signal.SIGHUP, signal.SIG_DFL)  # a test run under nohup ignores it
run()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it closes a terminal with SIGHUP")
def test_a_running_report_holds_up_nothing_and_leaves_nothing(page, z_file, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    command, env = [sys.executable, "-c", NEVER_FINISHES_A_REPORT], {"TMPDIR": str(temporary)}
    with running_app(command, env=os.environ | env, stderr=subprocess.PIPE) as (address, process):
        user = User(page, address)
        user.upload(z_file)
        user.choose("prior", "Most are near zero (only for a whole field)")
        user.click("#analyse")
        user.sees("#progress", "The full report follows")
        user.click("[data-value='One result or abstract']")
        user.type("result", "z = 2.5")
        user.choose("corpus", "My table in the first tab")
        user.click("#interpret")
        user.sees("#answer", "In short")

        assert list(temporary.rglob("*.csv"))
        process.send_signal(signal.SIGHUP)
        assert "Traceback" not in process.communicate()[1]
        assert list(temporary.iterdir()) == []
        user.sees("#stopped", "The app has stopped")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "example.org"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Content-Length": str(MOST_BYTES + 1)}, 413),
    ],
)
def test_other_sites_and_large_uploads_are_refused(address, headers, status):
    assert urlsplit(address).hostname == "127.0.0.1"
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", "/", headers=headers)
    assert connection.getresponse().status == status
    connection.close()


@pytest.mark.parametrize(("is_ours", "status"), [(True, 101), (False, 403)])
def test_only_its_own_page_gets_a_session(address, is_ours, status):
    headers = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    headers["Sec-WebSocket-Key"] = "A" * 22 + "=="
    headers["Origin"] = address.rstrip("/") if is_ours else "http://example.org"
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", "/websocket/", headers=headers)
    assert connection.getresponse().status == status
    connection.close()


def test_a_taken_port_and_a_missing_extra_get_advice(cli, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, notes = cli("app", "--port", taken.getsockname()[1], "--no-browser")
    assert (status, "is in use" in notes) == (2, True)
    monkeypatch.setitem(sys.modules, "shiny", None)
    assert 'pip install ".[app]"' in cli("app")[2]
