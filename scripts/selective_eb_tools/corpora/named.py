"""The corpora that are known by name. Real ones are downloaded once and cached."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from selective_eb.errors import InputError
from selective_eb.model.scores import Scores
from selective_eb_reader.account import Corpus
from selective_eb_reader.corpus import read_source
from selective_eb_reader.files.formats import r_object
from selective_eb_reader.options import Options, keyword
from selective_eb_reader.rows import Source, errors_naming
from selective_eb_tools.corpora.extract import extract, load_original
from selective_eb_tools.corpora.fields import READABLE
from selective_eb_tools.corpora.sources import SOURCES, PinnedFile, git_sha1
from selective_eb_tools.corpora.standins import LITERATURES
from selective_eb_tools.output.files import atomic

SAMPLE_OF = {
    **{name: field.sample_of for name, field in READABLE.items()},
    "medline": "the ratios with 95% intervals in MEDLINE's abstracts, 2000–2018.",
    "cochrane": "randomized trials in Cochrane reviews, in the paper's larger selection.",
    "standin": "SYNTHETIC results, drawn offline from a fit to MEDLINE.",
}
MEDLINE_DRAWS = ("authors", "seeded")


def about(name: str) -> str:
    """Say what a named corpus is a sample of."""
    return f"This is a sample of {SAMPLE_OF[name]}"


def choices() -> str:
    """List the named corpora, one on each line."""
    return "\n".join(f"  {name:<14} {sample_of}" for name, sample_of in SAMPLE_OF.items())


def cache_folder() -> Path:
    """Return the folder in which downloaded corpora are kept."""
    return Path(os.environ.get("SELECTIVE_EB_CACHE") or user_cache_path("selective-eb"))


def named_corpus(
    name: str, given: Mapping[str, Any], medline_draw: str, tell: Callable[[str], None]
) -> Corpus:
    """Load a named corpus, with the reader's options that the user has `given`."""
    _require_allowed(name, given)
    seed = given.get("seed", 0)
    if name == "standin":
        literature = LITERATURES["medline"]
        z = literature.published_z(literature.studies, np.random.default_rng(seed))
        scores = replace(Scores.exact(z), synthetic=True)
        return _as_corpus(scores, "the synthetic stand-in for MEDLINE")

    source = READABLE[name].source if name in READABLE else SOURCES[name]
    path = cached(source, tell)
    checksum = git_sha1(path.read_bytes())
    licence = f"; licence: {READABLE[name].licence}" if name in READABLE else ""
    label = f"{name} ({source.credit}{licence})"
    if checksum != source.git_sha1:
        label = f"{path} (not the pinned {name} file)"
        tell(f"Warning: {path} is not the pinned file. Delete it to download that one.")
    if name in READABLE:
        return replace(read_field(name, path, **given), source=label)
    per_study = given.get("per_study", "one")
    replays_authors = name == "medline" and medline_draw == "authors" and per_study == "one"
    if replays_authors and seed:
        tell(
            "`seed=` does not move the authors' sample. For a draw of ours, add "
            '`medline_draw="seeded"`.'
        )
    scores = _paper_scores(name, path, checksum, per_study, None if replays_authors else seed, tell)
    return replace(_as_corpus(scores, label), about=about(name), from_abstracts=name == "medline")


def _require_allowed(name: str, given: Mapping[str, Any]) -> None:
    allowed = {"seed"} if name == "standin" else {"seed", "per_study"}
    if name in READABLE:
        allowed |= {"by", "trend", "where", "rounding"}
    if others := sorted(set(given) - allowed):
        why = "describes a file"
        if others[0] in ("by", "trend", "where"):
            why = f"needs a file's columns, or one of {', '.join(READABLE)}"
        raise InputError(f"{keyword(others[0])} {why}, and {name} is built in. Leave it out.")


def read_field(name: str, path: Path, **options: Any) -> Corpus:
    """Read the file of a named corpus. A study's rows are pooled unless the options differ."""
    return replace(read_source(*_field_table(name, path, options)), about=about(name))


def named_table(
    name: str, options: Mapping[str, Any], tell: Callable[[str], None]
) -> tuple[Source, Options]:
    """Return the table behind a named corpus, with the options that read it."""
    if name not in READABLE:
        raise InputError(
            f"The corpus {name} has no table of its own. Give a file, or one of "
            f"{', '.join(READABLE)}."
        )
    given = {option: value for option, value in options.items() if value}
    _require_allowed(name, given)
    return _field_table(name, cached(READABLE[name].source, tell), given)


def _field_table(name: str, path: Path, options: Mapping[str, Any]) -> tuple[Source, Options]:
    field = READABLE[name]
    chosen: dict[str, Any] = dict(field.columns)
    if "study" in chosen:
        chosen["per_study"] = "pooled"
    chosen |= options
    if field.only_rows is None:
        return path, Options(**chosen)
    table_name, column, value = field.only_rows
    with errors_naming(path):
        table = r_object(path, table_name)
    chosen.pop("per_study", None)  # each study has one row
    table = table[table[column] == value].assign(year=table["study.year"])
    table.attrs["source"] = name
    return table, Options(**chosen)


def cached(source: PinnedFile, tell: Callable[[str], None]) -> Path:
    """Return the path of a source in the cache, after downloading it if need be."""
    path = cache_folder() / source.file
    if not path.exists():
        from selective_eb_tools.corpora.download import download  # requests is slow to load

        tell(f"{source.file} is not yet in {path.parent}.")
        remedies = f"Place the file at {path}, or use the corpus standin (synthetic data)."
        download(source.changed(), path, remedies, tell)
    return path


def _paper_scores(
    name: str,
    path: Path,
    checksum: str,
    per_study: str,
    seed: int | None,
    tell: Callable[[str], None],
) -> Scores:
    """Apply the paper's filters to one of its files, and cache the result. See `extract`."""
    draw = per_study == "one"
    if not draw:
        variant = "rows"
    elif seed is None:
        variant = "authors"
    else:
        variant = str(seed)
    extracted = path.with_name(f"{name}-{checksum[:12]}-{variant}.npy")
    if not extracted.exists():
        tell(f"Extracting z-scores from {path}. This happens once.")
        rows = extract(name, load_original(name, path), seed, draw).rows
        with atomic(extracted) as partial:
            np.save(partial, rows["z" if draw else ["z", "study"]].to_numpy())
    if draw:
        return replace(Scores.exact(np.load(extracted)), one_per_study=True)
    z, study = np.load(extracted).T
    return Scores.exact(z, study.astype(int), per_study)


def _as_corpus(scores: Scores, source: str) -> Corpus:
    return Corpus(
        source=source, scores=scores, rows_read=scores.n, unusable={}, synthetic=scores.synthetic
    )
