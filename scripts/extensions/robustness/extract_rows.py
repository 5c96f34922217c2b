"""All of MEDLINE's rows that pass the paper's filters, with none drawn."""

from pathlib import Path
from typing import Any

import numpy as np

from pipeline.job import log, run
from selective_eb_tools.corpora.extract import extract, load_original
from selective_eb_tools.output.files import atomic


def main(job: Any) -> None:
    found = extract("medline", load_original("medline", Path(job.input[0])), None, draw=False)
    log.info("Rows left after each filter: %s", found.left)
    with atomic(job.output[0]) as partial:
        np.savez(partial, **found.rows, synthetic=job.wildcards.paper_data == "standin")


if __name__ == "__main__":
    run(main)
