"""Where the data are: pinned addresses and checksums."""

import hashlib
import os
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote


@dataclass(frozen=True)
class PinnedFile:
    """A file to download, with its checksum and its credit."""

    file: str
    url: str
    git_sha1: str
    credit: str
    mirrors: tuple[str, ...] = ()  # tried in turn if `url` fails

    def changed(self, **settings: Any) -> "PinnedFile":
        """Apply the user's settings. An address of their own also drops our mirrors."""
        if "url" not in settings and (folder := os.environ.get("SELECTIVE_EB_MIRROR")):
            settings["url"] = f"{folder.rstrip('/')}/{quote(self.file)}"
        mirrors = settings.pop("mirrors", () if "url" in settings else self.mirrors)
        return replace(self, mirrors=tuple(mirrors), **settings)


def git_sha1(content: bytes) -> str:
    """Compute what `git hash-object` prints, the only checksum known for the originals."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()


def github(repository: str, commit: str, path: str) -> str:
    """Return the address of a file at a commit."""
    return f"https://raw.githubusercontent.com/{repository}/{commit}/{quote(path)}"


FILTRATION = "droodman/Model-filtration", "a05eae861509c98fc75e1a8f9c1e1106a3bb6f04"

SOURCES = {
    "medline": PinnedFile(
        "Georgescu.Wren.RData",
        github(
            "agbarnett/intervals",
            "98307fb66abe7695a1d9d3267c7e6c29f1da96df",
            "data/Georgescu.Wren.RData",
        ),
        "74b09e502175f80937a9c1de73aab3215fd8aca1",
        "Georgescu and Wren (2018); Barnett and Wren (2019)",
        (
            github(
                "huNterrchen/selective-eb-confidence-intervals-paper",
                "3a07af9323cf9d405189aafd160698c2b2946f89",
                "Archive/data/Georgescu.Wren.RData",
            ),
            github(*FILTRATION, "data/Georgescu and Wren 2018/Georgescu.Wren.RData"),
        ),
    ),
    "cochrane": PinnedFile(
        "CochraneEffects.csv",
        github(*FILTRATION, "data/van Zwet, Schwab, and Senn 2021/CochraneEffects.csv"),
        "bc740209afafa72cd165700c929a8a02e91e769f",
        "van Zwet, Schwab and Senn (2021)",
        ("https://osf.io/xq4b2/?action=download",),  # not pinned, so taken only if it matches
    ),
}
