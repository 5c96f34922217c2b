"""Five real literatures side by side, as a table and a figure."""

import textwrap
from collections.abc import Mapping
from typing import Any

from pipeline.frames import read_all, write_csv
from pipeline.job import run
from selective_eb.model.class_choice import widest
from selective_eb.results import OK
from selective_eb_tools.corpora.fields import FIELDS
from selective_eb_tools.corpora.named import about
from selective_eb_tools.figures.groups import HEADINGS, comparison
from selective_eb_tools.figures.style import save
from selective_eb_tools.output.files import write_text
from selective_eb_tools.wording.terms import range_words

NO_RANKING = (
    "These are sampled in different ways, so do not rank the fields by them: economics holds the "
    "tests in papers' main tables, and the others hold the inputs of meta-analyses."
)
JUMP = "The jump is ω by `step` under `all`, from all rows. It is ours, with unproved coverage."


def main(job: Any) -> None:
    records = read_all(job.input)
    write_csv(records, job.output.intervals)
    floc = records[(records["method"] == "floc") & (records["estimand"] != "publication")]
    title = "Five literatures, with the rows of each study pooled"
    figure = comparison(floc, "analysis", title, False, textwrap.wrap(NO_RANKING, 90))
    save(figure, [job.output.pdf, job.output.png])

    lead = floc[floc["prior"] == widest(floc["prior"])]
    headings = [
        HEADINGS.get(e, "Replication at p = 0.05").replace("\n", " ")
        for e in lead["estimand"].unique()
    ]
    headings.append("Jump at significance")
    jumps = records[records["method"] == "step"]
    lines = [["Corpus", "Rows used; studies", *headings], ["---"] * (len(headings) + 2)]
    for name, rows in lead.groupby("analysis", sort=False):
        found = rows.to_dict("records") + jumps[jumps["analysis"] == name].to_dict("records")
        sizes = f"{found[0]['n']:,}; {rows['studies'].max():,.0f}"
        lines.append([f"`{name}`", sizes, *map(cell, found)])
    first = lead.iloc[0]
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    credits = "\n".join(
        f"- `{name}`: {f.source.credit}. {about(name)}" for name, f in FIELDS.items()
    )
    how = f"{100 * first.level:g}% F-localization intervals under `{first.prior}`."
    write_text(job.output.table, f"{table}\n\n{how} {NO_RANKING} {JUMP}\n\n{credits}\n")


def cell(row: Mapping[str, Any]) -> str:
    if row["status"] != OK:
        return str(row["status"])
    return range_words(row["estimand"], row["lower"], row["upper"], 0)


if __name__ == "__main__":
    run(main)
