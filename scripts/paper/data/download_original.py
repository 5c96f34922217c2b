"""Download one original file and verify its checksum."""

from pathlib import Path
from typing import Any

from pipeline.downloads import downloads
from pipeline.job import run, tell
from selective_eb_tools.corpora.download import download
from selective_eb_tools.corpora.sources import SOURCES


def main(job: Any) -> None:
    source = downloads(job.config["sources"])[job.params.name]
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
