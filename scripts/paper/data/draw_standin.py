"""Draw a synthetic table in the columns of an original."""

from typing import Any

from pipeline.job import run
from selective_eb_tools.corpora.standins import draw
from selective_eb_tools.output.files import atomic


def main(job: Any) -> None:
    with atomic(job.output[0]) as partial:
        draw(job.wildcards.corpus, job.params.seed).to_csv(
            partial, index=False, float_format="%.9g"
        )


if __name__ == "__main__":
    run(main)
