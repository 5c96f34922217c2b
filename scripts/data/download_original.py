"""Download one original file and verify its checksum."""

from pathlib import Path
from typing import Any

from pipeline.job import run, tell
from pipeline.plan import Plan
from selective_eb.corpora.download import download
from selective_eb.corpora.sources import SOURCES


def main(job: Any) -> None:
    source = Plan(job.config).downloads[job.params.name]
    is_papers = source.file in [original.file for original in SOURCES.values()]
    other = (
        "run on synthetic data with --config data=standin"
        if is_papers
        else "see `sources` in config.yaml"
    )
    remedies = f"Either place the file at data/raw/{source.file}, or {other}."
    download(source, Path(job.output[0]), remedies, tell)


if __name__ == "__main__":
    run(main)
