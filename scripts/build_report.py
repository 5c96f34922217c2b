"""Typeset the reproduction report. Its numbers reach the template as data, never as markup."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import typst
import yaml

from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.samples import StoredSample
from pipeline.tables import TITLES, Table, layout, printed_decimals
from selective_eb import __version__
from selective_eb.model.sample import SIGNIFICANT
from selective_eb.output.files import atomic, write_text
from selective_eb.output.records import as_json

CLOSE = 0.1  # of the published width, on top of the paper's rounding


def main(job: Any) -> None:
    settings = {"data": job.wildcards.paper_data, **job.params.settings}
    provenance = [json.loads(Path(path).read_text()) for path in job.input.provenance]
    facts = {
        "version": __version__,
        "settings": settings,
        "synthetic": any(source["synthetic"] for source in provenance),
        "provenance": provenance,
        "counts": counts(job.input.samples, read_csv(job.input.published_counts)),
        "close": CLOSE,
        "agreement": agreement(read_csv(job.input.comparison)),
        "tables": {
            name: layout(Table(*table), read_csv(path).to_dict("records"))
            for (name, table), path in zip(job.params.tables.items(), job.input.tables, strict=True)
        },
        "coverage": read_csv(job.input.summary).to_dict("records"),
        "claims": read_csv(job.input.claims).to_dict("records"),
    }
    with tempfile.TemporaryDirectory() as folder, atomic(job.output.pdf) as partial:
        for name, path in zip(job.params.figures, job.input.figures, strict=True):
            shutil.copyfile(path, Path(folder, f"{name}.pdf"))
        write_text(Path(folder, "facts.json"), as_json(facts))
        source = shutil.copyfile(job.input.template, Path(folder, "report.typ"))
        partial.write_bytes(typst.compile(str(source), ignore_system_fonts=True))
    write_text(job.output.config, yaml.safe_dump(json.loads(json.dumps(settings)), sort_keys=False))


def counts(paths: list[str], published: pd.DataFrame) -> list[dict[str, Any]]:
    rows = []
    for path in paths:
        name, sample = Path(path).stem, StoredSample.load(path)
        scores, theirs = sample.published, published[published["analysis"] == name]
        rows.append(
            {
                "title": TITLES[name],
                "selection": str(sample.selection),
                "results": scores.n,
                "used": sample.selection.split(scores)[0].n,
                "tied": int(scores.count[scores.lower == SIGNIFICANT].sum()),
                "paper": dict(zip(theirs["quantity"], theirs["published"].tolist(), strict=True)),
            }
        )
    return rows


def agreement(comparison: pd.DataFrame) -> list[dict[str, Any]]:
    rounding = 0.5 / 10 ** comparison["estimand"].map(printed_decimals)
    allowed = CLOSE * (comparison["upper"] - comparison["lower"]) + rounding
    comparison = comparison.assign(
        close=comparison[["diff_lower", "diff_upper"]].abs().max(axis=1) <= allowed
    )
    return [
        {
            "method": method,
            "published": len(rows),
            "computed": int(rows["ours_lower"].notna().sum()),
            "overlap": int(rows["overlaps"].sum()),
            "close": int(rows["close"].sum()),
        }
        for method, rows in comparison.groupby("method", sort=False)
    ]


if __name__ == "__main__":
    run(main)
