"""Entry point: results on standard output, notes on standard error, and never a traceback."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence

from selective_eb.errors import ClassRejected, InputError, SolverError
from selective_eb.notes import ignore_warnings
from selective_eb_tools.cli.console import (
    ALL_REJECTED,
    BAD_INPUT,
    FAILED,
    INTERRUPTED,
    tell,
    use_utf8,
)
from selective_eb_tools.output.stopping import stoppable

EXAMPLES = """Selective EB learns from published results that were filtered by significance.

How far can I trust this result, or a whole abstract?
  selective-eb interpret "HR 0.70 (95% CI 0.52 to 0.96)" --corpus trials

What does my table of results, or my PubMed search, say about its literature?
  selective-eb report results.csv --study doi -o my-report

How large is the true effect behind each row of my table?
  selective-eb shrink results.csv -o shrunken.csv

How often would significant results in economics replicate?
  selective-eb interval economics --estimand err

Have significant results in clinical trials become stronger over the years?
  selective-eb compare trials --trend year

To work in your browser instead: selective-eb app
For all commands and flags: selective-eb --help, or selective-eb report --help"""


def _dispatch(argv: Sequence[str]) -> int:
    """Run a command. The imports wait until here, so that `run` can limit BLAS threads first."""
    from selective_eb_tools.cli import (
        compare,
        extract,
        interpret,
        interval,
        options,
        report,
        shrink,
    )

    args = options.parse(argv)
    if args.command == "app":
        from selective_eb_tools.app.launch import launch

        return launch(args.port, open_browser=not args.no_browser)
    commands = {"extract": extract, "interpret": interpret, "interval": interval, "report": report}
    commands |= {"compare": compare, "shrink": shrink}
    return int(commands[args.command].main(args))


def main(argv: Sequence[str]) -> int:
    """Run the command line on these arguments, and turn errors into messages and an exit status."""
    if not argv:
        print(EXAMPLES)
        return 0
    try:
        with warnings.catch_warnings():
            ignore_warnings()
            return _dispatch(argv)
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
    """Run the command line as a program."""
    # The matrices are small, so more threads only add start-up time.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # by default, imports and figures spend a tenth of their time in it
    use_utf8()
    with stoppable():
        status = main(sys.argv[1:])
    gc.freeze()  # spares Python a last search for garbage
    sys.exit(status)
