"""Where tests find real data, which belong to others and are not in the repository.

Run this file, or `make test-data`, to download those that have a pinned address.
"""

import sys
from functools import cache
from pathlib import Path

import pytest

import selective_eb as seb
from pipeline.downloads import downloads
from selective_eb_tools.corpora.named import cache_folder, cached, read_field
from selective_eb_tools.corpora.sources import SOURCES

# Fixed on import, as some tests point the cache at an empty folder.
FOLDERS = [cache_folder(), Path(__file__).parents[2] / "shared" / "data"]
PINNED = {name: source for name, source in downloads({}).items() if name not in SOURCES}


def real_file(name):
    """The path of a real file or folder. Skips the test if there is none."""
    for folder in FOLDERS:
        if (folder / name).exists():
            return folder / name
    if name in [source.file for source in PINNED.values()]:
        pytest.skip(f"this needs the real file {name}: run `make test-data`")
    pytest.skip(
        f"this needs the real file {name}, which has no pinned address, in the corpus cache"
    )


@cache
def trials():
    return read_field("trials", real_file(PINNED["trials"].file)).scores


def economics(per_study):
    return seb.read(real_file(PINNED["economics"].file), study="title", per_study=per_study).scores


if __name__ == "__main__":
    try:
        for source in PINNED.values():
            print(cached(source, print))
    except seb.InputError as error:
        sys.exit(f"error: {error}")
