"""From the opening to the whole report."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from selective_eb.results import answered
from selective_eb_tools.report.investigation import Started, investigate
from selective_eb_tools.report.opening import Opening
from selective_eb_tools.report.page import Audience


class Written(NamedTuple):
    """The report's page, and whether any group in it has an interval."""

    page: Path
    answers_a_group: bool


def write_report(
    opening: Opening,
    started: Started,
    folder: Path,
    audience: Audience,
    progress: Callable[[float, str], None],
) -> Written:
    """Run the remaining analyses, and write the report's folder."""
    details = investigate(opening, started)
    from selective_eb_tools.report.folder import write_folder  # slow, so the workers go first

    page = write_folder(opening, details, folder, audience, progress)
    return Written(page, any(answered(intervals) for _, intervals in details.parts.groups))
