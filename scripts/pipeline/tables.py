"""The paper's numeric tables: what each holds, and its cells for LaTeX and for the report."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from selective_eb.model.power import SIGNIFICANT
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_tools.output.records import Record

HEADINGS = {
    "power-at-least": "Well-powered share",
    "omega1": "ω₁",
    "omega2": "ω₂",
    "omega": "ω",
    "sign-agreement": "Sign agreement",
    "replication": "Replication",
    "posterior-mean": "Posterior mean",
}
_METHODS = {"floc": "FLOC", "amari": "AMARI", "wald": "Wald"}
_LATEX = {"%": r"\%", "ω₁": r"$\omega_1$", "ω₂": r"$\omega_2$", "ω": r"$\omega$"}
_LATEX |= {"–": "--", "−": "$-$", "∞": r"$\infty$"}


class Table(NamedTuple):
    """What one of the paper's tables holds."""

    caption: str
    reproduces: str
    analyses: tuple[str, ...]
    estimands: tuple[tuple[str, float | None], ...]  # each with its `at`


def paper_tables(settings: Mapping[str, Any], titles: Mapping[str, str]) -> dict[str, Table]:
    """Define the paper's tables, given the config's `tables` and the titles of the analyses."""
    low, high = (math.log(settings["example"][end]) for end in ("lower", "upper"))
    z = SIGNIFICANT * (high + low) / (high - low)

    def power(reproduces: str, where: str, *analyses: str) -> Table:
        caption = f"Share of studies with at least {100 * settings['power']:g}% power: {where}."
        return Table(caption, reproduces, analyses, (("power-at-least", settings["power"]),))

    def omega(reproduces: str, analysis: str) -> Table:
        caption = f"Publication risk ratio ω and its two factors: {titles[analysis]}."
        estimands = ("omega1", None), ("omega2", None), ("omega", None)
        return Table(caption, reproduces, (analysis,), estimands)

    example = ("sign-agreement", abs(z)), ("replication", abs(z)), ("posterior-mean", z)
    return {
        "power-medline": power("Table 1, Section 5.1", titles["medline"], "medline"),
        "omega-medline": omega("Table 2, Section 5.5", "medline"),
        "example": Table(
            f"The worked example, z = {z:.4f}: {titles['medline']}.".replace("-", "−"),
            "Table S2, Supplement F.2",
            ("medline",),
            example,
        ),
        "power-medline-2018": power(
            "Table S3, Supplement F.3", titles["medline-2018"], "medline-2018"
        ),
        "omega-medline-2018": omega("Table S4, Supplement F.3", "medline-2018"),
        "power-cochrane": power(
            "Table S5, Supplement F.4", "Cochrane", "cochrane", "cochrane-untruncated"
        ),
        "omega-cochrane": omega("Table S6, Supplement F.4", "cochrane"),
    }


def layout(table: Table, records: Sequence[Record], titles: Mapping[str, str]) -> dict[str, Any]:
    """Arrange the cells, with a row for each class and columns for each analysis and estimand."""
    priors = list(dict.fromkeys(r["prior"] for r in records if r["method"] != "wald"))
    groups, methods, columns = [], [], []
    for analysis in table.analyses:
        for estimand, _ in table.estimands:
            found = [r for r in records if (r["analysis"], r["estimand"]) == (analysis, estimand)]
            used = list(dict.fromkeys(r["method"] for r in found))
            heading = titles[analysis] if len(table.analyses) > 1 else HEADINGS[estimand]
            groups.append((f"{heading} ({100 * found[0]['level']:g}% CI)", len(used)))
            for method in used:
                cells = [_cell(r) for r in found if r["method"] == method]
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


def printed_decimals(estimand: str) -> int:
    """Return the number of decimals that the paper prints."""
    return 2 if estimand.startswith(("omega", "posterior")) else 3


def _cell(row: Record) -> str:
    """Format an interval, rounded to the nearest digit as the paper's are."""
    if math.isnan(row["lower"]):
        return "rejected†" if row["n"] else "no data†"
    decimals = printed_decimals(row["estimand"])
    text = f"({row['lower']:.{decimals}f}, {row['upper']:.{decimals}f})"
    text = text.replace("-", "−").replace("inf", "∞")
    return f"{text}†" if _has_note(row) else text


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
