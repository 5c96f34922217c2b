"""The answers in the layouts of `interpret`'s JSON and CSV."""

from dataclasses import asdict

from selective_eb.labels import assumption_fields
from selective_eb.notes import kinds
from selective_eb.phrases import publication_words
from selective_eb.results import Interval, TrueEffect
from selective_eb_tools.one_result import real_repeats
from selective_eb_tools.one_result.answers import Answer
from selective_eb_tools.one_result.interpretation import Interpretation, Result
from selective_eb_tools.one_result.words import CAUTIONS
from selective_eb_tools.output.records import Record

_WITH_ESTIMATE = ("posterior-mean", "replication", "sign-agreement", "shrunken-effect")
_RANGES = (*_WITH_ESTIMATE, "true-z", "true-effect")


def assumption(found: Interpretation) -> str:
    """State what every answer assumes."""
    return (
        "This rests on exchangeability: knowing only its |z|, your result is like a random draw "
        "from that corpus. It also assumes that the study is unbiased, and that "
        f"{publication_words(found.settings.assumptions)}."
    )


def for_json(found: Interpretation, is_list: bool) -> Record:
    """Return the results, as a list or as the only one, followed by what they rest on."""
    results = [_result(result) for result in found.results]
    settings, sample = found.settings, found.sample
    return ({"results": results} if is_list else results[0]) | {
        "corpus": found.corpus.source,
        "about": found.corpus.about,
        "synthetic": found.synthetic,
        "n": sample.n,
        "studies": sample.studies,
        "effective_n": sample.effective_n,
        "cutoff": settings.assumptions.cutoff,
        "method": settings.method,
        "level": settings.level,
        **assumption_fields(found.corpus.scores, settings.assumptions),
        "assumption": assumption(found),
        "notes": found.notes,
        "skipped": [one._asdict() for one in found.skipped],
    }


def _result(result: Result) -> Record:
    query = result.query
    return _identity(result) | {
        "effect": asdict(query.effect) if query.effect else None,
        "warnings": query.warnings,
        "outcome": query.context.outcome,
        "cautions": [CAUTIONS[kind] for kind in result.cautions],
        "against_margin": query.context.is_against_margin,
        "answers": [_answer(result, answer) for answer in result.answers],
    }


def _identity(result: Result) -> Record:
    row = {} if result.query.row is None else {"row": result.query.row}
    return row | {"result": result.query.words, "z": result.query.z}


def _answer(result: Result, answer: Answer) -> Record:
    ranges, (lower, upper) = _ranges(result, answer), answer.another_team
    return {
        "prior": answer.prior,
        **{name: ranges[name] for name in ("posterior-mean", "replication", "sign-agreement")},
        "real-replication": {
            "carry_over": answer.carry_over.estimate,
            "carry_over_lower": answer.carry_over.lower,
            "carry_over_upper": answer.carry_over.upper,
            "basis": real_repeats.basis(answer.carry_over),
            "lower": lower,
            "upper": upper,
        },
        "true-z": ranges["true-z"],
        "size-needed": answer.size_needed,
        "as-reported": answer.as_reported,
        **{name: ranges[name] for name in ("shrunken-effect", "true-effect")},
        "estimates": _estimates(result, answer),
        "notes": answer.notes,
        "note_kinds": kinds(answer.notes).split(),
        "n": answer.replication.n,
        "studies": answer.replication.studies,
        "effective_n": answer.replication.effective_n,
    }


def _ranges(result: Result, answer: Answer) -> dict[str, dict[str, float] | None]:
    def ends(interval: Interval | TrueEffect | None) -> dict[str, float] | None:
        return {"lower": interval.lower, "upper": interval.upper} if interval else None

    def on_own_scale(interval: Interval | TrueEffect | None) -> dict[str, float] | None:
        limits = ends(interval) if result.query.effect else None
        return limits and {end: result.on_own_scale(mu) for end, mu in limits.items()}

    found = [ends(each) for each in (answer.mean, answer.replication, answer.sign_agreement)]
    found += [on_own_scale(answer.mean), ends(answer.true_effect), on_own_scale(answer.true_effect)]
    return dict(zip(_RANGES, found, strict=True))


def _estimates(result: Result, answer: Answer) -> dict[str, float | None]:
    mean, shrunken = answer.mean.estimate, None
    if result.query.effect and mean is not None:
        shrunken = result.on_own_scale(mean)
    found = mean, answer.replication.estimate, answer.sign_agreement.estimate, shrunken
    return dict(zip(_WITH_ESTIMATE, found, strict=True))


def for_csv(found: Interpretation) -> list[Record]:
    """Return a row for each result and class. A result with no answer gets one too."""
    rows = []
    for result in found.results:
        rows += [_row(result, answer, found) for answer in result.answers]
        if not result.answers:
            rows.append(_row(result, None, found))
    return rows


def _row(result: Result, answer: Answer | None, found: Interpretation) -> Record:
    row = _identity(result) | {"prior": answer and answer.prior}
    ranges = _ranges(result, answer) if answer else {}
    estimates = _estimates(result, answer) if answer else {}
    for name in _RANGES:
        column, limits = name.replace("-", "_"), ranges.get(name) or {}
        row |= {f"{column}_{end}": limits.get(end) for end in ("lower", "upper")}
        if name in _WITH_ESTIMATE:
            row[f"{column}_estimate"] = estimates.get(name)
    notes = [f"Warning: {why}." for why in result.query.warnings]
    notes += [CAUTIONS[kind] for kind in result.cautions]
    if answer:
        notes += [*answer.notes, real_repeats.basis(answer.carry_over)]
    return row | {
        "size_needed": answer and answer.size_needed,
        "method": found.settings.method,
        "level": found.settings.level,
        "corpus": found.corpus.source,
        "n": found.sample.n,
        "synthetic": found.synthetic,
        "note": " ".join([*notes, found.corpus.about]).strip(),
        "outcome": result.query.context.outcome,
        "real_replication_lower": answer and answer.another_team[0],
        "real_replication_upper": answer and answer.another_team[1],
        "carry_over": answer and answer.carry_over.estimate,
        "note_kinds": kinds(answer.notes) if answer else "",
        "as_reported": answer and answer.as_reported,
    }
