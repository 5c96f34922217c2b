"""One self-contained HTML page. The template escapes everything that comes from the data."""

import base64
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from selective_eb import __version__
from selective_eb.output.records import SYNTHETIC_NOTICE, Record
from selective_eb.output.words import CLASS_WORDS, METHOD_WORDS, number_range, percent_range
from selective_eb.reading.account import account
from selective_eb.report.findings import LOOKUP, LOOKUP_GRID, Findings

SHORT_TITLES = {
    "power-at-least": "Studies with at least 80% power",
    "edr": "Expected discovery rate (EDR)",
    "err": "Expected replication rate (ERR)",
    "replication": "Replication of a result with |z| = 2.22",
}
_SENTENCES = {
    "power-at-least": "Of all studies run, published or not, {} had at least 80% power.",
    "edr": "Of all studies run, {} came out significant. This is also their average power.",
    "err": "If the significant results were repeated exactly, {} would be significant again in "
    "the same direction.",
    "replication": "A result with p = 0.026 has a {} chance of being significant again, "
    "in the same direction, if repeated exactly.",
    "omega": "A significant result was {} times as likely to be published as a non-significant "
    "one. A value of 1 means no publication bias.",
}


def render(findings: Findings, pictures: Mapping[str, tuple[Path, Path]]) -> str:
    environment = Environment(
        loader=PackageLoader("selective_eb.report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    corpus, settings = findings.corpus, findings.settings
    entries = account(corpus, settings.selection)
    return environment.get_template("page.html").render(
        name=Path(corpus.source).name,
        findings=findings,
        settings=settings,
        synthetic=SYNTHETIC_NOTICE if corpus.synthetic else "",
        warnings=[note for note in corpus.notes if note.startswith("Warning")],
        entries=entries,
        used=entries[-1].count,
        cards=_cards(findings),
        headline_notes=_notes(findings.headlines, findings.fitting),
        curve_notes=_notes(findings.curves, findings.fitting),
        class_words=CLASS_WORDS,
        method_words=METHOD_WORDS[settings.method],
        percent_range=percent_range,
        pictures={name: [_embedded(path) for path in paths] for name, paths in pictures.items()},
        lookup=_lookup(findings),
        version=__version__,
    )


def _notes(records: list[Record], priors: list[str]) -> list[str]:
    return list(dict.fromkeys(r["note"] for r in records if r["note"] and r["prior"] in priors))


def _cards(findings: Findings) -> list[dict[str, Any]]:
    def shown(row: Record) -> str:
        if math.isnan(row["lower"]):
            return "rejected"
        in_words = number_range if row["estimand"] == "omega" else percent_range
        return in_words(row["lower"], row["upper"])

    if not findings.fitting:
        return []
    cards = []
    for estimand, title in (SHORT_TITLES | {"omega": "Publication bias (ω)"}).items():
        ranges = {r["prior"]: shown(r) for r in findings.headlines if r["estimand"] == estimand}
        sentence = findings.omega_refusal
        if ranges:
            sentence = _SENTENCES[estimand].format(ranges[findings.fitting[0]])
        cards.append({"title": title, "sentence": sentence, "ranges": ranges})
    return cards


def _lookup(findings: Findings) -> dict[str, Any]:
    bands: dict[str, dict[str, list[list[float]]]] = {prior: {} for prior in findings.fitting}
    for row in findings.curves:
        if row["estimand"] in LOOKUP and row["prior"] in bands:
            ends = [row["lower"], row["upper"]]
            bands[row["prior"]].setdefault(row["estimand"], []).append(ends)
    return {"grid": LOOKUP_GRID, "bands": bands, "priors": findings.fitting}


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
