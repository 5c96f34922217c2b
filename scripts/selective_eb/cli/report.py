"""`selective-eb report`."""

from argparse import Namespace
from pathlib import Path

from selective_eb.cli.main import ALL_REJECTED, tell
from selective_eb.cli.shared import analyses, read_and_account
from selective_eb.errors import InputError
from selective_eb.report.findings import Settings, investigate
from selective_eb.report.folder import FILES, write_folder


def main(args: Namespace) -> int:
    folder = Path(args.output)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    if Path(args.file).resolve() in [(folder / name).resolve() for name in FILES]:
        raise InputError(f"The report would overwrite {args.file}. Give -o another folder.")
    corpus = read_and_account(args.file, args)
    by_class = analyses(corpus, args)
    folder.mkdir(parents=True, exist_ok=True)
    settings = Settings(args.selection, args.lump_below, args.method, args.level, args.solver)
    findings = investigate(corpus, by_class, settings, tell)
    tell("Drawing the figures and the page")
    print(write_folder(findings, folder))
    return 0 if findings.fitting else ALL_REJECTED
