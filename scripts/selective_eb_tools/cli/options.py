"""The flags of the command line, and their help texts."""

import argparse
import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, fields
from functools import partial

from selective_eb.errors import InputError
from selective_eb.estimands.catalogue import ESTIMAND_NAMES
from selective_eb.methods.registry import METHODS, require_general
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.prior_classes import CLASS_NAMES, GRIDS
from selective_eb.settings import Settings, assumptions_from
from selective_eb.solvers.choice import SOLVERS, get_backend
from selective_eb.version import __version__
from selective_eb_reader import options as reader
from selective_eb_tools.corpora.named import MEDLINE_DRAWS
from selective_eb_tools.request import Request
from selective_eb_tools.wording.flags import flag
from selective_eb_tools.wording.terms import CLASS_HELP, ESTIMAND_WORDS

_FILE = (
    "your table, list or export of a literature search; or the name of a built-in collection of "
    "results, such as trials or economics"
)
_CUTOFF = (
    "use only the results whose z-score (estimate / standard error) is at least this large in "
    "size, and assume that they were all equally likely to be published (default %(default)s, "
    "which is p below about 0.036)"
)
_UPPER_CUTOFF = "leave out the results whose |z| is larger than this (default: no limit)"
_ROW_LIST = "write a CSV file that lists each unusable or doubtful row, with the reason"
_READER_GROUPS = {
    reader.COLUMNS: "naming the columns (usual names are found; COL is a name or a position)",
    reader.STUDIES: "studies and groups",
    reader.NUMBERS: "saying what the numbers mean",
    reader.FILE: "opening the file",
}
_CLASS_FOR_ONE_RESULT = "unimodal, or 'all' if nearly all significant results have the same sign"
_FOR_EXTRACT = ("text", "use", "study", "scale", "where", "sheet", "encoding", "decimal")


class _KeepLines(argparse.HelpFormatter):
    """Wrap each line of a flag's help on its own, so that a list stays a list."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        first, *items = text.splitlines()
        lines = textwrap.wrap(first, width, break_on_hyphens=False)
        for item in items:
            lines += textwrap.wrap(item, width, subsequent_indent="  ", break_on_hyphens=False)
        return lines


def _listed(opening: str, meanings: Mapping[str, str]) -> str:
    """Write a flag's help, with a line for each of its values."""
    lines = [opening, *(f"{name}: {meaning}" for name, meaning in meanings.items())]
    return "\n".join(lines).replace("%", "%%")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parse the arguments, and check the settings before any file is read."""
    words = list(argv)
    if "--at" in words[:-1]:  # argparse would take "-2.22,1" for a flag
        i = words.index("--at")
        words[i : i + 2] = [f"--at={words[i + 1]}"]
    parser = _parser()
    args, others = parser.parse_known_args(words)
    if others and args.command == "interpret" and not any(w.startswith("--") for w in others):
        raise InputError(
            f"The result arrived in {len(others) + 1} pieces. Put it in quotation marks, as in: "
            'selective-eb interpret "HR 0.70 (95% CI 0.52 to 0.96)" --corpus trials'
        )
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    given = {name: getattr(args, name, None) for name in reader.READER_FLAGS}
    args.reader = {name: value for name, value in given.items() if value not in (None, False)}
    if args.command not in ("extract", "app"):
        args.request = _request(args)
    return args


def _request(args: argparse.Namespace) -> Request:
    """Build the request, and check that the command and the solver can use its method."""
    entry = METHODS[args.method]
    get_backend(args.solver, conic=entry.programs == "conic")
    request = Request(
        source=args.corpus if args.command == "interpret" else args.file,
        reader=args.reader,
        settings=Settings(assumptions_from(vars(args)), args.method, args.level, args.solver),
        priors=tuple(args.prior or ()),
        carry_over=args.carry_over,
        medline_draw=args.medline_draw,
    )
    if args.command == "report" and entry.omega_only:
        raise InputError(f"The report always includes {args.method}. Leave out --method.")
    if args.command == "interpret":
        require_general(args.method)
    return request


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="selective-eb",
        description="Learn about power, replication, exaggeration and publication bias from "
        "published results, although these were filtered by significance. To analyse a table, "
        "start with report or app.",
        epilog="The exit status is 2 for bad input, and 3 if the data fit none of the "
        "assumptions that you asked for.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, usage: str, summary: str) -> argparse.ArgumentParser:
        # An abbreviation that works today would break as soon as a flag is added.
        return commands.add_parser(
            name,
            usage=" ".join(filter(None, ["selective-eb", name, usage, "[options]"])),
            help=summary,
            description=summary,
            allow_abbrev=False,
            formatter_class=_KeepLines,
        )

    interpret = command(
        "interpret", "RESULT --corpus CORPUS", "Judge how far to trust a result or an abstract."
    )
    add = interpret.add_argument
    add(
        "result",
        nargs="?",
        metavar="RESULT",
        help='such as "HR 0.70 (95%% CI 0.52-0.96)", or an abstract; - reads standard input',
    )
    add(
        "--results",
        metavar="FILE",
        help="a short table of results, in place of RESULT; for a long one, use the command "
        "shrink. The flags that name columns describe this table, unless --corpus is a file too",
    )
    add(
        "--corpus",
        metavar="FILE|NAME",
        help="a literature that your result could have come from: a file, or a built-in name "
        "such as trials. Run the command without this flag to see the names",
    )
    add("--plot", type=_picture, metavar="FILE", help="draw a forest plot there: PNG, PDF or SVG")
    add("--result-scale", choices=reader.SCALES, help="the scale of a result that names no measure")
    add("--format", choices=("text", "csv", "json"), default="text")

    report = command(
        "report",
        "FILE -o DIR",
        "Write a web page on publication bias, replication and power.",
    )
    report.add_argument("file", metavar="FILE", help=_FILE)
    report.add_argument("-o", "--output", required=True, metavar="DIR", help="folder to write to")
    report.add_argument(
        "--jobs",
        type=partial(_whole_number, 1, 61),  # Windows allows no more
        metavar="N",
        help="processes to compute on (default: one for each core, up to 4)",
    )

    interval = command(
        "interval",
        "FILE --estimand NAME[,NAME…]",
        "Print confidence intervals for quantities that you name.",
    )
    add = interval.add_argument
    add("file", metavar="FILE", help=_FILE)
    add(
        "--estimand",
        required=True,
        type=partial(_names, known=ESTIMAND_NAMES),
        metavar="NAME[,NAME…]",
        help=_listed(
            "the quantities to estimate. Give their z-score or power with --at.", ESTIMAND_WORDS
        ),
    )
    add(
        "--at",
        type=_numbers,
        metavar="X[,X…]",
        help="the z-scores or powers, for the quantities that need one",
    )
    add(
        "--between",
        type=_numbers,
        metavar="LOW[,HIGH]",
        help="a range of |z| in place of --at. With 1.96, which means all significant results, "
        "exaggeration is the type M error, and sign-agreement is 1 minus the type S error",
    )
    add("--size", type=float, metavar="R", help="for replication: a repeat with R times the sample")
    add("--format", choices=("table", "csv", "json"), default="table")

    summary = "Copy your table, and add a less optimistic (shrunken) estimate to each row."
    _add_shrinking_flags(command("shrink", "FILE [--corpus CORPUS] -o OUT.csv", summary))

    summary = "Test whether significant results are stronger in some groups, or in later years."
    _add_comparison_flags(command("compare", "FILE --by COL | --trend COL", summary))

    extract = command(
        "extract", "FILE", "List the results found in abstracts, for checking by eye."
    )
    extract.add_argument(
        "file", metavar="FILE", help="an export of a search, a text, or a table with --text"
    )
    extract.add_argument("--format", choices=("table", "csv", "json"), default="table")
    _add_reader_flags(extract, _FOR_EXTRACT)

    add = command("app", "", "Open a page in your browser, and work there.").add_argument
    add(
        "--port",
        type=partial(_whole_number, 0, 65535),
        default=0,
        metavar="N",
        help="the port on this computer to listen on (default: any free one)",
    )
    add("--no-browser", action="store_true", help="print the page's address, but do not open it")

    for each in (interpret, report, interval):
        usual = "an exact repeat" if each is interval else "as measured on real repeats"
        each.add_argument(
            "--carry-over",
            type=float,
            metavar="K",
            help="the chance, from 0 to 1, that the true effect is the same in another team's "
            f"repeat; otherwise it is taken to be zero there (default: {usual})",
        )
        each.add_argument("--row-list", metavar="FILE", help=_ROW_LIST)
        default_classes = {
            interpret: _CLASS_FOR_ONE_RESULT,
            interval: "each of the first three; under --method step, only 'all'",
        }
        _add_model_flags(each, default_classes.get(each, "each of the first three"))
        left_out = {interpret: {"by", "trend"}, interval: {"trend"}}.get(each, set())
        _add_reader_flags(each, set(reader.READER_FLAGS) - left_out)
    return parser


def _add_comparison_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=_FILE)
    add("--level", type=float, default=0.95, help="confidence level for each pair (default 0.95)")
    add("--cutoff", type=float, help=_CUTOFF)
    add("--upper-cutoff", type=float, help=_UPPER_CUTOFF)
    add("--format", choices=("table", "csv", "json"), default="table")
    add("--row-list", metavar="FILE", help=_ROW_LIST)
    parser.set_defaults(**asdict(Assumptions()), medline_draw="authors")
    parser.set_defaults(method="floc", solver="highs", prior=None, carry_over=None)  # all unused
    _add_reader_flags(parser, set(reader.READER_FLAGS) - {"seed"})  # it draws no rows


def _add_shrinking_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a table with one result in each row, or a built-in name")
    add("-o", "--output", required=True, type=_csv, metavar="OUT.csv", help="the file to write")
    add(
        "--corpus",
        metavar="FILE|NAME",
        help="the literature to learn from (default: FILE itself). The flags that name columns "
        "describe FILE, so a file given here needs usual column names",
    )
    parser.epilog = (
        "If the results are z-scores, test statistics or p-values, the answers are z-scores "
        "too. Name a column with --estimate to get them in its unit."
    )
    _add_model_flags(parser, _CLASS_FOR_ONE_RESULT, has_methods=False)
    parser.set_defaults(method="floc", carry_over=None)
    _add_reader_flags(parser, set(reader.READER_FLAGS) - {"by", "trend", "text", "use", "count"})


def _add_model_flags(
    parser: argparse.ArgumentParser, default_classes: str, has_methods: bool = True
) -> None:
    add = parser.add_argument_group("choosing the method").add_argument
    add(
        "--prior",
        type=partial(_names, known=CLASS_NAMES),
        metavar="NAME[,NAME…]",
        help=_listed(
            f"what to assume about the true effects (default: {default_classes}).", CLASS_HELP
        ),
    )
    if has_methods:
        guarantees = {name: f"{each.label}; {each.guarantee}" for name, each in METHODS.items()}
        add(
            "--method",
            choices=METHODS,
            default="floc",
            help=_listed("how to compute the intervals (default: floc).", guarantees),
        )
    add(
        "--level", type=float, default=0.95, help="confidence level of our intervals (default 0.95)"
    )
    add(
        "--solver",
        choices=SOLVERS,
        default="highs",
        help="the numerical solver (default: highs); the others are slower, and serve to check it",
    )

    add = parser.add_argument_group("saying what you assume").add_argument
    add("--cutoff", type=float, help=_CUTOFF)
    add("--upper-cutoff", type=float, help=_UPPER_CUTOFF)
    add(
        "--lump-below",
        type=float,
        metavar="X",
        help="treat all |z| up to X as one value, for data that heap at zero; lower --cutoff too",
    )
    add(
        "--selection-ratio",
        type=float,
        metavar="R",
        help="allow some results above the cutoff to be up to R times as likely to be published as "
        "others, which widens the intervals (default 1)",
    )
    add(
        "--omega",
        metavar="MIN[,MAX]",
        help="assume that a significant result is at least MIN, and at most MAX, times as likely "
        "to be published as a non-significant one. --omega 1 assumes only that it is not less "
        "likely. This narrows the intervals, but the file must hold all the published "
        "non-significant results. Estimates of publication bias ignore it",
    )
    add(
        "--grid",
        choices=GRIDS,
        help="how finely the true effects are approximated; 'paper' reproduces the paper "
        "(default: %(default)s)",
    )
    parser.set_defaults(**asdict(Assumptions()))
    add(
        "--medline-draw",
        choices=MEDLINE_DRAWS,
        default="authors",
        help="for the corpus medline: the authors' row of each abstract, or one drawn with --seed",
    )


def _add_reader_flags(parser: argparse.ArgumentParser, names: Collection[str]) -> None:
    groups = {key: parser.add_argument_group(title) for key, title in _READER_GROUPS.items()}
    for option in fields(reader.Options):
        if option.name in names:
            groups[option.metadata["group"]].add_argument(
                flag(option.name), **option.metadata["flag"]
            )


def _numbers(text: str) -> list[float]:
    try:
        return [float(part.replace("−", "-")) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list like 1.96,2.5") from None


def _whole_number(least: int, most: int, text: str) -> int:
    if not (text.isdecimal() and least <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
    return int(text)


def _picture(name: str) -> str:
    if not name.lower().endswith((".png", ".pdf", ".svg")):
        raise argparse.ArgumentTypeError(f"{name!r} must end in .png, .pdf or .svg")
    return name


def _csv(name: str) -> str:
    if not name.lower().endswith(".csv"):
        raise argparse.ArgumentTypeError(f"{name!r} must end in .csv, which spreadsheets can open")
    return name


def _names(text: str, known: Collection[str]) -> list[str]:
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    if unknown := [name for name in names if name not in known]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(known)}")
    return names
