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
from pipeline.authors import AMARI_GAP, AUTHORS_POSTERIOR_MEAN
from pipeline.comparison import CLOSE, MUCH
from pipeline.frames import read_csv
from pipeline.job import run
from pipeline.samples import StoredSample
from pipeline.table_layout import beside_the_paper, in_brackets
from pipeline.tables import HEADINGS, Table
from selective_eb.estimands.catalogue import evaluate
from selective_eb.methods.omega import omega1
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.priors import Dictionary, Prior
from selective_eb.model.scores import Scores
from selective_eb.version import __version__
from selective_eb_tools.output.files import atomic, read_json, write_text
from selective_eb_tools.output.records import as_json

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
    comparison = read_csv(job.input.comparison)
    return {
        "version": __version__,
        "settings": settings,
        "synthetic": any(source["synthetic"] for source in provenance.values()),
        "provenance": list(provenance.values()),
        "analyses": {
            name: {
                "title": titles[name],
                "changed": name in job.params.changed,
                "paper": published_counts[name],
                **_counts(samples[name], name in WITH_OMEGA1, settings["level"]),
            }
            for name in PAPER_ANALYSES
        },
        "medline": medline_sample(
            read_csv(job.input.medline)["z"], provenance["medline"], published_counts["medline"]
        ),
        "close": CLOSE,
        "much": MUCH,
        "amari_gap": AMARI_GAP,
        "agreement": _agreement(comparison),
        "widths": _differing_widths(comparison, titles),
        "codes": _gaps_between_codes(read_csv(job.input.agreement)),
        "error": _authors_error(comparison),
        "statements": read_csv(job.input.statements).to_dict("records"),
        "tables": {
            name: beside_the_paper(Table(*table), read_csv(path), comparison, titles)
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
    comparison = comparison.assign(medline=comparison["analysis"].map(corpus_of) == "medline")
    return [
        {
            "method": method,
            "published": len(rows),
            "computed": int(rows["ours_lower"].notna().sum()),
            "overlap": int(rows["overlaps"].sum()),
            "close": int(rows["close"].sum()),
            "medline": int(rows["medline"].sum()),
            "medline_digits": int(rows["same_digits"][rows["medline"]].sum()),
            "medline_reproduced": int(rows["reproduced"][rows["medline"]].sum()),
            "reproduced": int(rows["reproduced"].sum()),
            "digits": int(rows["same_digits"].sum()),
            "width_ratios": [rows["width_ratio"].min(), rows["width_ratio"].max()],
        }
        for method, rows in comparison.groupby("method", sort=False)
    ]


def _differing_widths(comparison: pd.DataFrame, titles: dict[str, str]) -> list[dict[str, Any]]:
    """List the intervals that are much wider or narrower than the paper's."""
    return [
        row
        | {
            "analysis": titles[row["analysis"]],
            "estimand": HEADINGS[row["estimand"]],
            "paper": in_brackets(row["lower"], row["upper"], row["estimand"]),
            "ours": in_brackets(row["ours_lower"], row["ours_upper"], row["estimand"]),
        }
        for row in comparison[comparison["width_differs"]].to_dict("records")
    ]


def _gaps_between_codes(agreement: pd.DataFrame) -> list[dict[str, Any]]:
    """Summarize the check against the authors' code, for each method and tolerance."""
    return [
        {
            "method": method,
            "is_power": bool(rows["estimand"].str.startswith("power").all()),
            "intervals": len(rows),
            "agree": int(rows["agrees"].sum()),
            "largest": f"{100 * rows['gap'].max():.2g}%",
            "allowed": f"{100 * allowed:g}%",
        }
        for (allowed, method), rows in agreement.groupby(["allowed", "method"])
    ]


def _authors_error(comparison: pd.DataFrame) -> dict[str, Any]:
    """Show the error in their posterior mean, under a known prior and in the printed intervals."""
    prior, z = Prior(Dictionary.normals([0, 2], 0.05), np.array([0.5, 0.5])), 2.221
    rows = comparison.dropna(subset="authors_version_lower").to_dict("records")
    return {
        "right": evaluate(prior, "posterior-mean", z),
        "theirs": evaluate(prior, AUTHORS_POSTERIOR_MEAN, z),
        "intervals": [
            {
                "method": row["method"],
                "cells": [
                    in_brackets(row[f"{whose}lower"], row[f"{whose}upper"], row["estimand"])
                    for whose in ("", "authors_version_", "ours_")
                ],
            }
            for row in rows
        ],
    }


if __name__ == "__main__":
    run(main)
