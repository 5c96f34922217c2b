"""Apply the paper's filters to an original or a stand-in, and record what each one leaves."""

import sys
from pathlib import Path
from typing import Any

from pipeline.job import log, run
from selective_eb.errors import InputError
from selective_eb_tools.corpora.extract import extract, load_original
from selective_eb_tools.corpora.sources import SOURCES, git_sha1
from selective_eb_tools.corpora.standins import LITERATURES
from selective_eb_tools.output.files import atomic, write_text
from selective_eb_tools.output.records import as_json


def main(job: Any) -> None:
    corpus, path, source = job.wildcards.corpus, Path(job.input.original), job.params.source
    table, checksum = load_original(corpus, path), git_sha1(path.read_bytes())
    synthetic, pinned = source is None, checksum == SOURCES[corpus].git_sha1
    if synthetic:
        origin = f"Synthetic, drawn from a fit by {LITERATURES[corpus].credit}"
    elif "synthetic" in table:
        raise InputError(
            f"{path} is a synthetic stand-in. Remove it, or use --config data=standin."
        )
    else:
        downloaded = f"{source['url']} or a mirror" if source["mirrors"] else source["url"]
        origin = downloaded if path.parent.name == "downloads" else "Placed by hand"
        if not pinned:
            print(f"warning: {path} is not the pinned copy. The report says so.", file=sys.stderr)

    extraction = extract(corpus, table, job.params.seed)
    provenance = {
        "corpus": corpus,
        "file": str(path),
        "source": origin,
        "credit": "" if synthetic else source["credit"],
        "git_sha1": checksum,
        "pinned": pinned,
        "synthetic": synthetic,
        "draw": "authors" if job.params.seed is None else "seeded",
        "rows_left": extraction.left,
    }
    log.info("%s", as_json(provenance))
    with atomic(job.output.scores) as partial:
        extraction.rows.assign(synthetic=synthetic).to_csv(partial, index=False)
    write_text(job.output.provenance, as_json(provenance))


if __name__ == "__main__":
    run(main)
