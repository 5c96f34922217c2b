"""Checking the config before any work starts."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from selective_eb.errors import InputError
from selective_eb.methods.solvers import get_solver


def validate(config: Mapping[str, Any], schema: Path) -> None:
    validator = jsonschema.Draft202012Validator(yaml.safe_load(schema.read_text()))
    problems = [_explained(error) for error in validator.iter_errors(config)]
    if problems := problems or list(_conflicts(config)):
        listed = "\n".join(f"  {problem}" for problem in problems)
        raise SystemExit(f"Correct the config (docs/reference.md lists the keys):\n{listed}")


def _explained(error: Any) -> str:
    place = ".".join(map(str, error.absolute_path)) or "top level"
    if error.validator != "additionalProperties":
        return f"{place}: {error.message}"
    known = list(error.schema["properties"])
    unknown = [str(key) for key in error.instance if key not in known]
    close = get_close_matches(unknown[0], known, n=1)
    hint = f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(known)}."
    return f"{place}: unknown key {', '.join(unknown)}. {hint}"


def _conflicts(config: Mapping[str, Any]) -> Iterator[str]:
    """What a schema cannot see."""
    try:
        get_solver(config["solver"], conic=True)
    except InputError as error:
        yield f"solver: {error}"
    for name, corpus in config["corpora"].items():
        if not Path(corpus["file"]).is_file():
            yield f"corpora.{name}.file: there is no file {corpus['file']!r} in {Path.cwd()}"
        if (
            corpus.get("selection_ratio", 1) > 1
            and corpus.get("method", config["curves"]["method"]) != "floc"
        ):
            yield f"corpora.{name}.selection_ratio: only the method floc can allow for it"
    for name, analysis in config["analyses"].items():
        if "year" in analysis and not name.startswith("medline"):
            yield f"analyses.{name}.year: only MEDLINE has years"
    example = config["tables"]["example"]
    if example["lower"] >= example["upper"]:
        yield "tables.example: lower must be below upper"
