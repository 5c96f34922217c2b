"""`selective-eb report`: a web page, figures and tables on one literature."""

from argparse import Namespace
from pathlib import Path

from selective_eb.errors import InputError
from selective_eb.results import all_notes
from selective_eb_tools.cli.console import ALL_REJECTED, tell
from selective_eb_tools.cli.shared import load, tell_account
from selective_eb_tools.report.files import FILES, OPTIONAL_FILES, require_room
from selective_eb_tools.report.investigation import start
from selective_eb_tools.report.opening import Opening, open_report, workspace_for
from selective_eb_tools.report.page import Audience
from selective_eb_tools.report.workers import default_jobs
from selective_eb_tools.report.writing import write_report


def main(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    folder, request = Path(args.output), args.request
    if Path(args.file).resolve() in [(folder / name).resolve() for name in FILES + OPTIONAL_FILES]:
        raise InputError(f"The report would overwrite {args.file}. Give -o another folder.")
    require_room(folder)
    corpus, remedies = load(request, args.row_list)
    tell_account(corpus, request.settings.selection, lists_rows=True)
    work = workspace_for(request, corpus)
    with start(work, args.jobs or default_jobs()) as started:
        opening = open_report(request, corpus, remedies, work)
        _tell_rejections(opening)
        written = write_report(opening, started, folder, Audience(), lambda _, step: tell(step))
    for refusal in filter(None, [opening.groups.refusal, opening.trend.refusal]):
        tell(refusal)
    print(written.page)
    evidence = opening.evidence
    has_answer = evidence.fitting or evidence.is_weaker_than_noise or written.answers_a_group
    return 0 if has_answer else ALL_REJECTED


def _tell_rejections(opening: Opening) -> None:
    evidence = opening.evidence
    rejections = all_notes(evidence.edr[prior] for prior in opening.rejected)
    for note in dict.fromkeys(rejections + evidence.contradictions):
        tell(note)
    if opening.rejected and not evidence.contradictions:  # which give their own advice
        tell(opening.remedies.advice(opening.rejected))
