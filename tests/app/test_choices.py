"""The app's choices become arguments that mean the same to the command."""

import csv
import json
import shlex
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import selective_eb as seb
from selective_eb.settings import Settings
from selective_eb_reader.options import Options
from selective_eb_reader.proposal import Proposal, propose, values_in
from selective_eb_tools.app import choices, sources, work
from selective_eb_tools.app.buttons import Advice
from selective_eb_tools.app.wording import CONTROLS, as_controls
from selective_eb_tools.cli.options import parse
from selective_eb_tools.request import Request
from selective_eb_tools.wording.flags import as_words, command_line

AWKWARD = ["", "x", "x", "2", "-b", "a,b", "a=b", "$(id)", "it's", "é f", "ratio", "--z", "se"]


def chosen(**values):
    return lambda name: values.get(name, "")


@given(
    st.lists(st.sampled_from(AWKWARD), min_size=4, max_size=4),
    st.permutations(range(4)),
    st.booleans(),
)
@example(["2", "2", "", "x"], range(4), False)
def test_the_chosen_columns_are_read_whatever_their_names(tmp_path_factory, names, order, is_kept):
    estimate, se, group, study = (place + 2 for place in order)
    rows = [["notes", "year", *names]]
    for i in range(6):
        cells = {estimate: 1.5 + i, se: 0.5, group: "-a" if i < 4 else "b", study: f"s{i // 2}"}
        rows.append(["none", 2000, *(cells[place] for place in range(2, 6))])
    path = tmp_path_factory.mktemp("choices") / "table.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    values = {"estimate": estimate, "se": se, "study": study, "first_column": group}
    picked = chosen(
        form="se",
        scale="difference",
        first_relation="=" if is_kept else "!=",
        first_values=[choices.cell_value("-a")],
        **{name: choices.column_value(place) for name, place in values.items()},
    )
    file = sources.GivenFile("table.csv", path)
    request = Request(source=file, reader=choices.reading_options(propose(file, Options()), picked))
    loaded = work.read(request)
    assert loaded.corpus.scores.lower.tolist() == ([3, 5, 7, 9] if is_kept else [11, 13])
    assert loaded.corpus.scores.studies == (2 if is_kept else 1)
    shown = command_line(["report", str(path), *request.words(), "-o", "out"])
    assert parse(shlex.split(shown)[1:]).request.words() == request.words()


CELLS = ["a", "b", "a,b", "Author, 2017", 'the "x" arm', "'a'", "a'", "=b", "<5", "2", "1,2", ""]


@given(st.lists(st.sampled_from(CELLS), min_size=1, max_size=3, unique=True), st.booleans())
@example(["a", "b"], True)
@example(["'a'", ""], True)
def test_a_filter_keeps_exactly_the_picked_values(tmp_path_factory, picked, is_kept):
    path = tmp_path_factory.mktemp("filter") / "table.csv"
    pd.DataFrame({"z": range(1, len(CELLS) + 1), "label": CELLS}).to_csv(path, index=False)
    file = sources.GivenFile("table.csv", path)
    assert sorted(values_in(file, Options(), 1)) == sorted(CELLS)
    filtered = chosen(
        form="z",
        z="#0",
        first_column="#1",
        first_relation="=" if is_kept else "!=",
        first_values=[choices.cell_value(value) for value in picked],
    )
    request = Request(
        source=file, reader=choices.reading_options(Proposal(header=["z", "label"]), filtered)
    )
    command = parse(
        shlex.split(command_line(["report", str(path), *request.words(), "-o", "out"]))[1:]
    )
    expected = [i + 1 for i, cell in enumerate(CELLS) if (cell in picked) == is_kept]
    assert work.read(request).corpus.scores.lower.tolist() == expected
    assert command.request.words() == request.words()


def test_the_readers_own_choice_needs_no_flags_and_an_unfinished_one_is_refused(tmp_path):
    example = sources.example(tmp_path)
    proposal = propose(example, Options())
    assert proposal.places == {"estimate": 3, "se": 4}
    assert choices.reading_options(proposal, chosen(form="se", estimate="#3", se="#4")) == {}
    for se, message in {"": "Choose a column for: Standard error", "#3": "chosen twice"}.items():
        with pytest.raises(seb.InputError, match=message):
            choices.reading_options(proposal, chosen(form="se", estimate="#3", se=se))


@pytest.mark.parametrize(
    ("form", "columns", "flags"),
    [
        ("d", {"d": "#1", "n1": "#2", "n2": "#3"}, ["--d", "b", "--sizes", "c,e"]),
        (
            "cells",
            {"events1": "#0", "rest1": "#1", "events2": "#2", "rest2": "#3"},
            ["--cells", "a,b,c,e"],
        ),
    ],
)
def test_a_form_of_several_columns_becomes_its_flags(form, columns, flags):
    proposal = Proposal(header=["a", "b", "c", "e"])
    assert as_words(choices.reading_options(proposal, chosen(form=form, **columns))) == flags


@pytest.mark.parametrize(
    ("mention", "options"),
    [
        ('`lower="ci", upper="ci"`', {"lower": "ci", "upper": "ci"}),
        ('`spread="sd"`', {"spread": "sd"}),
        ('`spread="kind"`', {"spread": "kind"}),
        ('`estimate="b", se="sd", spread="se"`', {"estimate": "b", "se": "sd", "spread": "se"}),
    ],
)
def test_a_button_gives_the_options_that_its_message_mentions(mention, options):
    proposal = Proposal(header=["b", "ci", "sd", "kind"])
    (button,) = Advice("", CONTROLS, chosen(), proposal.header).buttons([mention]).children
    values = json.loads(button.attrs["data-sets"])
    assert choices.reading_options(proposal, chosen(**values)) == options


def test_a_column_of_spreads_is_not_taken_for_a_kind_of_spread():
    with pytest.raises(seb.InputError, match="needs another name"):
        choices.reading_options(Proposal(header=["sd"]), chosen(spread="#0"))


def test_only_an_upload_is_taken_for_one(z_file):
    with pytest.raises(seb.InputError, match="did not arrive"):
        sources.uploaded("z.csv", str(z_file))


def test_a_command_is_quoted_for_powershell_on_windows(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    line = command_line(["report", "it's $x.csv", "--where", "year>=2010", "--by", "a,b"])
    assert line == "selective-eb report 'it''s $x.csv' --where 'year>=2010' --by 'a,b'"


def test_a_quotation_mark_survives_every_powershell(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    assert command_line(["interpret", 'a "usual care" arm']) == (
        "& { $PSNativeCommandArgumentPassing = 'Legacy'; "
        """selective-eb interpret '"a ""usual care"" arm"' }"""
    )


def test_a_file_is_decoded_once_for_all_choices(tmp_path):
    table = pd.DataFrame({"b": [1.0, 3.0], "se": [0.5, 0.6], "other": [2.0, 2.4]})
    table.to_excel(tmp_path / "table.xlsx", index=False)
    file = sources.GivenFile("table.xlsx", tmp_path / "table.xlsx")
    propose(file, Options())
    file.path.unlink()
    request = Request(source=file, reader={"estimate": "other", "se": "se"})
    other = work.read(request).corpus
    assert other.scores.lower.tolist() == [4]
    assert work.read(replace(request, settings=Settings().with_cutoff(3))).corpus is other


@pytest.mark.parametrize("name", ["word/document.xml", "mimetype"])
def test_a_word_file_is_told_to_give_up_its_table(name, tmp_path):
    with zipfile.ZipFile(tmp_path / "results", "w") as document:
        document.writestr(name, "application/vnd.oasis.opendocument.text" * (name == "mimetype"))
    with pytest.raises(seb.InputError, match=r"Word document.*Copy its table"):
        seb.read(tmp_path / "results")


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ('Add `study="doi", per_study="pooled"`.', "Add “Study: doi”."),
        ('Use `prior="all"`.', "Use “True effects: Assume nothing”."),
        ("Say `ci_level=90`.", "Say “Level of the intervals: 90%”."),
        ('Say `spread="COLUMN"`.', "Say “Kind of spread (SD, SE or variance): As in …”."),
        ("See `scale=`.", "See “Kind of estimate”."),
        ("It fits with `cutoff=2.58`.", "It fits with “Smallest |z| to use: 2.58”."),
        ("Try `jobs=1`.", "Try --jobs 1 (only in a terminal)."),
    ],
)
def test_messages_name_the_control_or_say_that_there_is_none(message, shown):
    assert as_controls(message) == shown
