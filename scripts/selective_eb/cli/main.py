"""Entry point: results on standard output, notes on standard error, and never a traceback."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from selective_eb.errors import ClassRejected, InputError, SolverError

FAILED, BAD_INPUT, ALL_REJECTED, INTERRUPTED = 1, 2, 3, 130

EXAMPLES = """Selective EB learns from published results that were filtered by significance.

How far can I trust this result, or a whole abstract?
  selective-eb interpret "HR 0.70 (95% CI 0.52 to 0.96)" --corpus medline

What does my table of results, or my PubMed search, say about its literature?
  selective-eb report results.csv --study doi -o my-report

How often would significant results in economics replicate?
  selective-eb interval economics --estimand err

For all commands and flags: selective-eb --help, or selective-eb report --help"""


def tell(message: object) -> None:
    print(message, file=sys.stderr, flush=True)


def main(argv: Sequence[str]) -> int:
    if not argv:
        print(EXAMPLES)
        return 0
    try:
        from selective_eb.cli.options import parse

        args = parse(argv)
        args.words = list(argv)
        return int(import_module(f"selective_eb.cli.{args.command}").main(args))
    except ClassRejected as finding:
        tell(finding)
        return ALL_REJECTED
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except OSError as error:
        tell(f"error: {error}. Check the path, its permissions and the free space.")
        return BAD_INPUT
    except SolverError as error:
        tell(f"error: {error}")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("SELECTIVE_EB_DEBUG"):
            raise
        tell(f"error: a fault in selective-eb, {error!r}. SELECTIVE_EB_DEBUG=1 shows where.")
        return FAILED


def run() -> None:
    # The matrices are small, so more threads only add start-up time.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # for consoles without Greek letters
    sys.exit(main(sys.argv[1:]))
