"""Prints what the library's own tests need, which is less than the pipeline does.

The library's dependencies are at pyproject.toml's floors or, with --pinned, at the tested pins.
"""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [project["optional-dependencies"][name] for name in ("formats", "clarabel")]
library = sum(extras, project["dependencies"])
wanted = {"pytest", "pytest-xdist", "hypothesis", "openpyxl", "pyyaml"}
if "--pinned" in sys.argv:
    wanted |= {re.split("[<>]", requirement)[0] for requirement in library}
else:
    print("\n".join(requirement.replace(">=", "==") for requirement in library))
for pins in sorted(ROOT.glob("envs/requirements*.txt")):
    for pin in pins.read_text(encoding="utf-8").splitlines():
        if pin.partition("==")[0].lower() in wanted:
            print(pin)
