"""`selective-eb interval`: intervals for chosen estimands."""

import math
from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

from selective_eb.attempts import PER_GROUP, Points, attempt, by_group, intervals_or_empty
from selective_eb.estimands.base import At, point_or_range
from selective_eb.estimands.catalogue import argument_of, as_estimand, check_point, takes_range
from selective_eb.methods.registry import METHODS
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb.notes import Note
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb.results import OK, REJECTED, Interval, all_notes, as_row, status, with_notes
from selective_eb.summary import stretch_midpoints
from selective_eb_reader.account import Corpus
from selective_eb_reader.rows import errors_naming
from selective_eb_reader.text import printable
from selective_eb_tools.cli.console import ALL_REJECTED, BAD_INPUT, tell
from selective_eb_tools.cli.shared import about_notes, load, tell_account
from selective_eb_tools.output.records import Record, as_csv, as_json
from selective_eb_tools.request import Request
from selective_eb_tools.wording.flags import as_flags, in_all_text
from selective_eb_tools.wording.tables import as_table
from selective_eb_tools.wording.terms import ESTIMAND_WORDS, UNSTABLE

_ALWAYS_SHOWN = ("estimand", "at", "prior", "method", "level", "lower", "upper", "n", "estimate")
_SHOWN_IF_SET = (
    "between_min", "between_max", "stretch", "size", "carry_over", "studies", "effective_n",
    "group",
)  # fmt: skip


class _Question(NamedTuple):
    estimand: str
    points: Points | None
    options: dict[str, float]


class _Found(NamedTuple):
    interval: Interval
    group: str | None = None

    def record(self) -> Record:
        return as_row(self.interval) | ({} if self.group is None else {"group": self.group})


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    request, questions = args.request, _questions(args)  # before a large file is read
    corpus, remedies = load(request, args.row_list)
    tell_account(corpus, request.settings.selection, bool(args.row_list))
    found = _compute(corpus, questions, request)
    answered = [each for each in found if status(each.interval) == OK]
    for reason in dict.fromkeys(_reason(each) for each in found if status(each.interval) != OK):
        tell(reason)
    if not corpus.groups:
        rejected = [str(each.interval.prior) for each in found if status(each.interval) == REJECTED]
        if rejected:
            tell(remedies.advice(dict.fromkeys(rejected)))
        found = answered  # among groups, an empty row is part of the comparison
    if not answered:
        has_no_usable_result = request.settings.selection.inside(corpus.scores).n == 0
        return BAD_INPUT if has_no_usable_result and not corpus.groups else ALL_REJECTED
    _print(found, corpus, args.format)
    return 0


def _questions(args: Namespace) -> list[_Question]:
    """Give flags such as --at and --size to the estimands that take them, and check them."""
    takers = {
        "at": [name for name in args.estimand if argument_of(name)],
        "between": [name for name in args.estimand if takes_range(name)],
        "size": [name for name in args.estimand if name == "replication"],
        "carry_over": [name for name in args.estimand if name in ("replication", "err")],
    }
    questions = []
    for name in args.estimand:
        # An argument that no estimand takes goes to all, which then say what is wrong with it.
        given = {
            key: getattr(args, key) for key in takers if name in takers[key] or not takers[key]
        }
        points: list[At] = given.pop("at", None) or []
        if between := given.pop("between", None):
            # With a range, --at is left to any estimands that take only a point.
            is_for_others = set(takers["at"]) - set(takers["between"])
            points = [point_or_range(points[0] if points and not is_for_others else None, between)]
        options = {key: value for key, value in given.items() if value is not None}
        if points or name != "publication":  # which defaults to every stretch
            for at in points or [None]:
                check_point(name, at)
        if options:
            as_estimand(name, **options)
        questions.append(_Question(name, points, options))
    return questions


def _compute(corpus: Corpus, questions: Sequence[_Question], request: Request) -> list[_Found]:
    settings, found = request.settings, []
    default = ["all"] if METHODS[settings.method].omega_only else PAPER_CLASSES
    analyses = request.analyses(corpus, default)
    for name, points, options in questions:
        if name == "publication" and not points:
            points = stretch_midpoints(corpus.scores, settings.selection) or [0.0]
        wanted = {name: points or [None]}
        priors = list(analyses)[:1] if name in ("omega1", "odr") else list(analyses)  # no class
        if corpus.groups:
            groups = by_group(corpus.groups, priors, settings, wanted, **options)
            found += [_Found(each, group) for group in groups for each in groups[group]]
            continue
        for prior in priors:
            if len(questions) > 1:  # one that the data do not suit must not stop the others
                intervals = attempt(analyses[prior], prior, settings, wanted, **options)
            else:
                with errors_naming(corpus.source):
                    intervals = intervals_or_empty(
                        analyses[prior], settings, name, wanted[name], **options
                    )
            found += map(_Found, intervals)
    return found


def _reason(found: _Found) -> str:
    reason = " ".join(found.interval.notes)
    return reason if found.group is None else f"{printable(found.group)}: {reason}"


def _print(found: Sequence[_Found], corpus: Corpus, output_format: str) -> None:
    general = about_notes(corpus)
    if corpus.groups:
        general.append(PER_GROUP)
    answered = [each for each in found if status(each.interval) == OK]
    own = all_notes(each.interval for each in answered)
    notes = [_with_groups(note, answered) for note in own] + general
    for name in dict.fromkeys(each.interval.estimand for each in found):
        tell(f"{name} is {ESTIMAND_WORDS[name]}.")
    if any(each.interval.estimate is not None for each in found):
        tell(UNSTABLE)
    if output_format == "table":
        if corpus.synthetic:
            print(SYNTHETIC_NOTICE)
        print("\n".join([*_table([each.record() for each in found]), *map(as_flags, notes)]))
        return
    for note in notes:
        tell(note)
    noted = [each._replace(interval=with_notes([each.interval], *general)[0]) for each in found]
    rows = in_all_text([each.record() for each in noted])
    print(as_csv(rows) if output_format == "csv" else as_json(rows), end="")


def _with_groups(note: Note, found: Sequence[_Found]) -> str:
    """Name the groups that a note is about, unless it is about all of them."""
    concerned = dict.fromkeys(each.group or "" for each in found if note in each.interval.notes)
    if len(concerned) == len({each.group for each in found}):
        return note
    return f"For {printable(', '.join(concerned))}: {note}"


def _table(rows: Sequence[Record]) -> list[str]:
    columns = list(_ALWAYS_SHOWN)
    columns += [name for name in _SHOWN_IF_SET if any(row.get(name) is not None for row in rows)]
    if any(row["selection_ratio"] != 1 for row in rows):
        columns.append("selection_ratio")
    return as_table([columns, *([_cell(name, row[name]) for name in columns] for row in rows)])


def _cell(column: str, value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if column in ("lower", "upper", "estimate"):
        return f"{value:#.4g}"
    if column == "effective_n":
        return f"{value:.0f}"
    return f"{value:g}" if isinstance(value, float) else str(value)
