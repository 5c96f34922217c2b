"""One self-contained HTML page. The template escapes everything that comes from the data."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from selective_eb import phrases
from selective_eb.attempts import PER_GROUP
from selective_eb.by_p_value import in_tables
from selective_eb.conclusion import rules, wording
from selective_eb.conclusion.results import answers
from selective_eb.keywords import mention
from selective_eb.printing import SYNTHETIC_NOTICE, p_value_words, percent_range
from selective_eb.results import all_notes
from selective_eb.summary import HEADLINES
from selective_eb.version import __version__
from selective_eb_tools.report import paragraphs, sections, sentences
from selective_eb_tools.report.details import Details
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.wording import terms
from selective_eb_tools.wording.account import account, brief
from selective_eb_tools.wording.flags import as_flags, one_by_one

# These remarks stand beside what they are about, and not under the first figure.
_SAID_LATER = ("per-study", "filtered")


@dataclass(frozen=True)
class Audience:
    """Whom a page is for. Users of the app have no terminal, and may have no file but the page."""

    wording: Callable[[str], str] = as_flags  # names the options in a message
    has_terminal: bool = True


def render_opening(opening: Opening, pictures: Path, audience: Audience) -> str:
    """Return the conclusion and its figure."""
    return _template("opening.html", audience).render(_for_opening(opening, pictures))


def render(opening: Opening, details: Details, pictures: Path, audience: Audience) -> str:
    """Return the page as HTML, with the PNG files in the folder `pictures` embedded."""
    summary, evidence, said = details.summary, opening.evidence, opening.conclusion.notes
    has_ranges = evidence.rates is not None
    against = sections.advised_against(opening)
    advised = [i for i in [*summary.intervals, *summary.err_by_amari] if i.prior not in against]
    unsaid = sections.other_notes
    by_ratio = groupby(details.sensitivity.by_selection_ratio, attrgetter("selection_ratio"))
    return _template("page.html", audience).render(
        _for_opening(opening, pictures),
        details=details,
        entries=brief(account(opening.corpus, opening.settings.selection)),
        cards=sections.cards(opening, summary) if has_ranges else [],
        headline_notes=[note for note in unsaid(advised, said) if note.kind != "circular"],
        unadvised=sections.unadvised(opening, summary),
        unadvised_notes=unsaid(summary.intervals, [*said, *all_notes(advised)]),
        bias_notes=unsaid(opening.conclusion.bias.intervals, said),
        curve_notes=unsaid(details.curves.everything, said),
        titles=[phrases.ESTIMAND_TITLES[estimand] for estimand in HEADLINES],
        uneven=[(ratio, list(intervals)) for ratio, intervals in by_ratio],
        own_intervals=[summary.get(estimand, evidence.lead_prior) for estimand in HEADLINES],
        groups=sections.groups(details.parts),
        per_group=PER_GROUP,
        pairs=sections.comparison_table(opening.groups.pairs, False, said),
        trend=sections.comparison_table(opening.trend.pairs, True, said),
        is_asymmetric=rules.is_asymmetric(evidence.small_studies, opening.settings.level),
        trimmed_funnel=wording.on_the_trimmed_funnel(evidence),
        zcurve=details.zcurve() if has_ranges else None,
        by_p_value=in_tables(details.by_p_value),
        p_value_notes=unsaid(details.by_p_value, [*said, *all_notes(advised)]),
        methods=paragraphs.methods(opening),
        results=paragraphs.results(opening, summary),
        choices=_choices(opening),
        version=__version__,
    )


def _choices(opening: Opening) -> list[str]:
    """Mention each option that the user chose. A study's column brings its pooling with it."""
    options = opening.request.options()
    if "study" in options:
        options.pop("per_study", None)
    return [mention({name: value}) for name, value in one_by_one(options)]


def _template(name: str, audience: Audience) -> Template:
    def worded(value: object) -> object:
        is_text = isinstance(value, str) and not hasattr(value, "__html__")
        return audience.wording(str(value)) if is_text else value

    environment = Environment(
        loader=PackageLoader("selective_eb_tools.report", "templates"),
        autoescape=True,
        finalize=worded,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "has_terminal": audience.has_terminal,
        "mention": mention,
        "p_value_words": p_value_words,
        "percent_range": percent_range,
        "phrases": phrases,
        "sentences": sentences,
        "terms": terms,
    }
    return environment.get_template(name)


def _for_opening(opening: Opening, pictures: Path) -> dict[str, Any]:
    conclusion = opening.conclusion
    return {
        "opening": opening,
        "conclusion": conclusion,
        "corpus": opening.corpus,
        "settings": opening.settings,
        "answers": [*answers(conclusion).items(), *sentences.comparisons(opening)],
        "has_ranges": opening.evidence.rates is not None,
        "later_kinds": _SAID_LATER,
        "synthetic": SYNTHETIC_NOTICE if conclusion.synthetic else "",
        "warnings": [note for note in conclusion.notes if note.is_warning],
        "remarks": [note for note in conclusion.notes if not note.is_warning],
        "pictures": {path.stem: embedded(path) for path in pictures.glob("*.png")},
    }


def embedded(path: Path) -> str:
    """Return a PNG file as an address that holds the picture itself."""
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
