"""One of the paper's tables, as CSV and as LaTeX."""

from typing import Any

import pandas as pd

from pipeline.frames import read_all, write_csv
from pipeline.job import run
from pipeline.table_layout import as_latex, layout
from pipeline.tables import Table
from selective_eb_tools.output.files import write_text


def main(job: Any) -> None:
    table, intervals = Table(*job.params.table), read_all(job.input)
    wanted = pd.DataFrame(table.estimands, columns=["estimand", "at"]).astype({"at": float})
    rows = intervals.merge(wanted)  # the files of curves hold other points too
    write_csv(rows, job.output.csv)
    write_text(
        job.output.tex,
        as_latex(job.wildcards.table, layout(table, rows.to_dict("records"), job.params.titles)),
    )


if __name__ == "__main__":
    run(main)
