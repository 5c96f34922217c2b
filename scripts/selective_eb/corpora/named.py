"""The corpora that the command line knows by name. Real ones are downloaded once and cached."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from selective_eb.corpora.download import SOURCES, download, git_sha1
from selective_eb.corpora.extract import extract, load_original
from selective_eb.corpora.standins import LITERATURES
from selective_eb.model.sample import Scores
from selective_eb.output.files import atomic
from selective_eb.reading.account import Corpus

NAMES = (*SOURCES, "standin")


def named_corpus(name: str, seed: int, tell: Callable[[str], None]) -> Corpus:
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
        tell(f"Downloading {source.file} to {cache}. This happens once.")
        remedies = f"Place the file at {original}, or use --corpus standin (synthetic data)."
        download(source, original, remedies)
    checksum = git_sha1(original.read_bytes())
    extracted = cache / f"{name}-{checksum[:12]}-{seed}.npy"
    if not extracted.exists():
        tell(f"Extracting z-scores from {original}. This happens once.")
        rows = extract(name, load_original(name, original), seed).rows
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
