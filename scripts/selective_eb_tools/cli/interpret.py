"""`selective-eb interpret`: how far to trust a result, given a corpus of results like it."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

from selective_eb.errors import ClassRejected, InputError
from selective_eb.estimands.base import LARGEST_Z
from selective_eb.labels import assumption_fields
from selective_eb.model.scores import Scores
from selective_eb.notes import Note
from selective_eb_reader.account import Corpus
from selective_eb_reader.sentences.statement import Effect
from selective_eb_tools.cli import answer_text
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.queries import Query, Skipped, from_table, from_text, given_text
from selective_eb_tools.cli.shared import analyses, load, tell_account, tell_reading
from selective_eb_tools.corpora.named import choices
from selective_eb_tools.corpora.read import is_named
from selective_eb_tools.output.answer_words import CAUTIONS, real_repeat_basis
from selective_eb_tools.output.flags import in_all_text
from selective_eb_tools.output.records import Record, as_csv, as_json
from selective_eb_tools.output.words import publication_words
from selective_eb_tools.summaries.answers import (
    ANSWER_ESTIMANDS,
    answer,
    default_class,
    known_direction,
)
from selective_eb_tools.summaries.remedies import Remedies
from selective_eb_tools.summaries.reported import reported, skipped_notes

_WITH_ESTIMATE = (*ANSWER_ESTIMANDS, "shrunken-effect")
_RANGES = (*_WITH_ESTIMATE, "true-z", "true-effect")


class NoAnswer(Exception):
    """The corpus rejects every prior class that was asked for."""


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    if args.corpus is None:
        raise InputError(
            "Choose a --corpus that your result could have come from. For a clinical result we "
            "recommend --corpus trials, which is broad and a small download. You can also give a "
            f"file of your own, or one of these:\n{choices()}"
        )
    corpus_flags, table_flags = _divide_flags(args)
    if args.results is None:
        queries, skipped = from_text(given_text(args.result), args.result_scale)
        synthetic = False
    elif args.result is None:
        queries, skipped, synthetic = from_table(args, table_flags)
    else:
        raise InputError("Give either RESULT or --results, not both.")
    corpus, remedies = load(args.corpus, args, corpus_flags)
    try:
        results, basis = interpreted(queries, skipped, corpus, remedies, args, tell)
    except NoAnswer:
        tell_account(corpus, args)
        return ALL_REJECTED
    basis["synthetic"] = basis["synthetic"] or synthetic
    if args.plot:
        from selective_eb_tools.figures.forest import forest  # matplotlib is slow to load
        from selective_eb_tools.figures.style import save

        save(forest(results, basis), [args.plot])
    _print(in_all_text(results), in_all_text(basis), args)
    if not is_named(args.corpus):
        sys.stdout.flush()
        tell_reading(corpus)
    return 0


def interpreted(
    queries: Sequence[Query],
    skipped: Sequence[Skipped],
    corpus: Corpus,
    remedies: Remedies,
    args: Namespace,
    tell: Callable[[str], None],
) -> tuple[list[Record], Record]:
    """Return the results with their answers, and what these rest on. Rejections go to `tell`."""
    notes = skipped_notes((one.result, one.reason) for one in skipped)
    if lost := sum(query.z is None for query in queries):
        notes.append(Note.warning("skipped", f"{lost:,} of {len(queries):,} rows have no answer."))
    if args.prior is None:
        args.prior = [default_class(corpus.scores)]
        if corpus.scores.direction:
            notes.append(_wider_class(corpus.scores))
    results = _answer_all(queries, corpus, remedies, args, tell)
    answers = [found for result in results for found in result["answers"]]
    if not answers:
        raise NoAnswer
    listed = {"skipped": [one._asdict() for one in skipped]}
    return results, _basis(corpus, answers[0], notes, args) | listed


def _wider_class(scores: Scores) -> Note:
    reason = "Nearly all significant results in this corpus point one way"
    if scores.direction_is_guess:
        reason = "The signs in this corpus do not tell whether its effects share a direction"
    text = "so we do not assume that most true effects are near zero. That makes the ranges wider."
    return Note("wider-class", f"{reason}, {text}")


def _divide_flags(args: Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give the reader's flags to the corpus or, if that is a named one, to the table of results."""
    if args.results is None or not is_named(args.corpus):
        return args.reader, {}
    for_corpus = {k: v for k, v in args.reader.items() if k in ("seed", "per_study", "where")}
    return for_corpus, {k: v for k, v in args.reader.items() if k not in for_corpus}


def _answer_all(
    queries: Sequence[Query],
    corpus: Corpus,
    remedies: Remedies,
    args: Namespace,
    tell: Callable[[str], None],
) -> list[Record]:
    """Describe each result, with an answer under each class that the data do not reject."""
    by_class = analyses(corpus, args)

    @cache
    def answers(z: float, effect: Effect | None) -> list[Record]:
        found = []
        for prior, analysis in list(by_class.items()):
            try:
                under_class = answer(
                    analysis, reported("", z, effect), args.settings, args.carry_over
                )
                found.append({"prior": prior} | under_class)
            except ClassRejected as rejection:
                tell(f"{rejection} {remedies.advice(prior)}")
                del by_class[prior]
        return found

    if len(queries) > 200:
        tell(f"Answering for {len(queries):,} results, at a few per second.")
    results = []
    for query in queries:
        result: Record = _described(query, known_direction(corpus.scores)) | {"answers": []}
        # An absurd z is an error if it stands alone, but must not stop the other results.
        if query.z is not None and (abs(query.z) <= LARGEST_Z or len(queries) == 1):
            result["answers"] = answers(query.z, query.effect)
        results.append(result)
    return results


def _described(query: Query, corpus_direction: int) -> Record:
    cautions = list(query.context.cautions)
    if query.sign * corpus_direction < 0:
        cautions.append("against-field")
    row = {} if query.row is None else {"row": query.row}
    return row | {
        "result": query.words,
        "z": query.z,
        "effect": asdict(query.effect) if query.effect else None,
        "warnings": list(query.warnings),
        "outcome": query.context.outcome,
        "cautions": [CAUTIONS[kind] for kind in cautions],
        "against_margin": query.context.is_against_margin,
    }


def _basis(corpus: Corpus, first: Record, notes: list[Note], args: Namespace) -> Record:
    """Describe what all the answers rest on."""
    assumptions = args.settings.assumptions
    return {
        "corpus": corpus.source,
        "about": corpus.about,
        "synthetic": corpus.synthetic,
        **{key: first[key] for key in ("n", "studies", "effective_n")},
        "cutoff": args.cutoff,
        "method": args.method,
        "level": args.level,
        **assumption_fields(corpus.scores, assumptions),
        "assumption": "This rests on exchangeability: knowing only its |z|, your result is "
        "like a random draw from that corpus. It also assumes that the study is unbiased, and "
        f"that {publication_words(assumptions)}.",
        "notes": notes,
    }


def _print(results: Sequence[Record], basis: Record, args: Namespace) -> None:
    if args.format == "text":
        layout = answer_text.table if args.results else answer_text.sentences
        print(layout(results, basis, args.settings.assumptions))
    elif args.format == "json":
        is_single = args.results is None and len(results) == 1
        print(as_json((results[0] if is_single else {"results": results}) | basis), end="")
    else:
        for note in filter(None, [*basis["notes"], basis["about"], basis["assumption"]]):
            tell(note)
        rows = [_csv_row(r, found, basis) for r in results for found in r["answers"] or [{}]]
        print(as_csv(rows), end="")


def _csv_row(result: Record, found: Record, basis: Record) -> Record:
    """Flatten one result under one class. `found` is empty if the result has no answer."""
    row: Record = {key: result[key] for key in ("row", "result", "z") if key in result}
    row["prior"] = found.get("prior")
    for name in _RANGES:
        column, limits = name.replace("-", "_"), found.get(name) or {}
        row |= {f"{column}_{end}": limits.get(end) for end in ("lower", "upper")}
        if name in _WITH_ESTIMATE:
            row[f"{column}_estimate"] = found.get("estimates", {}).get(name)
    notes = [f"Warning: {why}." for why in result["warnings"]] + result["cautions"]
    if found:
        notes += [*found["notes"], real_repeat_basis(found)]
    real = found.get("real-replication", {})
    return row | {
        "size_needed": found.get("size-needed"),
        **{key: basis[key] for key in ("method", "level", "corpus", "n", "synthetic")},
        "note": " ".join([*notes, basis["about"]]).strip(),
        "outcome": result["outcome"],
        "real_replication_lower": real.get("lower"),
        "real_replication_upper": real.get("upper"),
        "carry_over": real.get("carry_over"),
        "note_kinds": " ".join(found.get("note_kinds", [])),
        "as_reported": found.get("as-reported"),
    }
