"""Completing and checking the config before any work starts.

Some checks need the library, which Snakemake's own environment may lack under conda. Each job then
makes them when it starts.
"""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import Any

import jsonschema
import yaml
from snakemake.utils import update_config

from pipeline.analyses import corpus_of
from selective_eb.errors import InputError
from selective_eb.methods.registry import METHODS, require_method

_ROOT = Path(__file__).parents[2]
_SCHEMA = "workflow/schemas/config.schema.yaml"


def _load(name: str) -> dict[str, Any]:
    return dict(yaml.safe_load((_ROOT / name).read_text(encoding="utf-8")))


def with_defaults(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings of config.yaml, with the changes that this config makes."""
    merged = _load("config.yaml")
    update_config(merged, config)
    return merged


def has_library() -> bool:
    """Return whether the library's own dependencies are installed beside Snakemake."""
    try:
        import_module("selective_eb.analysis")
    except ImportError:
        return False
    return True


def validate(config: Mapping[str, Any], jobs_run_here: bool) -> None:
    """Stop with a list of all problems unless the config is valid.

    `jobs_run_here` says that the jobs will use the packages of this Python, and that it has them.
    """
    rules = _load(_SCHEMA)
    if config.get("corpora"):
        keys = rules["properties"]["corpora"]["additionalProperties"]["properties"]
        keys |= {"method": {"enum": list(METHODS)}} | _reader_keys()
    validator = jsonschema.Draft202012Validator(rules)
    problems = [_explained(error) for error in validator.iter_errors(config)]
    if not problems:
        problems += _conflicts(config)
        if jobs_run_here:
            problems += _refusals_of_the_library(config)
    if problems:
        listed = "\n".join(f"  {problem}" for problem in problems)
        raise SystemExit(f"Correct the config (docs/reference.md lists the keys):\n{listed}")


def solver_problem(solver: str) -> str | None:
    """Say why a solver cannot run here, if it cannot."""
    from selective_eb.solvers.choice import get_backend

    try:
        get_backend(solver, conic=True)
    except InputError as error:
        return str(error)
    return None


def _reader_keys() -> dict[str, Any]:
    """Derive the schema of the reader's options from their declarations."""
    from selective_eb_reader.options import Options  # the paper's rules do not need the reader

    options = [option for option in fields(Options) if option.name != "seed"]
    return {option.name: _schema(option.metadata["flag"]) for option in options}


def _schema(flag: Mapping[str, Any]) -> dict[str, Any]:
    if "choices" in flag:
        return {"enum": list(flag["choices"])}
    if flag.get("action") == "append":
        return {"type": ["string", "array"], "items": {"type": "string"}}
    if "action" in flag:
        return {"type": "boolean"}
    return {"type": ["string", "number"] if "COL" in flag["metavar"] else "string"}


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
    """Yield the problems that a schema cannot express."""
    for name, corpus in config["corpora"].items():
        if not Path(corpus["file"]).is_file():
            yield f"corpora.{name}.file: there is no file {corpus['file']!r} in {Path.cwd()}"
    for name, analysis in config["analyses"].items():
        if "year" in analysis and corpus_of(name) != "medline":
            yield f"analyses.{name}.year: only MEDLINE has years"
    example = config["tables"]["example"]
    if example["lower"] >= example["upper"]:
        yield "tables.example: lower must be below upper"


def _refusals_of_the_library(config: Mapping[str, Any]) -> Iterator[str]:
    from selective_eb.settings import assumptions_from

    if problem := solver_problem(config["solver"]):
        yield f"solver: {problem}"
    for name, corpus in config["corpora"].items():
        try:
            method = corpus.get("method", config["curves"]["method"])
            require_method(method, assumptions_from(corpus))
        except InputError as error:
            yield f"corpora.{name}: {error}"
