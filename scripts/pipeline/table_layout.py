"""The cells of the paper's tables, for LaTeX and for the report."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from pipeline.comparison import KEYS, as_printed
from pipeline.tables import HEADINGS, Table, printed_decimals
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_tools.output.records import Record

_OTHERS = {"paper": "paper", "authors_version": "ours, their weights"}
_METHODS = {"floc": "FLOC", "amari": "AMARI", "wald": "Wald"}
_LATEX = {"%": r"\%", "ω₁": r"$\omega_1$", "ω₂": r"$\omega_2$", "ω": r"$\omega$"}
_LATEX |= {"–": "--", "−": "$-$", "∞": r"$\infty$"}


def layout(
    table: Table,
    records: Sequence[Record],
    titles: Mapping[str, str],
    cell: Callable[[Record], str] | None = None,
) -> dict[str, Any]:
    """Arrange the cells, with a row for each class and columns for each analysis and estimand.

    By default a cell shows the interval of its record.
    """
    cell = cell or _our_cell
    priors = list(dict.fromkeys(r["prior"] for r in records if r["method"] != "wald"))
    groups, methods, columns = [], [], []
    for analysis in table.analyses:
        for estimand, _ in table.estimands:
            found = [r for r in records if (r["analysis"], r["estimand"]) == (analysis, estimand)]
            used = list(dict.fromkeys(r["method"] for r in found))
            heading = titles[analysis] if len(table.analyses) > 1 else HEADINGS[estimand]
            groups.append((f"{heading} ({100 * found[0]['level']:g}% CI)", len(used)))
            for method in used:
                cells = [cell(r) for r in found if r["method"] == method]
                methods.append(_METHODS[method])
                columns.append(cells * len(priors) if method == "wald" else cells)
    caption = table.caption
    if any(map(_has_note, records)):
        caption += " †: see the note in the CSV file."
    return {
        "caption": caption,
        "reproduces": table.reproduces,
        "notice": SYNTHETIC_NOTICE if records[0]["synthetic"] else "",
        "groups": groups,
        "methods": methods,
        "rows": [list(row) for row in zip(priors, *columns, strict=True)],
    }


def beside_the_paper(
    table: Table, ours: pd.DataFrame, comparison: pd.DataFrame, titles: Mapping[str, str]
) -> dict[str, Any]:
    """Arrange the cells with the paper's under ours. Each row says whose intervals it holds."""
    printed = comparison.rename(columns={"lower": "paper_lower", "upper": "paper_upper"})
    columns = [f"{whose}_{end}" for whose in _OTHERS for end in ("lower", "upper")]
    records = as_printed(ours).merge(printed[KEYS + columns], how="left").to_dict("records")
    cells = layout(table, records, titles)
    others = {
        label: layout(table, records, titles, partial(_other_cell, whose))["rows"]
        for whose, label in _OTHERS.items()
    }
    rows = []
    for index, (prior, *intervals) in enumerate(cells["rows"]):
        rows.append([prior, "ours", *intervals])
        for label, other_rows in others.items():
            if any(other_rows[index][1:]):
                rows.append(["", label, *other_rows[index][1:]])
    return cells | {"rows": rows}


def in_brackets(lower: float, upper: float, estimand: str) -> str:
    """Format an interval, rounded to the nearest digit as the paper's are."""
    decimals = printed_decimals(estimand)
    text = f"({lower:.{decimals}f}, {upper:.{decimals}f})"
    return text.replace("-", "−").replace("inf", "∞")


def _our_cell(row: Record) -> str:
    if math.isnan(row["lower"]):
        return "rejected†" if row["n"] else "no data†"
    text = in_brackets(row["lower"], row["upper"], row["estimand"])
    return f"{text}†" if _has_note(row) else text


def _other_cell(whose: str, row: Record) -> str:
    lower, upper = row[f"{whose}_lower"], row[f"{whose}_upper"]
    return "" if math.isnan(lower) else in_brackets(lower, upper, row["estimand"])


def _has_note(row: Record) -> bool:
    return isinstance(row["note"], str)  # an empty cell is read as NaN


def as_latex(name: str, cells: Mapping[str, Any]) -> str:
    """Typeset a table that needs only booktabs. Columns that do not fit go in a second block."""
    lines = [r"\begin{table}", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"]
    caption = f"Synthetic data. {cells['caption']}" if cells["notice"] else cells["caption"]
    lines += [rf"\caption{{{_tex(caption)}}}", rf"\label{{tab:{name}}}"]
    groups, first = list(cells["groups"]), 0
    while groups:
        fitting = max(k for k in range(1, len(groups) + 1) if sum(n for _, n in groups[:k]) <= 5)
        block, groups = groups[:fitting], groups[fitting:]
        lines += _tabular(block, first, cells)
        if groups:
            lines.append(r"\par\medskip")
        first += sum(span for _, span in block)
    return "\n".join([*lines, r"\end{table}", ""])


def _tabular(groups: Sequence[tuple[str, int]], first: int, cells: Mapping[str, Any]) -> list[str]:
    width = sum(span for _, span in groups)
    headings, rules, start = [""], "", 2
    for heading, span in groups:
        headings.append(rf"\multicolumn{{{span}}}{{c}}{{{_tex(heading)}}}")
        rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}"
        start += span

    def line(label: str, entries: Sequence[str]) -> str:
        return " & ".join(map(_tex, [label, *entries[first : first + width]])) + r" \\"

    notice = rf"\multicolumn{{{width + 1}}}{{c}}{{\textbf{{SYNTHETIC DATA}}}} \\"
    return [
        rf"\begin{{tabular}}{{l{'c' * width}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        rules,
        line("Prior class", cells["methods"]),
        r"\midrule",
        *(line(row[0], row[1:]) for row in cells["rows"]),
        r"\bottomrule",
        *([notice] if cells["notice"] else []),
        r"\end{tabular}",
    ]


def _tex(text: str) -> str:
    for sign, command in (_LATEX | {"†": r"$\dagger$"}).items():
        text = text.replace(sign, command)
    return text
