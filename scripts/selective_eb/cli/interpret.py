"""`selective-eb interpret`: the three statements with which the paper opens."""

import math
import textwrap
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.cli.main import ALL_REJECTED, tell
from selective_eb.cli.options import READER_FLAGS
from selective_eb.cli.shared import analyses, read_and_account
from selective_eb.corpora.named import NAMES, named_corpus
from selective_eb.errors import ClassRejected, InputError, require_seed
from selective_eb.output.records import SYNTHETIC_NOTICE, as_json
from selective_eb.output.words import CLASS_WORDS, METHOD_WORDS, number_range, percent_range
from selective_eb.reading.account import Corpus
from selective_eb.reading.statements import Effect, Statement, parse

_ESTIMANDS = ("posterior-mean", "replication", "sign-agreement")


def main(args: Namespace) -> int:
    result = _result(args.result, args.result_scale)
    z = -result.least if result.negative else result.least
    corpus = _corpus(args)
    answers = []
    for prior, analysis in analyses(corpus, args).items():
        try:
            answers.append({"prior": prior} | _answer(analysis, z, result.effect, args))
        except ClassRejected as finding:
            tell(finding)
    if not answers:
        return ALL_REJECTED
    content = {
        "result": args.result,
        "z": z,
        "effect": result.effect and asdict(result.effect),
        "corpus": corpus.source,
        "synthetic": corpus.synthetic,
        "n": analysis.n,
        "cutoff": args.cutoff,
        "method": args.method,
        "level": args.level,
        "assumption": "This rests on exchangeability: knowing only its z-score, your result is "
        "like a random draw from that corpus. It also takes the study as unbiased, and "
        f"publication as not depending on |z| in {args.selection}.",
        "answers": answers,
    }
    print(as_json(content) if args.format == "json" else _in_words(content, result), end="")
    return 0


def _result(text: str, scale: str | None) -> Statement:
    try:
        result = parse(text, scale=scale)
    except InputError as error:
        reason = str(error).replace("--scale", "--result-scale")
        raise InputError(
            f"Cannot read {text[:200]!r}: {reason}. Write one result, such as "
            '"HR 0.70 (95% CI 0.52 to 0.96)", "t(28) = 2.4", "z = -2.2" or "p = 0.03".'
        ) from None
    if result.least != result.most:
        raise InputError(
            f"{text!r} only bounds the z-score. Give the confidence interval, the test "
            "statistic or the exact p-value."
        )
    if result.several_df:
        tell("This test has several degrees of freedom: it has no sign, and its z is approximate.")
    return result


def _corpus(args: Namespace) -> Corpus:
    if args.corpus not in NAMES:
        return read_and_account(args.corpus, args)
    if given := [flag for flag in READER_FLAGS if getattr(args, flag)]:
        flag = given[0].replace("_", "-")
        raise InputError(f"--{flag} describes a file, and {args.corpus} is built in. Leave it out.")
    require_seed(args.seed)
    return named_corpus(args.corpus, args.seed, args.medline_draw, tell)


def _answer(analysis: Analysis, z: float, effect: Effect | None, args: Namespace) -> dict[str, Any]:
    found = [analysis.interval(e, z, method=args.method, level=args.level) for e in _ESTIMANDS]
    answer: dict[str, Any] = {i.estimand: {"lower": i.lower, "upper": i.upper} for i in found}
    answer["shrunken-effect"] = effect and {
        end: math.exp(mu * effect.se) if effect.is_ratio else mu * effect.se
        for end, mu in answer["posterior-mean"].items()
    }
    return answer | {"notes": list(dict.fromkeys(note for i in found for note in i.notes))}


def _in_words(content: dict[str, Any], result: Statement) -> str:
    effect, z = result.effect, f"{content['z']:.2f}".replace("-", "−")
    paragraphs = [f"Your result has z = {z}."]
    for answer in content["answers"]:
        shrunken = f"1. Shrunken effect: a z of {number_range(**answer['posterior-mean'])}"
        if effect:
            ends = answer["shrunken-effect"]
            unit = effect.se * (min(ends.values()) if effect.is_ratio else 1)
            decimals = max(2, 1 - math.floor(math.log10(unit) + 0.5))
            shrunken += (
                f". On the reported scale ({_spelled(effect.measure)}) that is "
                f"{number_range(**ends, decimals=decimals)}, against the reported "
                + f"{effect.estimate:.{decimals}f}".replace("-", "−")
            )
        paragraphs += [
            f"If true effects follow {CLASS_WORDS[answer['prior']]} (class {answer['prior']}):",
            f"{shrunken}.",
            f"2. Replication: an exact repeat has a {percent_range(**answer['replication'])} "
            "chance of being significant in the same direction.",
            "3. Sign: the chance that the true effect has the reported direction is "
            f"{percent_range(**answer['sign-agreement'])}.",
            *answer["notes"],
        ]
    paragraphs.append(
        f"The ranges are {100 * content['level']:g}% confidence intervals by "
        f"{METHOD_WORDS[content['method']]}. They come from {content['n']:,} results in "
        f"{content['corpus']}. {content['assumption']}"
    )
    lines = [SYNTHETIC_NOTICE] * content["synthetic"]
    for text in paragraphs:
        numbered = text[0].isdigit()
        wrapped = textwrap.fill(
            text,
            88,
            subsequent_indent="   " * numbered,
            break_on_hyphens=False,
            break_long_words=False,
        )
        lines.append(wrapped if numbered or not lines else f"\n{wrapped}")
    return "\n".join(lines) + "\n"


def _spelled(measure: str) -> str:
    return measure.upper() if len(measure) in (2, 3) else measure
