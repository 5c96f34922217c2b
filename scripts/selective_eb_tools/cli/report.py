"""`selective-eb report`: a web page, figures and tables on one literature."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from selective_eb.errors import InputError
from selective_eb_reader.account import Corpus
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import analyses, load, read_with, tell_account
from selective_eb_tools.output.flags import command_line
from selective_eb_tools.report.file_names import FILES, OPTIONAL_FILES
from selective_eb_tools.report.findings import Findings
from selective_eb_tools.report.investigation import investigate
from selective_eb_tools.report.opening import add_figure_rows, summarize
from selective_eb_tools.report.workers import default_jobs
from selective_eb_tools.summaries.remedies import Remedies


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    folder = Path(args.output)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    if Path(args.file).resolve() in [(folder / name).resolve() for name in FILES + OPTIONAL_FILES]:
        raise InputError(f"The report would overwrite {args.file}. Give -o another folder.")
    corpus, remedies = load(args.file, args, args.reader)
    tell_account(corpus, args)
    findings = opening(corpus, remedies, args)
    for prior, advice in findings.advice.items():
        edr = findings.headline("edr", prior)
        tell(f"{edr['note'] if edr else ''} {advice}")
    page = write(findings, folder, args.jobs, lambda _, step: tell(step))
    for reason in findings.not_compared:
        tell(reason)
    print(page)
    return 0 if findings.fitting or findings.answered_groups else ALL_REJECTED


def opening(corpus: Corpus, remedies: Remedies, args: Namespace) -> Findings:
    """Compute the report's conclusion and its first figure, which the app shows at once."""
    as_written = None
    if args.rounding:
        as_written = read_with(args.file, args, args.reader | {"rounding": False})
    findings = summarize(corpus, analyses(corpus, args), args.settings, as_written)
    add_figure_rows(findings)
    for prior in findings.analyses:
        if prior not in findings.fitting:
            findings.advice[prior] = remedies.advice(prior)
    findings.carry_over = args.carry_over
    # The page is meant to be sent on, so it names files but not the folders they are in.
    paths = (str(args.file), args.output)
    words = [_last_part(word) if word in paths else word for word in args.words]
    findings.name = Path(str(args.file)).name
    findings.command = command_line(words)
    return findings


def _last_part(path: str) -> str:
    name = Path(path).name or path
    return f"./{name}" if name.startswith("-") else name  # which would be taken for a flag


def write(
    findings: Findings, folder: Path, jobs: int | None, progress: Callable[[float, str], None]
) -> Path:
    """Run the remaining analyses, write the report's folder, and return the path of its page."""
    with investigate(findings, jobs or default_jobs()):
        from selective_eb_tools.report.folder import write_folder  # slow, so the workers go first

        return write_folder(findings, folder, progress)
