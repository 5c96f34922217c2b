"""Every flag of the command line."""

import argparse
import math
from collections.abc import Sequence

from selective_eb import __version__
from selective_eb.analysis import ESTIMAND_NAMES, METHODS, check_level
from selective_eb.methods.solvers import SOLVERS, get_solver
from selective_eb.model.priors import PAPER_CLASSES, PRIOR_CLASSES
from selective_eb.model.sample import DEFAULT_CUTOFF, Selection

COLUMN_FLAGS = {
    "z": "z-scores",
    "lower": "lower limits of intervals or bins",
    "upper": "upper limits of intervals or bins",
    "estimate": "estimates",
    "se": "standard errors",
    "p": "two-sided p-values",
    "statistic": 'results in words, such as "t(28) = 2.4"',
    "count": "numbers of results in bins",
    "truncated": 'flags that mark "p <" values',
    "study": "study labels; one row per study is drawn",
}
READER_FLAGS = (*COLUMN_FLAGS, "ci_level", "scale", "rounding", "sheet", "encoding", "decimal")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Settings are checked here, before any file is read."""
    words = list(argv)
    if "--at" in words[:-1]:  # argparse would take "-2.22,1" for a flag
        i = words.index("--at")
        words[i : i + 2] = [f"--at={words[i + 1]}"]
    args = _parser().parse_args(words)
    check_level(args.level)
    get_solver(args.solver, conic=args.method != "floc")
    args.selection = Selection(args.cutoff, args.upper_cutoff)
    return args


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="selective-eb",
        description="Confidence intervals for power, sign agreement, shrinkage and replication, "
        "from results that were filtered by significance.",
        epilog="Exit status: 2 for bad input, 3 if the data reject every prior class asked for.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # An abbreviation that works today would break as soon as a flag is added.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    interval = command("interval", "Intervals for one estimand.")
    interval.add_argument("file", metavar="FILE", help="CSV, TSV, xlsx, RData, rds or a plain list")
    interval.add_argument(
        "--estimand", required=True, choices=ESTIMAND_NAMES, metavar="NAME", help="%(choices)s"
    )
    interval.add_argument("--at", type=_numbers, metavar="X[,X…]", help="z-scores, or powers")
    interval.add_argument("--format", choices=("table", "csv", "json"), default="table")

    report = command("report", "A web page, figures and tidy CSV on your literature.")
    report.add_argument("file", metavar="FILE", help="CSV, TSV, xlsx, RData, rds or a plain list")
    report.add_argument("-o", "--output", required=True, metavar="DIR", help="folder to write to")

    interpret = command("interpret", "How far to trust one result, in plain words.")
    interpret.add_argument("result", metavar="RESULT", help='such as "HR 0.70 (95%% CI 0.52-0.96)"')
    interpret.add_argument(
        "--corpus", required=True, metavar="FILE", help="a file, or medline, cochrane or standin"
    )
    interpret.add_argument(
        "--result-scale", choices=("ratio", "difference"), help="where RESULT names no measure"
    )
    interpret.add_argument(
        "--medline-draw",
        choices=("authors", "seeded"),
        default="authors",
        help="which row of each MEDLINE abstract: the authors' (default), or one drawn with --seed",
    )
    interpret.add_argument("--format", choices=("text", "json"), default="text")

    for each in (interval, report, interpret):
        _add_model_flags(each, ("unimodal",) if each is interpret else PAPER_CLASSES)
        _add_reader_flags(each)
    return parser


def _add_model_flags(parser: argparse.ArgumentParser, priors: Sequence[str]) -> None:
    add = parser.add_argument_group("model").add_argument
    classes = f"{', '.join(PRIOR_CLASSES)} (default {','.join(priors)})"
    add("--prior", type=_priors, default=list(priors), metavar="NAME[,NAME…]", help=classes)
    add("--method", choices=METHODS, default="floc", help="default %(default)s")
    add("--cutoff", type=float, default=DEFAULT_CUTOFF, help="least |z| used (default %(default)s)")
    add("--upper-cutoff", type=float, default=math.inf, help="largest |z| used (default inf)")
    add("--lump-below", type=float, metavar="X", help="treat all |z| up to X as one value")
    add("--level", type=float, default=0.95, help="of our intervals (default %(default)s)")
    add("--solver", choices=SOLVERS, default="highs", help="default %(default)s")


def _add_reader_flags(parser: argparse.ArgumentParser) -> None:
    about = "Columns with usual names are found. COL is a name, or a position from 1."
    add = parser.add_argument_group("reading the file", about).add_argument
    for flag, meaning in COLUMN_FLAGS.items():
        add(f"--{flag}", metavar="COL", help=meaning)
    add("--seed", type=int, default=0, metavar="N", help="for that draw (default %(default)s)")
    add("--ci-level", metavar="X|COL", help="level of the file's intervals (default 0.95)")
    add("--scale", choices=("ratio", "difference"), help="of the file's limits or estimates")
    add("--rounding", action="store_true", help="allow for rounding to the digits written")
    add("--sheet", metavar="NAME", help="worksheet, or object in an RData file")
    add("--encoding", metavar="NAME", help="of a text file, if not UTF or Windows-1252")
    add("--decimal", choices=(".", ","), metavar=".|,", help="decimal mark, where unclear")


def _numbers(text: str) -> list[float]:
    try:
        return [float(part.replace("−", "-")) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list like 1.96,2.5") from None


def _priors(text: str) -> list[str]:
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    if unknown := [name for name in names if name not in PRIOR_CLASSES]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(PRIOR_CLASSES)}")
    return names
