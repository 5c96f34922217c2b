import re
import shutil
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

import selective_eb as seb
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.scores import Scores

ROOT = Path(__file__).parents[1]


def draw_z(prior, size, seed):
    rng = np.random.default_rng(seed)
    return prior.draw(size, rng) + rng.normal(size=size)


def ends(interval):
    return interval.lower, interval.upper


def read_as_advised(source):
    """With no flags, or with the first that are offered. Also whether it had to ask."""
    try:
        return seb.read(source), False
    except seb.InputError as question:
        keywords = re.search(r"\n  `(.*?)`", str(question))[1]  # as a user would paste them
        return seb.read(source, **eval(f"dict({keywords})")), True


def values(corpus):
    assert corpus.scores.is_exact
    return np.repeat(corpus.scores.lower, corpus.scores.count).tolist()


def of_p(p):
    return stats.norm.isf(np.asarray(p) / 2)


def snakemake_command(folder, *words, **config):
    (folder / "test.yaml").write_text(yaml.safe_dump(config or {"seed": 2026}))
    start = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-d", folder]
    runs_no_job = {"--unlock", "--report", "--rulegraph"} & set(words)  # users give no cores then
    cores = [] if runs_no_job else ["--cores", "2", "--max-jobs-per-timespan", "100/2s"]
    return [*start, "--configfile", folder / "test.yaml", *cores, *words]


def snakemake(folder, *words, fails=False, **config):
    done = subprocess.run(
        snakemake_command(folder, *words, **config), capture_output=True, text=True, cwd=folder
    )
    said = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, said
    assert "Traceback" not in said, said
    return said


@contextmanager
def serving(*replies, tls=None):
    """A loopback server. Each reply is (status, body, declared length); the last one repeats.

    A length of False declares none. Further headers may follow, as a dictionary.
    """
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body, length, *more = replies[min(len(requests), len(replies) - 1)]
            requests.append(self.path)
            self.send_response(status)
            if length is not False:
                self.send_header("Content-Length", str(length or len(body)))
            for header in more[0].items() if more else ():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}/file", requests
        server.shutdown()


@contextmanager
def serving_folder(folder):
    """A loopback server for the files of a folder."""

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def require_programs(*names):
    for name in names:
        if not shutil.which(name):
            pytest.skip(f"this needs the program {name}, which CONTRIBUTING.md says how to install")


def rscript(*words, packages=(), cwd=None):
    """Runs R, or skips the test if R or one of the packages is missing."""
    require_programs("Rscript")
    for package in packages:
        if subprocess.run(["Rscript", "-e", f"library({package})"], capture_output=True).returncode:
            pytest.skip(f"this needs the R package {package}")
    subprocess.run(["Rscript", *map(str, words)], check=True, cwd=cwd)


def pdf_text(path):
    require_programs("pdftotext")
    return " ".join(subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8").split())


@cache
def _deaf_socket():
    """Bound for good, so that no other test's server can take its port."""
    deaf = socket.socket()
    deaf.bind(("127.0.0.1", 0))
    return deaf


def closed_url():
    return f"http://127.0.0.1:{_deaf_socket().getsockname()[1]}/file"


def problem(z, prior="normal-scale", **assumed):
    return Problem(Scores.exact(z), prior, Assumptions(**assumed))


def write_medline_rdata(path, complete):
    """With the original's three objects and its column types."""
    import rdata

    complete = complete.reset_index(drop=True).astype({"journal": object, "source": "category"})
    complete["source"] = complete["source"].cat.rename_categories(
        complete["source"].cat.categories.astype(object)
    )
    others = {name: pd.DataFrame({"n": [1.0, 2.0]}) for name in ("first", "last")}
    rdata.write_rda(path, others | {"complete": complete})
