"""The choices on the page, and the request that they stand for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from selective_eb.errors import InputError
from selective_eb.model.assumptions import Assumptions, as_bounds
from selective_eb.settings import Settings
from selective_eb_reader.conditions import as_list
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.headings import as_argument, find
from selective_eb_reader.meaning import catalogue
from selective_eb_reader.options import SCALES, as_options, keyword
from selective_eb_reader.proposal import Proposal
from selective_eb_tools.request import Request

Chosen: TypeAlias = Callable[[str], Any]  # returns the value of the control with this name


@dataclass(frozen=True)
class FormChoice:
    """A way of reporting a result whose columns can be named with flags."""

    label: str
    roles: tuple[str, ...]


def _choice(label: str, form: str, variant: int = 0) -> FormChoice:
    return FormChoice(label, catalogue.FORMS[form].roles[variant])


# The reader's forms whose columns have flags.
FORMS = {
    "se": _choice("Estimates and standard errors", "estimates"),
    "variance": _choice("Estimates and variances", "estimates", 1),
    "bins": _choice("Counts of |z| in bins", "bins"),
    "limits": _choice("Confidence intervals", "intervals"),
    "z": _choice("z-scores", "z-scores"),
    "p": _choice("p-values", "p-values"),
    "t": _choice("t statistics", "test statistics"),
    "r": _choice("Correlations", "correlations"),
    "means": _choice("Means of two groups", "means"),
    "d": _choice("d or g, and two groups' sizes", catalogue.STANDARDIZED),
    "events": _choice("Events and sizes of two groups", "events"),
    "cells": _choice("Events and non-events of two groups", "events", 1),
    "statistic": _choice("Results in words, such as t(28) = 2.4", "statistics"),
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
LIST_RELATIONS = ("=", "!=")  # the others take a number
FILTERS = ("first", "second", "third")
SPREADS = {"sd": "Standard deviations", "se": "Standard errors", "variance": "Variances"}
FIXED_OR_COLUMN = ("scale", "spread", "ci_level", "truncated")  # options that may name a column
EACH_RECORD = "each-record"  # a choice of study for abstracts, which need no column


def form_of(places: Mapping[str, int]) -> str:
    """Return the form that has these roles, or "" if only the reader can put them together."""
    return next((name for name, form in FORMS.items() if set(form.roles) <= set(places)), "")


def reading_options(proposal: Proposal, chosen: Chosen) -> dict[str, Any]:
    """Return the options that say how to read the table, and which rows to keep."""
    options = {"sheet": proposal.sheet} | _column_options(proposal, chosen)
    options |= _number_options(proposal, chosen) | _row_options(proposal, chosen)
    return {name: value for name, value in options.items() if value}


def _number_options(proposal: Proposal, chosen: Chosen) -> dict[str, Any]:
    options = {name: chosen(name) for name in FIXED_OR_COLUMN}
    for name, value in options.items():
        if value.startswith("#"):
            options[name] = column = _column(proposal.header, value)
            fixed = SPREADS if name == "spread" else SCALES
            if column in fixed or column.replace(".", "").isdecimal():
                raise InputError(f"The column for {keyword(name)} needs another name. Rename it.")
    options["decimal"] = chosen("decimal")
    if chosen("form") == "text":
        options["use"] = chosen("use")
    return options | {name: chosen(name) for name in ("rounding", "no_rounding")}


def _row_options(proposal: Proposal, chosen: Chosen) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if study := chosen("study"):
        if study != EACH_RECORD:
            options["study"] = _column(proposal.header, study)
        options["per_study"] = "pooled"
    rows = [row for row in FILTERS if chosen(f"{row}_column")]
    return options | {"where": tuple(_condition(proposal, chosen, row) for row in rows)}


def _condition(proposal: Proposal, chosen: Chosen, row: str) -> str:
    column, relation = _column(proposal.header, chosen(f"{row}_column")), chosen(f"{row}_relation")
    if relation in LIST_RELATIONS:
        if not (picked := chosen(f"{row}_values")):
            raise InputError(f"Pick a value for the {row} filter, or take its column away.")
        return f"{column}{relation}{as_list([text_of(value) for value in picked])}"
    if (number := chosen(f"{row}_number")) is None:
        raise InputError(f"Type a number for the {row} filter, or take its column away.")
    return f"{column}{relation}{number:.15g}"


def comparison_options(proposal: Proposal, chosen: Chosen) -> dict[str, str]:
    """Return the options for groups and a trend."""
    return {
        name: _column(proposal.header, chosen(name)) for name in ("by", "trend") if chosen(name)
    }


def request(source: KeptFile | str, reader: Mapping[str, Any], chosen: Chosen) -> Request:
    """Combine a source and its reading with the chosen assumptions."""
    if chosen("cutoff") is None:
        raise InputError("Type a number for the smallest |z| to use. The usual one is 2.1.")
    numbers = {name: chosen(name) for name in ("selection_ratio", "cutoff", "upper_cutoff")}
    given: dict[str, Any] = {name: float(x) for name, x in numbers.items() if x is not None}
    if chosen("omega"):
        given["omega"] = as_bounds(chosen("omega"))
    priors = (chosen("prior"),) if chosen("prior") else ()
    settings = Settings(Assumptions(**given))
    return Request(source=source, reader=reader, settings=settings, priors=priors)


def _column_options(proposal: Proposal, chosen: Chosen) -> dict[str, str]:
    """Name the columns. The reader's own go unnamed, so that it keeps its checks and warnings."""
    name = chosen("form")
    if not name:
        return {}
    picked = {role: chosen(role) for role in FORMS[name].roles}
    if lacking := [ROLE_LABELS[role] for role, value in picked.items() if not value]:
        raise InputError(f"Choose a column for: {', '.join(lacking)}.")
    columns_needed = len(picked)
    if name == "limits" and picked["lower"] == picked["upper"]:
        columns_needed -= 1  # a cell such as "0.71-1.88" holds both limits
    if len(set(picked.values())) < columns_needed:
        raise InputError("One column is chosen twice. Give each box its own.")
    proposed = {role: column_value(place) for role, place in proposal.places.items()}
    is_proposed = name == form_of(proposal.places) and picked.items() <= proposed.items()
    if is_proposed and (proposal.is_export or not chosen("insist")):
        return {}
    columns = {role: _column(proposal.header, value) for role, value in picked.items()}
    return as_options(columns)


def column_value(place: int) -> str:
    """Return the value that stands for a column in a drop-down."""
    return f"#{place}"


def place_of(value: str) -> int:
    """Undo `column_value`."""
    return int(value.removeprefix("#"))


def cell_value(text: str) -> str:
    """Return the value that stands for a cell's text in a drop-down, where "" is not allowed."""
    return f"={text}"


def text_of(value: str) -> str:
    """Undo `cell_value`."""
    return value.removeprefix("=")


def _column(header: Sequence[str], value: str) -> str:
    place = place_of(value)
    argument = as_argument(header, place)
    if find(header, argument) != place:  # its position is another column's name
        raise InputError(f"Column {place + 1} needs a simpler name. Rename it in the file.")
    return argument
