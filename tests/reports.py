"""The report's results, without its files."""

import selective_eb as seb
from selective_eb.settings import Settings
from selective_eb_tools.corpora.remedies import Remedies
from selective_eb_tools.report.investigation import investigate
from selective_eb_tools.report.opening import open_report
from selective_eb_tools.request import Request


def opened(table, priors=("all",), read=None, **assumed):
    read, settings = read or {}, Settings().assuming(**assumed)
    request = Request(source="table", reader=read, settings=settings, priors=tuple(priors))
    corpus = seb.read(table, **read)
    remedies = Remedies(corpus, settings, read, lambda options: seb.read(table, **options))
    return open_report(request, corpus, remedies)


def investigated(*arguments, **keywords):
    opening = opened(*arguments, **keywords)
    with investigate(opening, jobs=1) as details:  # with one job, they can be used after the block
        return opening, details
