"""A notebook user can work from help() alone."""

import doctest
import inspect
import pickle
import re
import sys

import pytest

import selective_eb as seb
from selective_eb.analysis import IntervalOptions
from selective_eb.one_call import _Options
from support import ROOT

METHODS = {
    seb.Analysis: [n for n, each in vars(seb.Analysis).items() if n[0] != "_" and callable(each)],
    seb.CarryOver: ["for_another_team"],
    seb.Dictionary: ["normals", "points", "uniforms"],
    seb.Estimand: ["of_prior", "of_posterior"],
    seb.Prior: ["draw", "symmetrized"],
    seb.Reported: ["effect"],
    seb.Scores: ["exact", "between"],
    seb.TiltedPrior: ["untilt"],
    seb.Intervals: ["plot", "to_frame"],
} | {
    owner: ["to_frame"]
    for owner in (seb.Fit, seb.GoodnessOfFit, seb.Interval, seb.TrueEffects, seb.ZCurve)
}
PUBLIC = {name: getattr(seb, name) for name in seb.__all__ if not name.isupper()} | {
    f"{owner.__name__}.{name}": getattr(owner, name)
    for owner, names in METHODS.items()
    for name in names
}


def section(documented, title):
    """The names that a numpydoc section describes."""
    body = re.search(
        rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(documented), re.M | re.S
    )
    return (
        re.findall(
            r"(?:^|, )(\w+)(?=, | : |$)",
            "\n".join(
                line.partition(" : ")[0]
                for line in body[1].replace("**", "").splitlines()
                if line[:1].isalpha()
            ),
            re.M,
        )
        if body
        else []
    )


@pytest.mark.parametrize("name", ["", *PUBLIC])
def test_each_public_name_has_an_example_that_runs(name):
    documented = PUBLIC.get(name, seb)
    names = vars(sys.modules[documented.__module__]).copy() if name else {}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(documented), names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    "name",
    [n for n, each in PUBLIC.items() if inspect.isfunction(each)]
    + ["Analysis", "Prior", "ClassRejected"],
)
def test_each_parameter_and_return_value_is_documented(name):
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert set(section(PUBLIC[name], "Parameters")) == parameters
    returns = inspect.signature(PUBLIC[name]).return_annotation is not None
    assert ("Returns\n---" in inspect.getdoc(PUBLIC[name])) == returns


@pytest.mark.parametrize(
    "name",
    [
        "CarryOver",
        "Conclusion",
        "Dictionary",
        "Estimand",
        "Finding",
        "Fit",
        "GoodnessOfFit",
        "Interval",
        "Reported",
        "Scores",
        "SmallStudies",
        "TrueEffect",
        "ZCurve",
    ],
)
def test_each_field_is_documented(name):
    assert set(section(PUBLIC[name], "Attributes")) == set(PUBLIC[name].__annotations__)


def test_each_estimand_is_documented():
    from selective_eb.estimands.catalogue import ESTIMAND_NAMES

    assert [n for n in ESTIMAND_NAMES if f'``"{n}"``' not in seb.Analysis.interval.__doc__] == []


def test_interval_has_the_keywords_and_defaults_of_analysis():
    def keywords(function):
        parameters = inspect.signature(function).parameters.values()
        return {p.name: p.default for p in parameters if p.kind == p.KEYWORD_ONLY}

    assert keywords(seb.interval) == keywords(seb.Analysis) | keywords(seb.Analysis.interval)


def test_type_checkers_know_exactly_the_real_keywords():
    def keywords(function):
        parameters = inspect.signature(function).parameters.values()
        return {p.name for p in parameters if p.kind == p.KEYWORD_ONLY}

    assert set(IntervalOptions.__annotations__) == keywords(seb.Analysis.interval)
    assert set(_Options.__annotations__) == keywords(seb.interval)


def test_notes_are_strings_whose_kind_survives_pickling_and_is_documented():
    result = pickle.loads(pickle.dumps(seb.interval([2.5, 3, 4], "err", method="likelihood")))
    (note,) = result.notes
    assert (isinstance(note, str), note.kind) == (True, "no-theorem")

    code = "".join(path.read_text() for path in ROOT.glob("scripts/**/*.py"))
    kinds = set(re.findall(r'(?:[nN]ote|\.warning|\.warn)\(\s*"([a-z-]+)",', code))
    reference = (ROOT / "docs/reference.md").read_text()
    assert len(kinds) > 20
    assert [kind for kind in kinds if f"`{kind}`" not in reference] == []
