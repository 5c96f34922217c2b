"""Read a user's own corpus, and record what became of its rows."""

import sys
from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.job import log, run
from selective_eb.methods.extensions.clusters import per_study_notes
from selective_eb_reader.account import Counted
from selective_eb_reader.corpus import read_source
from selective_eb_reader.options import Options
from selective_eb_tools.corpora.sources import git_sha1
from selective_eb_tools.output.files import atomic, write_text
from selective_eb_tools.output.records import as_csv, as_json
from selective_eb_tools.wording.account import ROW_LIST, row_list


def main(job: Any) -> None:
    path, options = Path(job.input[0]), dict(job.params.options)
    declared_synthetic = options.pop("synthetic", False)
    corpus = read_source(path, Options(seed=job.params.seed, **options))
    scores, synthetic = corpus.scores, corpus.synthetic or declared_synthetic
    provenance = {
        "source": corpus.source,
        "git_sha1": git_sha1(path.read_bytes()),
        "synthetic": synthetic,
        "rows_read": corpus.rows_read,
        "unusable": {reason: _counted(rows) for reason, rows in corpus.unusable.items()},
        "remarks": {what: _counted(rows) for what, rows in corpus.remarks.items()},
        "warnings": scores.warnings,
        "warning_kinds": [note.kind for note in scores.warnings],
        "per_study": scores.per_study,
        "direction": scores.direction,
        "direction_is_guess": scores.direction_is_guess,
        "removed": corpus.removed,
        "repeated": corpus.repeated,
        "results": scores.n,
        "notes": corpus.notes,
    }
    log.info("%s", as_json(provenance))
    unusable = [f"{rows.count:,} rows unusable: {why}" for why, rows in corpus.unusable.items()]
    remarks = [f"{rows.count:,} rows noted: {what}" for what, rows in corpus.remarks.items()]
    for note in [*corpus.notes, *corpus.examples, *unusable, *remarks, *per_study_notes(scores)]:
        print(f"{path}: {note}", file=sys.stderr)
    columns = {"abs_z_lower": scores.lower, "abs_z_upper": scores.upper, "count": scores.count}
    if scores.face_value is not None:
        columns["face"] = scores.face_value
    if scores.study is not None:
        columns["study"] = scores.study
    with atomic(job.output.scores) as partial:
        pd.DataFrame(columns).assign(synthetic=synthetic).to_csv(partial, index=False)
    write_text(job.output.rows, as_csv(row_list(corpus), ROW_LIST))
    write_text(job.output.provenance, as_json(provenance))


def _counted(rows: Counted) -> dict[str, Any]:
    return {"count": rows.count, "examples": rows.examples}


if __name__ == "__main__":
    run(main)
