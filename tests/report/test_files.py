"""A command replaces or removes only what it wrote itself."""

import base64
import json
import shutil

import pytest

from selective_eb.errors import InputError
from selective_eb_tools.report.files import CHECKSUMS, FILES, move_into_place
from support import ROOT

MINE = b"my own\n"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def write(tmp_path):
    """Moves a report into the folder `out`. Each of its files holds this text."""

    def report(text, *optional):
        staging = tmp_path / text
        staging.mkdir()
        (tmp_path / "out").mkdir(exist_ok=True)
        for name in {*FILES, *optional} - {CHECKSUMS}:
            (staging / name).write_text(text)
        move_into_place(staging, tmp_path / "out")

    return report


@pytest.mark.parametrize("name", ["index.html", "rows.csv", "conclusion.json", CHECKSUMS])
def test_the_users_own_file_stops_the_report_before_it_starts(cli, z_file, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_bytes(MINE)
    status, _, said = cli("report", z_file, "-o", tmp_path / "out")
    assert (status, contents(tmp_path / "out")) == (2, {name: MINE})
    assert name in said
    assert "another folder" in " ".join(said.split())


def test_a_second_report_replaces_the_first_and_leaves_the_rest(write, tmp_path):
    write("first", "trend.csv")
    for name in ("groups.csv", "notes.txt"):
        (tmp_path / "out" / name).write_bytes(MINE)
    write("second")
    found = contents(tmp_path / "out")
    assert set(found) == {*FILES, "groups.csv", "notes.txt"}
    assert (found["groups.csv"], found["index.html"]) == (MINE, b"second")

    with pytest.raises(InputError, match=r"groups\.csv"):
        write("third", "groups.csv")
    assert contents(tmp_path / "out") == found


def test_a_file_that_the_user_has_edited_is_theirs(write, tmp_path):
    write("first")
    (tmp_path / "out/intervals.csv").write_bytes(MINE)
    with pytest.raises(InputError, match=r"intervals\.csv"):
        write("second")


def test_checksums_cannot_name_other_files_for_removal(write, tmp_path):
    write("first")
    stored = json.loads((tmp_path / "out" / CHECKSUMS).read_bytes())
    for name in ("notes.txt", "../notes.txt"):
        (tmp_path / "out" / name).write_text("first")
        stored["sha256"][name] = stored["sha256"]["index.html"]
    (tmp_path / "out" / CHECKSUMS).write_text(json.dumps(stored))
    write("second")
    assert (tmp_path / "notes.txt").exists()
    assert (tmp_path / "out/notes.txt").exists()


@pytest.mark.parametrize(
    "release", sorted((ROOT / "tests/released").iterdir()), ids=lambda p: p.name
)
def test_the_report_of_a_release_without_checksums_is_replaced(write, tmp_path, release):
    out, picture = tmp_path / "out", (ROOT / "docs/trend.png").read_bytes()
    out.mkdir()
    title = b"<title>z.csv: Selective EB report</title>"
    (out / "index.html").write_bytes(title + base64.b64encode(picture))
    (out / "omega.png").write_bytes(picture)
    shutil.copy(ROOT / "docs/coverage.png", out / "trend.png")  # which that page does not show
    (out / "groups.csv").write_bytes(MINE)
    stored = (release / "intervals.csv").read_text().splitlines()[0]
    (out / "intervals.csv").write_text(stored.removeprefix("analysis,"))
    write("new")
    assert set(contents(out)) == {*FILES, "groups.csv", "trend.png"}


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["interval", "DATA", "--estimand", "odr", "--row-list"], "rows.csv"),
        (["interpret", "z = 3", "--corpus", "DATA", "--plot"], "figure.png"),
    ],
)
def test_other_commands_replace_only_their_own_kind_of_file(cli, z_file, tmp_path, words, name):
    words = [z_file if word == "DATA" else word for word in words] + [tmp_path / name]
    assert (cli(*words)[0], cli(*words)[0]) == (0, 0)
    (tmp_path / name).write_bytes(MINE)
    status, _, said = cli(*words)
    assert (status, (tmp_path / name).read_bytes(), name in said) == (2, MINE, True)
