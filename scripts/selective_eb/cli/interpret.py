"""`selective-eb interpret`."""

import sys
from argparse import Namespace
from dataclasses import asdict
from functools import cache
from typing import Any

from selective_eb.cli import answer_text
from selective_eb.cli.console import ALL_REJECTED, tell
from selective_eb.cli.results import Asked, from_table, from_text
from selective_eb.cli.shared import analyses, is_named, load, tell_account, tell_reading
from selective_eb.corpora.named import choices
from selective_eb.errors import ClassRejected, InputError
from selective_eb.inference import context
from selective_eb.model.estimands import LARGEST_Z
from selective_eb.output.answer_words import CAUTIONS, real_repeat_basis
from selective_eb.output.records import Record, as_csv, as_json
from selective_eb.output.words import publication_words
from selective_eb.summaries.answers import ESTIMANDS, answer

_RANGES = (*ESTIMANDS, "shrunken-effect", "true-z", "true-effect")


def main(args: Namespace) -> int:
    if args.corpus is None:
        raise InputError(
            "Choose a --corpus that your result could have come from: a file of your own, "
            f"or\n{choices()}"
        )
    flags, synthetic = dict(args.reader), False
    if args.results is None:
        asked, notes = from_text(args)
    elif args.result is not None:
        raise InputError("Give either RESULT or --results, not both.")
    else:  # the reader's flags describe the corpus, unless that is built in
        own = {
            k: flags.pop(k)
            for k in list(flags)
            if is_named(args.corpus) and k not in ("seed", "per_study")
        }
        asked, notes, synthetic = from_table(args, own)
    corpus, remedies = load(args.corpus, args, flags)
    by_class, settings = analyses(corpus, args), args.settings

    @cache
    def answers(z: float, effect: Any) -> list[dict[str, Any]]:
        found = []
        for prior, analysis in list(by_class.items()):
            try:
                found.append(
                    {"prior": prior} | answer(analysis, z, effect, settings, args.carry_over)
                )
            except ClassRejected as finding:
                tell(f"{finding} {remedies.advice(prior)}")
                del by_class[prior]
        return found

    if len(asked) > 200:
        tell(f"Answering for {len(asked):,} results, at a few per second.")
    results = []
    for one in asked:
        is_answerable = one.z is not None and (abs(one.z) <= LARGEST_Z or len(asked) == 1)
        results.append(
            _described(one) | {"answers": answers(one.z, one.effect) if is_answerable else []}
        )
    if not (first := next((a for result in results for a in result["answers"]), None)):
        tell_account(corpus, args)
        return ALL_REJECTED
    content = {
        "corpus": corpus.source,
        "about": corpus.about,
        "synthetic": corpus.synthetic or synthetic,
        **{key: first[key] for key in ("n", "studies", "effective_n")},
        "cutoff": args.cutoff,
        "method": args.method,
        "level": args.level,
        **context(settings.assumptions, corpus.scores),
        "assumption": "This rests on exchangeability: knowing only its z-score, your result is "
        "like a random draw from that corpus. It also takes the study as unbiased, and "
        f"publication as {publication_words(settings.assumptions)}.",
        "notes": notes,
    }
    if args.plot:
        from selective_eb.plotting.forest import forest  # matplotlib is slow to load
        from selective_eb.plotting.style import save

        save(forest(results, content), [args.plot])
    is_single = args.results is None and len(results) == 1
    if args.format == "text":
        print((answer_text.table if args.results else answer_text.sentences)(results, content))
    elif args.format == "json":
        print(
            as_json(results[0] | content if is_single else {"results": results} | content), end=""
        )
    else:
        for note in [*notes, corpus.about, content["assumption"]]:
            if note:
                tell(note)
        print(as_csv([_flat(r, a, content) for r in results for a in r["answers"] or [{}]]), end="")
    if not is_named(args.corpus):
        sys.stdout.flush()
        tell_reading(corpus)
    return 0


def _described(one: Asked) -> dict[str, Any]:
    row = {} if one.row is None else {"row": one.row}
    return row | {
        "result": one.words,
        "z": one.z,
        "effect": one.effect and asdict(one.effect),
        "warnings": list(one.warnings),
        "outcome": one.context.outcome,
        "cautions": [CAUTIONS[kind] for kind in one.context.cautions],
        "against_margin": one.context.is_against_margin,
    }


def _flat(result: Record, found: Record, content: Record) -> Record:
    row: Record = {key: result[key] for key in ("row", "result", "z") if key in result}
    row["prior"] = found.get("prior")
    for name in _RANGES:
        column = name.replace("-", "_")
        row |= {f"{column}_{end}": (found.get(name) or {}).get(end) for end in ("lower", "upper")}
        if not name.startswith("true"):
            row[f"{column}_estimate"] = found.get("estimates", {}).get(name)
    notes = [
        *(f"Warning: {why}." for why in result["warnings"]),
        *result["cautions"],
        *found.get("notes", []),
        *([real_repeat_basis(found)] if found else []),
        content["about"],
    ]
    row |= {"size_needed": found.get("size-needed")}
    row |= {key: content[key] for key in ("method", "level", "corpus", "n", "synthetic")}
    row |= {"note": " ".join(notes).strip(), "outcome": result["outcome"]}
    real = found.get("real-replication", {})
    row |= {f"real_replication_{end}": real.get(end) for end in ("lower", "upper")}
    return row | {"carry_over": real.get("carry_over")}
