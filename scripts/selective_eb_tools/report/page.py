"""One self-contained HTML page. The template escapes everything that comes from the data."""

import base64
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from selective_eb.estimands.extensions import with_carry_over
from selective_eb.keywords import mention
from selective_eb.methods.extensions.single_result import AS_REPORTED
from selective_eb.methods.registry import METHODS
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.notes import Note, has_kind
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb.summary import HEADLINES
from selective_eb.version import __version__
from selective_eb_tools.comparison import words as comparison_words
from selective_eb_tools.output import answer_words, words
from selective_eb_tools.output.account import account, brief
from selective_eb_tools.output.flags import as_flags
from selective_eb_tools.output.records import Record, answered, notes_of, unanswered
from selective_eb_tools.output.words import ESTIMAND_TITLES, widest
from selective_eb_tools.report import conclusion, story
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.investigation import LOOKUP_GRID
from selective_eb_tools.summaries import real_repeats
from selective_eb_tools.summaries.answers import ANSWER_ESTIMANDS, known_direction
from selective_eb_tools.summaries.rows import PER_GROUP

# These remarks stand beside what they are about, and not under the first figure.
_SAID_LATER = ("per-study", "filtered")


def render_opening(findings: Findings, pictures: Path, wording: Callable[[str], str]) -> str:
    """Return the conclusion and its figure, with the options in its messages in this wording."""
    return _template("opening.html", wording).render(_for_opening(findings, pictures))


def render(findings: Findings, pictures: Path, wording: Callable[[str], str] = as_flags) -> str:
    """Return the page as HTML, with the PNG files in the folder `pictures` embedded."""
    corpus, settings, opening = findings.corpus, findings.settings, _for_opening(findings, pictures)
    already_said = opening["warnings"] + opening["remarks"]
    rows = [*findings.headlines, *findings.shorter_err]
    advised = [row for row in rows if row["prior"] not in _advised_against(findings)]
    return _template("page.html", wording).render(
        opening,
        entries=brief(account(corpus, settings.selection)),
        cards=_cards(findings) if findings.fitting else [],
        headline_notes=_other_notes(advised, already_said),
        unadvised=_unadvised(findings),
        unadvised_notes=_other_notes(findings.headlines, already_said + notes_of(advised)),
        bias_notes=_other_notes([findings.bias.jump] if findings.bias else [], already_said),
        curve_notes=_other_notes(findings.curves, already_said),
        titles=[ESTIMAND_TITLES[estimand] for estimand in HEADLINES],
        uneven=[
            (ratio, list(rows))
            for ratio, rows in groupby(findings.by_selection_ratio, itemgetter("selection_ratio"))
        ],
        own_rows=[findings.headline(estimand) for estimand in HEADLINES],
        groups=_groups(findings),
        per_group=PER_GROUP,
        pairs=_comparison(findings.pairs, False, already_said),
        trend=_comparison(findings.trend, True, already_said),
        zcurve=findings.zcurve() if findings.zcurve and findings.fitting else None,
        lookup=_lookup(findings) if findings.fitting else None,
        mention=mention,
        version=__version__,
    )


def _template(name: str, wording: Callable[[str], str]) -> Template:
    def worded(value: object) -> object:
        is_text = isinstance(value, str) and not hasattr(value, "__html__")
        return wording(str(value)) if is_text else value

    environment = Environment(
        loader=PackageLoader("selective_eb_tools.report", "templates"),
        autoescape=True,
        finalize=worded,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)


def _for_opening(findings: Findings, pictures: Path) -> dict[str, Any]:
    corpus, lead = findings.corpus, findings.headline("edr") if findings.fitting else None
    warnings = [note for note in corpus.notes if note.is_warning]
    notes = _other_notes([lead], warnings) if lead else []
    warnings += [*findings.contradictions, *(note for note in notes if note.is_warning)]
    remarks = [note for note in notes if not note.is_warning]
    return {
        "findings": findings,
        "corpus": corpus,
        "settings": findings.settings,
        "level": f"{100 * findings.settings.level:g}",
        "story": story,
        "conclusion": conclusion,
        "later_kinds": _SAID_LATER,
        "words": words,
        "synthetic": SYNTHETIC_NOTICE if corpus.synthetic else "",
        "lead": lead,
        "warnings": warnings,
        "remarks": remarks,
        "pictures": {path.stem: embedded(path) for path in pictures.glob("*.png")},
    }


def _other_notes(rows: Sequence[Record], already_said: list[Note]) -> list[Note]:
    """Return the notes of the answered rows that the page has not shown yet."""
    return [note for note in notes_of(answered(rows)) if note not in already_said]


def _advised_against(findings: Findings) -> list[str]:
    """Return the classes that the signs speak against, unless the conclusion has no other."""
    if not findings.corpus.scores.direction:
        return []
    return [p for p in findings.analyses if p in ZERO_CENTRED and p != findings.lead_prior]


def _shown_rows(findings: Findings, estimand: str) -> dict[str, Record]:
    """Return an estimand's row under each class, starting with the class of the conclusion."""
    rows = [*findings.headlines, *findings.shorter_err]
    by_class = {row["prior"]: row for row in rows if row["estimand"] == estimand}
    order = sorted(by_class, key=lambda p: (p != findings.lead_prior, words.narrowness(p)))
    return {prior: by_class[prior] for prior in order}


def _cards(findings: Findings) -> list[dict[str, Any]]:
    odr, cards = findings.lead("odr"), []
    blanks = {
        "units": findings.corpus.scores.unit,
        "share": words.estimate_words(odr) or words.interval_words(odr, 0),
    }
    for estimand, template in story.SENTENCES.items():
        by_class = _shown_rows(findings, estimand)
        rows = [row for prior, row in by_class.items() if prior not in _advised_against(findings)]
        if estimand == "omega" and findings.bias:
            deciding_first = sorted(findings.bias.answered, key=lambda row: row["lower"] <= 1)
            rows = deciding_first + [row for row in rows if row["prior"] != "all"]
        sentence = findings.omega_refusal
        if rows:
            sentence = template.format(words.interval_words(rows[0]), **blanks)
        title = ESTIMAND_TITLES[estimand]
        if estimand == "err" and findings.shorter_err:
            title += f", by {METHODS['amari'].label}"
        cards.append({"title": title, "sentence": sentence, "rows": rows})
    return cards


def _unadvised(findings: Findings) -> dict[str, list[Record]]:
    """Give the headlines under each class that the page advises against."""
    return {
        prior: [_shown_rows(findings, estimand)[prior] for estimand in HEADLINES]
        for prior in _advised_against(findings)
    }


def _groups(findings: Findings) -> list[dict[str, Any]]:
    """Give each group under the widest class that answers for it, with the reasons for any gaps."""
    groups, jumps = [], {row["group"]: row for row in findings.group_jumps}
    for name, of_group in groupby(findings.groups, itemgetter("group")):
        rows = list(of_group)
        reasons = [
            f"The data reject true effects {words.CLASS_LABELS[row['prior']]} ({row['prior']})."
            if has_kind(row["note"].parts, "class-rejected")
            else row["note"]
            for row in unanswered(rows)
        ]
        groups.append(
            {
                "name": name,
                "n": rows[0]["n"],
                "rows": _under_widest_class(answered(rows)),
                "jump": jumps.get(name),
                "gaps": list(dict.fromkeys(reasons)),
            }
        )
    return groups


def _comparison(rows: list[Record], is_trend: bool, already_said: list[Note]) -> dict[str, Any]:
    """Give the pairs to show, with their heading and notes."""
    if not rows:
        return {}
    shown, selection_note = comparison_words.shortlist(rows)
    heading = comparison_words.heading(rows, is_trend)
    if selection_note:
        heading += f" {selection_note} All are in comparison.csv."
    notes = [note for note in notes_of(shown) if note not in already_said]
    return {"heading": heading, "rows": shown, "notes": notes}


def _under_widest_class(rows: list[Record]) -> list[Record]:
    if not rows:
        return []
    prior = widest(row["prior"] for row in rows)
    return [row for row in rows if row["prior"] == prior]


def _lookup(findings: Findings) -> dict[str, Any]:
    """Collect the intervals and sentences that the page's box needs."""
    rows = [row for row in findings.curves if row["prior"] == findings.box_prior]
    bands = {
        name: {
            "grid": LOOKUP_GRID,
            "ends": [(r["lower"], r["upper"]) for r in rows if r["estimand"] == name],
        }
        for name in ANSWER_ESTIMANDS
    }
    ranges = {
        "grid": [z for z, _ in findings.ranges],
        "ends": [(effect.lower, effect.upper) for _, effect in findings.ranges],
    }
    carry_over = real_repeats.chosen(findings.carry_over)
    real = real_repeats.described(carry_over)
    real["lines"] = [
        [with_carry_over(limit, exact) for exact in (0.0, 1.0)]
        for limit in (carry_over.lower, carry_over.upper)
    ]
    analysis = findings.analyses[findings.box_prior]
    return bands | {
        "true-z": ranges,
        "sentences": answer_words.SENTENCES,
        "real": real,
        "asReported": {
            "from": analysis.as_reported_from(findings.settings.level),
            "why": AS_REPORTED,
        },
        "direction": known_direction(findings.corpus.scores),
        "againstField": answer_words.CAUTIONS["against-field"],
    }


def embedded(path: Path) -> str:
    """Return a PNG file as an address that holds the picture itself."""
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
