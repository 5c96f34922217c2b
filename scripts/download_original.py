"""Download one original file and verify its checksum."""

from pathlib import Path
from typing import Any

from pipeline.job import log, run
from selective_eb.corpora.download import Source, download


def main(job: Any) -> None:
    source = Source(**job.params.source)
    remedies = (
        f"Either place the file at data/raw/{source.file}, "
        "or run on synthetic data with --config data=standin."
    )
    download(source, Path(job.output[0]), remedies)
    log.info("Downloaded %s, git SHA-1 %s.", source.url, source.git_sha1)


if __name__ == "__main__":
    run(main)
