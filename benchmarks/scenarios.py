"""The coverage study's scenarios, as config.yaml sets them."""

import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "scripts"))  # the pipeline is not part of the installed library

from pipeline.plan import Plan  # noqa: E402
from pipeline.simulation import Scenario  # noqa: E402

PLAN = Plan(yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8")))
SCENARIOS = {settings["name"]: Scenario(**settings) for settings in PLAN.scenarios()}

__all__ = ["PLAN", "SCENARIOS", "Scenario"]
