"""A report that is stopped ends without a traceback, and leaves no process or file."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from selective_eb.errors import SolverError
from selective_eb_tools.output.files import staging_in
from selective_eb_tools.report.processes import process_pool

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")

# Runs the command, and signals its whole group as a terminal would, right after a chosen step.
DRIVER = """
import importlib, os, signal, sys, threading
from selective_eb_tools.main import run
module, step, number, threads = (sys.argv.pop(1) for _ in range(4))
module = importlib.import_module(f"selective_eb_tools.report.{module}")
original = getattr(module, step)
def then_signal(*arguments):
    result = original(*arguments)
    os.killpg(0, int(number))
    return result
setattr(module, step, then_signal)
threading.active_count = lambda: int(threads)
signal.signal(int(number), signal.SIG_DFL)  # a test run in the background may ignore it
run()
"""


@posix_only
@pytest.mark.parametrize(
    ("module", "step", "name", "threads"),
    [
        pytest.param("processes", "_Worker", "SIGINT", 2, id="while spawned workers start"),
        pytest.param("folder", "save", "SIGHUP", 1, id="while forked workers compute"),
    ],
)
def test_a_signal_ends_everything(module, step, name, threads, tmp_path):
    z = np.random.default_rng(0).normal(0, 3, 20_000)  # more than a pipe holds
    np.savetxt(tmp_path / "z.csv", z, header="z", comments="")
    number = getattr(signal, name)
    command = [sys.executable, "-c", DRIVER, module, step, str(number), str(threads)]
    command += ["report", "z.csv", "--prior", "normal-scale", "--jobs", "2", "-o", "new/report"]
    # This returns only when every process that shares the two streams has ended.
    ended = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        start_new_session=True,
        capture_output=True,
        encoding="utf-8",
    )
    assert ended.returncode == 128 + number
    assert not any(word in ended.stderr for word in ("Traceback", "error", "leaked"))
    assert [path.name for path in tmp_path.iterdir()] == ["z.csv"]


def test_a_workers_error_or_death_reaches_the_caller():
    with process_pool(7, size=1) as submit:
        assert submit(divmod, 2)() == (3, 1)
        with pytest.raises(ZeroDivisionError):
            submit(divmod, 0)()
        with pytest.raises(SolverError, match="ended early"):
            submit(os._exit)()


@posix_only
def test_files_are_staged_in_a_folder_with_ordinary_permissions(tmp_path):
    """Windows gives a file the permissions of the folder in which it was made."""
    with staging_in(tmp_path / "report") as staging:
        assert staging.stat().st_mode == (tmp_path / "report").stat().st_mode
