"""The wheel is whole: it works away from the checkout, and without Snakemake or cvxpy."""

import re
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata
from urllib.request import ProxyHandler, build_opener

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from app_user import running_app
from support import ROOT

PACKAGES = ["selective_eb", "selective_eb_reader", "selective_eb_tools"]
# A module set to None cannot be imported.
LAUNCHER = """
import sys
sys.path.insert(0, sys.argv.pop(1))
sys.modules.update(snakemake=None, pipeline=None, cvxpy=None, yaml=None)
import selective_eb_tools.main as cli
assert cli.__file__.startswith(sys.path[0])
cli.run()
"""


def pins(*files):
    text = "\n".join((ROOT / "envs" / file).read_text() for file in files)
    return {
        canonicalize_name(name): version
        for name, version in re.findall(r"^(\S+)==(\S+)", text, re.M)
    }


def with_dependencies(names):
    """The installed packages that these need, directly or not."""
    found, pending = set(), [Requirement(name) for name in names]
    while pending:
        requirement = pending.pop()
        for extra in ["", *requirement.extras]:
            if (key := (canonicalize_name(requirement.name), extra)) not in found:
                found.add(key)
                needs = map(Requirement, metadata.requires(requirement.name) or [])
                pending += [r for r in needs if not r.marker or r.marker.evaluate({"extra": extra})]
    return {name for name, _ in found}


def test_indirect_dependencies_are_pinned_too():
    direct = pins("requirements.txt", *(f"requirements-{x}.txt" for x in ("app", "docs", "dev")))
    assert with_dependencies(direct) - direct.keys() - pins("constraints.txt").keys() == set()


def test_the_conda_file_stands_alone_and_has_the_same_pins():
    listed = yaml.safe_load((ROOT / "envs/conda.yaml").read_text())["dependencies"][-1]["pip"]
    conda = {canonicalize_name(pin.split("==")[0]): pin.split("==")[1] for pin in listed}
    assert conda.items() <= pins("requirements.txt", "constraints.txt").items()
    assert with_dependencies(pins("requirements.txt")) <= conda.keys()


def test_the_wheel_runs_the_commands_and_the_app(z_file, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "scripts", source / "scripts", ignore=shutil.ignore_patterns("*.egg-*"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    assert sorted(path.name for path in site.iterdir() if "dist-info" not in path.name) == PACKAGES

    def run(*words):
        command = [sys.executable, "-c", LAUNCHER, site, *words, "--prior", "normal-scale"]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    assert "edr" in run("interval", z_file, "--estimand", "edr")
    assert "another team" in run("interpret", "z = 2.5", "--corpus", z_file)
    run("report", z_file, "-o", "out")
    assert "eight figures" in (tmp_path / "out/index.html").read_text()
    with running_app([sys.executable, "-c", LAUNCHER, site], cwd=tmp_path) as (address, _):
        page = build_opener(ProxyHandler({})).open(address).read().decode()
    assert all(
        part in page for part in ("Give your results", "fitReport", ".offers", ".conclusion")
    )
