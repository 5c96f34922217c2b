"""The corpora that the command line knows by name. Real ones are downloaded once and cached."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from selective_eb.corpora.download import download
from selective_eb.corpora.extract import extract, load_original
from selective_eb.corpora.sources import SOURCES, git_sha1
from selective_eb.corpora.standins import LITERATURES
from selective_eb.model.sample import Scores
from selective_eb.output.files import atomic
from selective_eb.reading.account import Corpus

NAMES = (*SOURCES, "standin")


def named_corpus(name: str, seed: int, medline_draw: str, tell: Callable[[str], None]) -> Corpus:
    if name == "standin":
        literature = LITERATURES["medline"]
        z = literature.published_z(literature.studies, np.random.default_rng(seed))
        label = "the synthetic stand-in for MEDLINE"
        return Corpus(
            source=label, scores=Scores.exact(z), rows_read=len(z), unusable={}, synthetic=True
        )

    source = SOURCES[name]
    cache = Path(os.environ.get("SELECTIVE_EB_CACHE") or user_cache_path("selective-eb"))
    original = cache / source.file
    if not original.exists():
        tell(f"{source.file} is not yet in {cache}.")
        remedies = f"Place the file at {original}, or use --corpus standin (synthetic data)."
        download(source, original, remedies, tell)
    checksum = git_sha1(original.read_bytes())
    replayed = name == "medline" and medline_draw == "authors"
    if replayed and seed:
        tell("--seed does not move the authors' sample. For a draw of ours: --medline-draw seeded.")
    extracted = cache / f"{name}-{checksum[:12]}-{'authors' if replayed else seed}.npy"
    if not extracted.exists():
        tell(f"Extracting z-scores from {original}. This happens once.")
        rows = extract(name, load_original(name, original), None if replayed else seed).rows
        with atomic(extracted) as partial:
            np.save(partial, rows["z"].to_numpy())
    z = np.load(extracted)
    pinned = checksum == source.git_sha1
    return Corpus(
        source=f"{name} ({source.credit})"
        if pinned
        else f"{original} (not the pinned {name} file)",
        scores=Scores.exact(z),
        rows_read=len(z),
        unusable={},
    )
