"""The report's results, without its files."""

from contextlib import contextmanager

import selective_eb as seb
from selective_eb.settings import Settings
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.report.investigation import investigate, start
from selective_eb_tools.report.opening import open_report, workspace_for
from selective_eb_tools.request import Request


@contextmanager
def investigating(table, priors=("all",), read=None, jobs=1, **assumed):
    read, settings = read or {}, Settings().assuming(**assumed)
    request = Request(source="table", reader=read, settings=settings, priors=tuple(priors))
    corpus = seb.read(table, **read)
    remedies = Remedies(corpus, settings, read, lambda options: seb.read(table, **options))
    work = workspace_for(request, corpus)
    with start(work, jobs) as started:
        opening = open_report(request, corpus, remedies, work)
        yield opening, investigate(opening, started)


def investigated(*arguments, **keywords):
    with investigating(*arguments, **keywords) as found:  # with one job, it outlives the block
        return found
