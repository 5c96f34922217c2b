"""Advice names options in the terms of whoever reads it, and works when it is followed."""

import ast
import inspect
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selective_eb as seb
from pipeline.extensions.worlds import one_topic
from selective_eb.keywords import mention, reword
from selective_eb_tools.wording.flags import as_flags, flag
from support import ROOT, draw_z

FLAG = r"(?<![\w-])--[a-z][a-z-]*"
TABLES = sorted((ROOT / "tests/reader/tables").iterdir())
COMMANDS = {
    "interval": ["--estimand", "edr,omega", "--prior", "normal-scale"],
    "compare": ["--by", "1"],
    "extract": [],
    "interpret": ["z = 2.5", "--prior", "normal-scale"],
}


def flags_of(cli, command):
    return set(re.findall(r"^  (?:-\w(?: \w+)?, )?(--[a-z-]+)", cli(command, "--help")[1], re.M))


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """Synthetic tables that draw advice: repeated studies, rounding, one direction, a misfit."""
    folder, rng = tmp_path_factory.mktemp("troubled"), np.random.default_rng(0)
    z, labels = rng.normal(0, 3, 800), {"arm": ["a", "b"] * 400}
    tables = {
        "repeated": {"z": z, "paper": np.arange(800) // 8},
        "rounded": {"z": z.round()},
        "one-way": {"z": draw_z(one_topic(0.5, 0.2), 800, 0)},
        "misfit": {"z": rng.normal(6, 0.3, 800)},
        "bounded": {"p": ["<0.05", "0.03", "<0.001", "0.2"] * 200},
    }
    for name, columns in tables.items():
        pd.DataFrame(labels | columns).to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.mark.parametrize("command", COMMANDS)
def test_the_flags_in_a_commands_advice_are_its_own(cli, troubled, command):
    advised = set()
    for path in [*troubled.iterdir(), *TABLES]:
        source = ["--corpus", path] if command == "interpret" else [path]
        said = " ".join(cli(command, *source, *COMMANDS[command])[1:])
        assert not re.search(r"`\w+=", said), path.name
        advised |= set(re.findall(FLAG, said))
    assert advised
    assert advised - flags_of(cli, command) == set()


def test_the_reports_files_name_its_own_flags(cli, troubled, tmp_path):
    words = troubled / "repeated.csv", "-o", tmp_path, "--prior", "normal-scale"
    said = cli("report", *words)[2]
    for path in [*tmp_path.glob("*.csv"), tmp_path / "index.html"]:
        said += path.read_text(encoding="utf-8")
    assert not re.search(r"`\w+=", said)
    assert "--per-study" in set(re.findall(FLAG, said)) <= flags_of(cli, "report")


def test_compare_takes_its_own_advice(cli, troubled):
    asked = "compare", troubled / "repeated.csv", "--by", "arm"
    advice = re.search(r"Add (--.*)\.", cli(*asked)[2])[1].split()
    status, out, notes = cli(*asked, *advice)
    assert (status, "Warning" in out + notes) == (0, False)
    assert out == cli(*asked, "--study", "paper")[1]
    assert cli(*asked, "--study", "paper", "--per-study", "one")[0] == 2


def texts_in(*folders):
    """The string constants of the code, without docstrings and the help of flags."""
    for path in (p for folder in folders for p in (ROOT / "scripts" / folder).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and node not in docstrings and path != Path(ROOT, _HELP):
                yield node.value


_HELP = "scripts/selective_eb_reader/options.py"


def test_what_python_can_say_names_real_keywords_and_no_flags(cli):
    shared = ["comparison", "corpora"]
    folders = ["selective_eb", "selective_eb_reader", *(f"selective_eb_tools/{s}" for s in shared)]
    text = "\n".join(texts_in(*folders))
    assert re.findall(FLAG, text) == []
    named = set(re.findall(r"`([a-z_]+)=", text))
    functions = seb.read, seb.interval, seb.shrink
    keywords = {name for f in functions for name in inspect.signature(f).parameters}
    assert {"prior", "scale"} <= named <= keywords
    flags = {each for name in ("interval", "report", "shrink") for each in flags_of(cli, name)}
    assert set(map(flag, named)) <= flags


@given(
    st.dictionaries(
        st.sampled_from(["study", "per_study", "where"]), st.text(min_size=1), min_size=1
    )
)
def test_any_value_survives_in_python_and_in_a_shell(options):
    written, seen = mention(options), []
    assert reword(f"Add {written}.", lambda found: seen.append(found) or "it") == "Add it."
    assert seen == [options] == [eval(f"dict({written[1:-1]})")]
    if sys.platform != "win32":
        expected = []
        for name, value in options.items():
            expected += [f"{flag(name)}={value}"] if value[0] == "-" else [flag(name), value]
        assert shlex.split(as_flags(written)) == expected


def test_a_users_text_is_not_taken_for_an_option():
    quoted = "The column '`se`' holds '--z' and 'a=1'."
    assert as_flags(quoted) == quoted
