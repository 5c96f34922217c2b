"""Download one original file and verify its checksum."""

from pathlib import Path
from typing import Any

from pipeline.job import run, tell
from selective_eb.corpora.download import download
from selective_eb.corpora.sources import Source


def main(job: Any) -> None:
    source = Source(**job.params.source)
    remedies = (
        f"Either place the file at data/raw/{source.file}, "
        "or run on synthetic data with --config data=standin."
    )
    download(source, Path(job.output[0]), remedies, tell)


if __name__ == "__main__":
    run(main)
