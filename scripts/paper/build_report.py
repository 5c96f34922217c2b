"""Typeset the reproduction report. Its numbers reach the template as data, never as markup."""

import json
import shutil
import tempfile
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import typst
import yaml

from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.samples import StoredSample
from pipeline.tables import TITLES, Table, layout, printed_decimals
from selective_eb import __version__
from selective_eb.methods.omega import omega1
from selective_eb.model.sample import SIGNIFICANT, Scores
from selective_eb.output.files import atomic, read_json, write_text
from selective_eb.output.records import as_json

CLOSE = 0.1  # of the published width, on top of the paper's rounding
WITH_OMEGA1 = ("medline", "medline-2018")


def main(job: Any) -> None:
    settings = {"data": job.wildcards.paper_data, **job.params.settings}
    provenance = [read_json(path) for path in job.input.provenance]
    counted = counts(job.input.samples, read_csv(job.input.published_counts), settings["level"])
    facts = {
        "version": __version__,
        "settings": settings,
        "synthetic": any(source["synthetic"] for source in provenance),
        "provenance": provenance,
        "counts": counted,
        "authors_sample": is_authors_sample(provenance[0], counted[0]),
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


def counts(paths: list[str], published: pd.DataFrame, level: float) -> list[dict[str, Any]]:
    rows = []
    for path in paths:
        name, sample = Path(path).stem, StoredSample.load(path)
        scores, theirs = sample.published, published[published["analysis"] == name]
        tied = np.abs(scores.lower - SIGNIFICANT) < 1e-12  # a ratio limit of exactly 1
        by_rule = np.where(tied, SIGNIFICANT, scores.lower)
        rows.append(
            {
                "title": TITLES[name],
                "selection": str(sample.selection),
                "results": scores.n,
                "used": sample.selection.split(scores)[0].n,
                "tied": int(scores.count[tied].sum()),
                "tied_below": int(scores.count[tied & (scores.lower < SIGNIFICANT)].sum()),
                "omega1": [
                    astuple(omega1(s, (1 - level) / 2))[:2]
                    for s in (scores, Scores(by_rule, by_rule, scores.count))
                    if name in WITH_OMEGA1
                ],
                "paper": dict(zip(theirs["quantity"], theirs["published"].tolist(), strict=True)),
            }
        )
    return rows


def is_authors_sample(source: dict[str, Any], found: dict[str, Any]) -> bool:
    """The paper does not say whether its counts include infinite z, so either will do."""
    if source["draw"] != "authors" or source["synthetic"]:
        return False
    *_, in_years, finite = source["rows_left"].values()
    paper = found["paper"]["results"], found["paper"]["used"]
    return paper in [(found["results"] + k, found["used"] + k) for k in (0, in_years - finite)]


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
            "medline": int((medline := rows["analysis"].str.startswith("medline")).sum()),
            "medline_digits": int(rows["same_digits"][medline].sum()),
            "digits": int(rows["same_digits"].sum()),
        }
        for method, rows in comparison.groupby("method", sort=False)
    ]


if __name__ == "__main__":
    run(main)
