"""Prints the requirements of `make test-floors`: pyproject.toml's floors, and the test tools."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [needs for name, needs in project["optional-dependencies"].items() if name != "mosek"]
for requirement in sum(extras, project["dependencies"]):
    print(requirement.replace(">=", "=="))
for pins in sorted(ROOT.glob("envs/*.txt")):
    for pin in pins.read_text(encoding="utf-8").splitlines():
        if pin.startswith(("pytest", "hypothesis", "openpyxl", "PyYAML")):
            print(pin)
