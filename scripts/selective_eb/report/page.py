"""One self-contained HTML page. The template escapes everything that comes from the data."""

import base64
import math
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from selective_eb import __version__
from selective_eb.methods.ours.clusters import PER_STUDY_NOTES
from selective_eb.methods.ours.likelihood import NO_THEOREM
from selective_eb.model.estimands import carried_over
from selective_eb.output import answer_words, words
from selective_eb.output.records import SYNTHETIC_NOTICE, Record
from selective_eb.reading.account import account, brief
from selective_eb.report import story
from selective_eb.report.findings import LOOKUP, LOOKUP_GRID, RANGE_GRID, Findings
from selective_eb.summaries import real_repeats
from selective_eb.summaries.headlines import HEADLINES, TITLES
from selective_eb.summaries.settings import PER_GROUP


def render(findings: Findings, pictures: Path) -> str:
    environment = Environment(
        loader=PackageLoader("selective_eb.report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    corpus, settings = findings.corpus, findings.settings
    warnings = [note for note in corpus.notes if note.startswith("Warning")]
    lead = findings.headline("edr")
    caveats = _notes([lead], warnings) if lead else []
    said = [*warnings, *caveats, *findings.contradictions, NO_THEOREM, *PER_STUDY_NOTES.values()]
    return environment.get_template("page.html").render(
        findings=findings,
        settings=settings,
        story=story,
        words=words,
        synthetic=SYNTHETIC_NOTICE if corpus.synthetic else "",
        warnings=warnings,
        caveats=caveats,
        entries=brief(account(corpus, settings.selection)),
        lead=lead if findings.fitting else None,
        cards=_cards(findings),
        headline_notes=_notes(findings.headlines, said),
        curve_notes=_notes(findings.curves, said),
        titles=[TITLES[estimand] for estimand in HEADLINES],
        uneven=[
            (ratio, list(rows))
            for ratio, rows in groupby(findings.uneven, itemgetter("selection_ratio"))
        ],
        own_rows=[findings.headline(estimand) for estimand in HEADLINES],
        groups=_groups(findings),
        per_group=PER_GROUP,
        pictures={path.stem: _embedded(path) for path in pictures.glob("*.png")},
        lookup=_lookup(findings) if findings.fitting else None,
        version=__version__,
    )


def _without(note: str, said: list[str]) -> str:
    for part in said:
        note = note.replace(part, "")
    return note.strip()


def _notes(records: list[Record], said: list[str]) -> list[str]:
    """Those of answered rows, less what has been said already."""
    notes = (_without(r["note"], said) for r in records if not math.isnan(r["lower"]))
    return list(dict.fromkeys(filter(None, notes)))


def _cards(findings: Findings) -> list[dict[str, Any]]:
    cards = []
    for estimand, sentence in story.SENTENCES.items() if findings.fitting else ():
        lead = findings.headline(estimand)
        cards.append(
            {
                "title": TITLES[estimand],
                "sentence": sentence.format(story.shown(lead), units=findings.corpus.scores.unit)
                if lead
                else findings.omega_refusal,
                "rows": [row for row in findings.headlines if row["estimand"] == estimand],
            }
        )
    return cards


def _groups(findings: Findings) -> list[dict[str, Any]]:
    """Each group under the first class that answers for it, with the reasons for any gaps."""
    groups = []
    for name, found in groupby(findings.groups, itemgetter("group")):
        rows = list(found)
        answered = [row for row in rows if not math.isnan(row["lower"])]
        gaps = dict.fromkeys(
            row["note"].partition(": its")[0] for row in rows if math.isnan(row["lower"])
        )
        groups.append(
            {
                "name": name,
                "n": rows[0]["n"],
                "rows": answered[: len(HEADLINES)],
                "gaps": list(gaps),
            }
        )
    return groups


def _lookup(findings: Findings) -> dict[str, Any]:
    """All that the box needs."""
    rows = [row for row in findings.curves if row["prior"] == findings.box_prior]
    bands = {
        name: {
            "grid": LOOKUP_GRID,
            "ends": [(r["lower"], r["upper"]) for r in rows if r["estimand"] == name],
        }
        for name in LOOKUP
    }
    ranges = {"grid": RANGE_GRID, "ends": findings.ranges}
    real = real_repeats.assumed(findings.carry_over)
    real["line"] = [carried_over(real["carry_over"], exact) for exact in (0, 1)]
    return bands | {"true-z": ranges, "sentences": answer_words.SENTENCES, "real": real}


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
