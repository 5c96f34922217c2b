"""The choices on the page, and the command-line arguments that they stand for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from selective_eb.errors import InputError
from selective_eb.model.assumptions import Assumptions
from selective_eb_reader.columns.names import as_argument, find
from selective_eb_reader.options import CELLS, EVENTS, MEANS, SCALES, SIZES, as_options, keyword
from selective_eb_reader.proposal import Proposal
from selective_eb_tools.output.flags import flag

Chosen: TypeAlias = Callable[[str], Any]  # returns the value of the control with this name


@dataclass(frozen=True)
class FormChoice:
    """A way of reporting a result whose columns can be named with flags."""

    label: str
    roles: tuple[str, ...]


FORMS = {
    "se": FormChoice("Estimates and standard errors", ("estimate", "se")),
    "variance": FormChoice("Estimates and variances", ("estimate", "variance")),
    "bins": FormChoice("Counts of |z| in bins", ("count", "lower", "upper")),
    "limits": FormChoice("Confidence intervals", ("lower", "upper")),
    "z": FormChoice("z-scores", ("z",)),
    "p": FormChoice("p-values", ("p",)),
    "t": FormChoice("t statistics", ("t", "df")),
    "r": FormChoice("Correlations", ("r", "n")),
    "means": FormChoice("Means of two groups", MEANS),
    "d": FormChoice("d or g, and two groups' sizes", ("d", *SIZES)),
    "events": FormChoice("Events and sizes of two groups", EVENTS),
    "cells": FormChoice("Events and non-events of two groups", CELLS),
    "statistic": FormChoice("Results in words, such as t(28) = 2.4", ("statistic",)),
    "text": FormChoice("Abstracts", ("text",)),
}
ROLE_LABELS = {
    "estimate": "Estimate",
    "se": "Standard error",
    "variance": "Variance",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "count": "Count",
    "z": "z-score",
    "p": "Two-sided p-value",
    "t": "t",
    "df": "Degrees of freedom",
    "r": "Correlation",
    "n": "Sample size",
    "d": "d or g",
    "mean1": "Mean of group 1",
    "sd1": "SD of group 1",
    "events1": "Events in group 1",
    "rest1": "Non-events in group 1",
    "n1": "Size of group 1",
    "mean2": "Mean of group 2",
    "sd2": "SD of group 2",
    "events2": "Events in group 2",
    "rest2": "Non-events in group 2",
    "n2": "Size of group 2",
    "statistic": "Result",
    "text": "Text",
}
RELATIONS = {"=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most"}
FILTERS = ("first", "second", "third")
EACH_RECORD = "each-record"  # a choice of study for abstracts, which need no column


def form_of(places: Mapping[str, int]) -> str:
    """Return the form that has these roles, or "" if only the reader can put them together."""
    return next((name for name, form in FORMS.items() if set(form.roles) <= set(places)), "")


def reading_words(proposal: Proposal, chosen: Chosen) -> list[str]:
    """Return the arguments that say how to read the table, and which rows to keep."""
    words = option("sheet", proposal.sheet) + _column_words(proposal, chosen)
    return words + _number_words(proposal, chosen) + _row_words(proposal, chosen)


def _number_words(proposal: Proposal, chosen: Chosen) -> list[str]:
    words = []
    for name in ("scale", "ci_level", "truncated"):
        value = chosen(name)
        if value.startswith("#"):
            value = _column(proposal.header, value)
            if value in SCALES or value.replace(".", "").isdecimal():
                raise InputError(f"The column for {keyword(name)} needs another name. Rename it.")
        words += option(name, value)
    words += option("decimal", chosen("decimal"))
    if chosen("form") == "text":
        words += option("use", chosen("use"))
    return words + [flag(name) for name in ("rounding", "no_rounding") if chosen(name)]


def _row_words(proposal: Proposal, chosen: Chosen) -> list[str]:
    words = []
    if study := chosen("study"):
        if study != EACH_RECORD:
            words += option("study", _column(proposal.header, study))
        words += option("per_study", "pooled")
    for row in FILTERS:
        if column := chosen(f"{row}_column"):
            if not (value := chosen(f"{row}_value").strip()):
                raise InputError(f"Type a value for the {row} filter, or take its column away.")
            if value.startswith(("=", "<", ">")):  # which would run into the relation
                value = f" {value}"
            condition = _column(proposal.header, column) + chosen(f"{row}_relation") + value
            words += option("where", condition)
    return words


def comparison_words(proposal: Proposal, chosen: Chosen) -> list[str]:
    """Return the arguments for groups and a trend."""
    words = []
    for name in ("by", "trend"):
        if chosen(name):
            words += option(name, _column(proposal.header, chosen(name)))
    return words


def assumption_words(chosen: Chosen) -> list[str]:
    """Return the arguments for the assumptions that differ from the defaults."""
    if chosen("cutoff") is None:
        raise InputError("Type a number for the smallest |z| to use. The usual one is 2.1.")
    words = option("prior", chosen("prior")) + option("omega", chosen("omega"))
    for name in ("selection_ratio", "cutoff", "upper_cutoff"):
        if chosen(name) not in (None, getattr(Assumptions(), name)):
            words += option(name, str(chosen(name)))
    return words


def _column_words(proposal: Proposal, chosen: Chosen) -> list[str]:
    """Name the columns. The reader's own go unnamed, so that it keeps its checks and warnings."""
    name = chosen("form")
    if not name:
        return []
    picked = {role: chosen(role) for role in FORMS[name].roles}
    if lacking := [ROLE_LABELS[role] for role, value in picked.items() if not value]:
        raise InputError(f"Choose a column for: {', '.join(lacking)}.")
    if len(set(picked.values())) < len(picked):
        raise InputError("One column is chosen twice. Give each box its own.")
    proposed = {role: column_value(place) for role, place in proposal.places.items()}
    is_proposed = name == form_of(proposal.places) and picked.items() <= proposed.items()
    if is_proposed and (proposal.is_export or not chosen("insist")):
        return []
    columns = {role: _column(proposal.header, value) for role, value in picked.items()}
    return [word for key, value in as_options(columns).items() for word in option(key, value)]


def column_value(place: int) -> str:
    """Return the value that stands for a column in a drop-down."""
    return f"#{place}"


def place_of(value: str) -> int:
    """Undo `column_value`."""
    return int(value.removeprefix("#"))


def _column(header: Sequence[str], value: str) -> str:
    place = place_of(value)
    argument = as_argument(header, place)
    if find(header, argument) != place:  # its position is another column's name
        raise InputError(f"Column {place + 1} needs a simpler name. Rename it in the file.")
    return argument


def option(name: str, value: str | None) -> list[str]:
    """Return a flag with its value, or nothing if there is no value."""
    if not value:
        return []
    if value.startswith("-"):  # which would be taken for a flag
        return [f"{flag(name)}={value}"]
    return [flag(name), value]
