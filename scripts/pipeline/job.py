"""Running a script's `main` as a Snakemake job."""

import logging
import sys
import time
from collections.abc import Callable
from typing import Any

from selective_eb.errors import SelectiveEBError
from selective_eb.notes import ignore_warnings

log = logging.getLogger("selective_eb")


def tell(message: str) -> None:
    """Write a message to the screen as well as the log."""
    log.info("%s", message)
    print(message, file=sys.stderr, flush=True)


def run(main: Callable[[Any], None]) -> None:
    """Call `main` with the job. A failure gets one line on screen, and its detail in the log."""
    job = sys.modules["__main__"].snakemake  # where Snakemake leaves it for a script
    log.addHandler(logging.FileHandler(job.log[0], mode="w", encoding="utf-8"))
    log.setLevel(logging.INFO)
    log.propagate = False
    ignore_warnings()
    start = time.perf_counter()
    try:
        main(job)
    except KeyboardInterrupt:
        sys.exit(130)
    except SelectiveEBError as error:
        log.error("%s", error)
        sys.exit(f"error: {error}")
    except Exception as error:
        log.exception("Unexpected failure")
        sys.exit(f"error: {error!r}. The detail is in {job.log[0]}.")
    log.info("Worked for %.3f s.", time.perf_counter() - start)
