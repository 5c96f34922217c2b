"""`selective-eb report`: a web page, figures and tables on one literature."""

import shlex
from argparse import Namespace
from pathlib import Path

from selective_eb.errors import InputError
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import analyses, is_named, load, tell_account
from selective_eb_tools.report.findings import investigate


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    from selective_eb_tools.report.folder import (  # loads matplotlib
        FILES,
        OPTIONAL_FILES,
        write_folder,
    )

    folder = Path(args.output)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    if Path(args.file).resolve() in [(folder / name).resolve() for name in FILES + OPTIONAL_FILES]:
        raise InputError(f"The report would overwrite {args.file}. Give -o another folder.")
    corpus, remedies = load(args.file, args, args.reader)
    tell_account(corpus, args)
    by_class = analyses(corpus, args)
    folder.mkdir(parents=True, exist_ok=True)
    findings = investigate(corpus, by_class, args.settings, tell)
    for prior in by_class:
        if prior not in findings.fitting:
            findings.advice[prior] = remedies.advice(prior)
            tell(findings.advice[prior])
    findings.carry_over = args.carry_over
    findings.name = args.file if is_named(args.file) else Path(args.file).name
    # The page is meant to be sent on, so it names files but not the folders they are in.
    words = [
        Path(word).name or word if word in (args.file, args.output) else word for word in args.words
    ]
    findings.command = shlex.join(["selective-eb", *words])
    tell("Drawing the figures and the page")
    print(write_folder(findings, folder))
    return 0 if findings.fitting or findings.answered_groups else ALL_REJECTED
