"""List the worlds and sample sizes of the coverage map."""

from typing import Any

from pipeline.extensions.worlds import WORLDS
from pipeline.job import run
from selective_eb.errors import InputError
from selective_eb_tools.output.files import write_text


def main(job: Any) -> None:
    names = job.params.worlds or WORLDS
    if unknown := [name for name in names if name not in WORLDS]:
        raise InputError(
            f"coverage_map.worlds: there is no {unknown[0]!r}, only {', '.join(WORLDS)}."
        )
    cells = [f"{name}/{n}\n" for name in names for n in WORLDS[name].sizes]
    write_text(job.output[0], "".join(cells))


if __name__ == "__main__":
    run(main)
