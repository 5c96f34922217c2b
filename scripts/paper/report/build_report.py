"""Typeset the reproduction report. Its numbers reach the template as data, never as markup."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import typst
import yaml

from pipeline.analyses import PAPER_ANALYSES, corpus_of
from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.samples import StoredSample
from pipeline.tables import Table, layout, printed_decimals
from selective_eb.methods.omega import omega1
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import Scores
from selective_eb.version import __version__
from selective_eb_tools.output.files import atomic, read_json, write_text
from selective_eb_tools.output.records import as_json

CLOSE = 0.1  # of the published width, on top of the paper's rounding
WITH_OMEGA1 = ("medline", "medline-2018")


def main(job: Any) -> None:
    facts = gather_facts(job)
    figures = dict(zip(job.params.figures, job.input.figures, strict=True))
    with atomic(job.output.pdf) as partial:
        partial.write_bytes(typeset(facts, job.input.template, figures))
    settings = json.loads(json.dumps(facts["settings"]))  # as plain types, for YAML
    write_text(job.output.config, yaml.safe_dump(settings, sort_keys=False))


def gather_facts(job: Any) -> dict[str, Any]:
    """Collect everything that the template shows, other than the figures."""
    settings, titles = {"data": job.wildcards.paper_data, **job.params.settings}, job.params.titles
    provenance = {source["corpus"]: source for source in map(read_json, job.input.provenance)}
    published_counts: dict[str, dict[str, int]] = {name: {} for name in PAPER_ANALYSES}
    for row in read_csv(job.input.published_counts).to_dict("records"):
        published_counts[row["analysis"]][row["quantity"]] = row["published"]
    samples = {Path(path).stem: StoredSample.load(path) for path in job.input.samples}
    tables = zip(job.params.tables.items(), job.input.tables, strict=True)
    return {
        "version": __version__,
        "settings": settings,
        "synthetic": any(source["synthetic"] for source in provenance.values()),
        "provenance": list(provenance.values()),
        "analyses": {
            name: {
                "title": titles[name],
                "changed": settings["analyses"][name] != PAPER_ANALYSES[name],
                "paper": published_counts[name],
                **_counts(samples[name], name in WITH_OMEGA1, settings["level"]),
            }
            for name in PAPER_ANALYSES
        },
        "medline": medline_sample(
            read_csv(job.input.medline)["z"], provenance["medline"], published_counts["medline"]
        ),
        "close": CLOSE,
        "agreement": _agreement(read_csv(job.input.comparison)),
        "tables": {
            name: layout(Table(*table), read_csv(path).to_dict("records"), titles)
            for (name, table), path in tables
        },
        "notes": _notes(read_csv(job.input.intervals), titles),
        "coverage": read_csv(job.input.summary).to_dict("records"),
        "claims": read_csv(job.input.claims).to_dict("records"),
    }


def typeset(facts: Mapping[str, Any], template: str, figures: Mapping[str, str]) -> bytes:
    """Compile the template in a temporary folder, with the facts and figures beside it."""
    with tempfile.TemporaryDirectory() as folder:
        for name, path in figures.items():
            shutil.copyfile(path, Path(folder, f"{name}.pdf"))
        write_text(Path(folder, "facts.json"), as_json(facts))
        source = shutil.copyfile(template, Path(folder, "report.typ"))
        return typst.compile(str(source), ignore_system_fonts=True)


def medline_sample(
    z: pd.Series, provenance: Mapping[str, Any], published: Mapping[str, int]
) -> dict[str, Any]:
    """Count the MEDLINE sample at the paper's cutoff, and decide whether it is the authors'."""
    results, used = len(z), int((z.abs() >= PAPER_ANALYSES["medline"]["cutoff"]).sum())
    is_authors = False
    if provenance["draw"] == "authors" and not provenance["synthetic"]:
        # The paper does not say whether its counts include infinite z, so either will do. The last
        # filter of the authors' draw is the one that removes them.
        *_, with_infinite, finite = provenance["rows_left"].values()
        counts = [(results + extra, used + extra) for extra in (0, with_infinite - finite)]
        is_authors = (published["results"], published["used"]) in counts
    return {"results": results, "used": used, "paper": published, "is_authors": is_authors}


def _counts(sample: StoredSample, with_omega1: bool, level: float) -> dict[str, Any]:
    """Count an analysis's results and its ties at 1.96, and give ω₁ under both rules for ties."""
    scores = sample.published
    tied = np.abs(scores.lower - SIGNIFICANT) < 1e-12  # a ratio limit of exactly 1
    intervals = []
    if with_omega1 and scores.n:
        by_our_rule = np.where(tied, SIGNIFICANT, scores.lower)
        for counted in (scores, Scores(by_our_rule, by_our_rule, scores.count)):
            endpoints = omega1(counted, (1 - level) / 2)
            intervals.append((endpoints.lower, endpoints.upper))
    return {
        "selection": str(sample.selection),
        "results": scores.n,
        "used": sample.selection.inside(scores).n,
        "tied": int(scores.count[tied].sum()),
        "tied_below": int(scores.count[tied & (scores.lower < SIGNIFICANT)].sum()),
        "omega1": intervals,
    }


def _notes(intervals: pd.DataFrame, titles: dict[str, str]) -> list[dict[str, str]]:
    """List each distinct note of the intervals, with the analyses and estimands that have it."""
    return [
        {
            "text": str(note),
            "estimands": ", ".join(rows["estimand"].unique()),
            "analyses": "; ".join(titles[name] for name in rows["analysis"].unique()),
        }
        for note, rows in intervals.dropna(subset="note").groupby("note", sort=False)
    ]


def _agreement(comparison: pd.DataFrame) -> list[dict[str, Any]]:
    """Count, for each method, the published intervals that ours overlap or come close to."""
    rounding = 0.5 / 10 ** comparison["estimand"].map(printed_decimals)
    allowed = CLOSE * (comparison["upper"] - comparison["lower"]) + rounding
    comparison = comparison.assign(
        close=comparison[["diff_lower", "diff_upper"]].abs().max(axis=1) <= allowed,
        medline=comparison["analysis"].map(corpus_of) == "medline",
    )
    return [
        {
            "method": method,
            "published": len(rows),
            "computed": int(rows["ours_lower"].notna().sum()),
            "overlap": int(rows["overlaps"].sum()),
            "close": int(rows["close"].sum()),
            "medline": int(rows["medline"].sum()),
            "medline_digits": int(rows["same_digits"][rows["medline"]].sum()),
            "digits": int(rows["same_digits"].sum()),
        }
        for method, rows in comparison.groupby("method", sort=False)
    ]


if __name__ == "__main__":
    run(main)
