"""Leave one marker, whose name says which of MEDLINE's draws the scores come from."""

from pathlib import Path
from typing import Any

from pipeline.job import run


def main(job: Any) -> None:
    marker = Path(job.output[0])
    for other in marker.parent.glob("medline.*.draw"):
        other.unlink()
    marker.touch()


if __name__ == "__main__":
    run(main)
