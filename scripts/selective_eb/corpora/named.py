"""The corpora that the command line knows by name. Real ones are downloaded once and cached."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from selective_eb.corpora.extract import extract, load_original
from selective_eb.corpora.fields import FIELDS
from selective_eb.corpora.sources import SOURCES, Source, git_sha1
from selective_eb.corpora.standins import LITERATURES
from selective_eb.errors import InputError, require_seed
from selective_eb.model.sample import Scores
from selective_eb.output.files import atomic
from selective_eb.reading.account import Corpus
from selective_eb.reading.options import flag

ABOUT = {
    "medline": (
        "This is a sample of the ratios with 95% intervals in MEDLINE's abstracts, 2000–2018."
    ),
    "cochrane": (
        "This is a sample of the first efficacy outcomes of randomized trials in Cochrane reviews."
    ),
    **{name: field.about for name, field in FIELDS.items()},
    "standin": "This is a sample of SYNTHETIC results, drawn offline from a fit to MEDLINE.",
}


def choices() -> str:
    lines = (
        f"  {name:<14} {about.removeprefix('This is a sample of ')}"
        for name, about in ABOUT.items()
    )
    return "\n".join(lines)


def named_corpus(
    name: str, given: Mapping[str, Any], medline_draw: str, tell: Callable[[str], None]
) -> Corpus:
    """`given` holds the reader's options that the user has set."""
    allowed = {"seed", *["per_study"] * (name != "standin"), *["by", "rounding"] * (name in FIELDS)}
    if others := sorted(set(given) - allowed):
        raise InputError(
            f"{flag(others[0])} describes a file, and {name} is built in. Leave it out."
        )
    require_seed(seed := given.get("seed", 0))
    if name == "standin":
        literature = LITERATURES["medline"]
        z = literature.published_z(literature.studies, np.random.default_rng(seed))
        scores = replace(Scores.exact(z), synthetic=True)
        return _of_scores(scores, "the synthetic stand-in for MEDLINE", "")

    source = FIELDS[name].source if name in FIELDS else SOURCES[name]
    original = _cached(source, tell)
    checksum = git_sha1(original.read_bytes())
    licence = f"; licence: {FIELDS[name].licence}" if name in FIELDS else ""
    label = f"{name} ({source.credit}{licence})"
    if checksum != source.git_sha1:
        label = f"{original} (not the pinned {name} file)"
        tell(f"Warning: {original} is not the pinned file. Delete it to download that one.")
    if name in FIELDS:
        return replace(FIELDS[name].read(original, **given), source=label)

    per_study = given.get("per_study", "one")
    draw = per_study == "one"
    replayed = name == "medline" and medline_draw == "authors" and draw
    if replayed and seed:
        tell("--seed does not move the authors' sample. For a draw of ours: --medline-draw seeded.")
    which = "authors" if replayed else seed if draw else "rows"
    extracted = original.with_name(f"{name}-{checksum[:12]}-{which}.npy")
    if not extracted.exists():
        tell(f"Extracting z-scores from {original}. This happens once.")
        rows = extract(name, load_original(name, original), None if replayed else seed, draw).rows
        with atomic(extracted) as partial:
            np.save(partial, rows["z" if draw else ["z", "study"]].to_numpy())
    if draw:
        return _of_scores(replace(Scores.exact(np.load(extracted)), drawn=True), label, ABOUT[name])
    z, study = np.load(extracted).T
    return _of_scores(Scores.exact(z, study.astype(int), per_study), label, ABOUT[name])


def _cached(source: Source, tell: Callable[[str], None]) -> Path:
    cache = Path(os.environ.get("SELECTIVE_EB_CACHE") or user_cache_path("selective-eb"))
    if not (original := cache / source.file).exists():
        from selective_eb.corpora.download import download

        tell(f"{source.file} is not yet in {cache}.")
        remedies = f"Place the file at {original}, or use the corpus standin (synthetic data)."
        download(source.changed(), original, remedies, tell)
    return original


def _of_scores(scores: Scores, label: str, about: str) -> Corpus:
    return Corpus(
        source=label,
        scores=scores,
        rows_read=scores.n,
        unusable={},
        synthetic=scores.synthetic,
        about=about,
        from_abstracts=about == ABOUT["medline"],
    )
