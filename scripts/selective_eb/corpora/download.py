"""Pinned copies of the original data, fetched whole and verified, or not at all."""

import hashlib
import http.client
import time
import urllib.error
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from selective_eb.errors import InputError
from selective_eb.output.files import atomic

_ATTEMPTS = 3
_TIMEOUT_SECONDS = 8


@dataclass(frozen=True)
class Source:
    file: str
    url: str
    git_sha1: str
    credit: str


SOURCES = {
    "medline": Source(
        "Georgescu.Wren.RData",
        "https://raw.githubusercontent.com/agbarnett/intervals/"
        "98307fb66abe7695a1d9d3267c7e6c29f1da96df/data/Georgescu.Wren.RData",
        "74b09e502175f80937a9c1de73aab3215fd8aca1",
        "Georgescu and Wren (2018); Barnett and Wren (2019)",
    ),
    "cochrane": Source(
        "CochraneEffects.csv",
        "https://raw.githubusercontent.com/droodman/Model-filtration/"
        "a05eae861509c98fc75e1a8f9c1e1106a3bb6f04/data/"
        "van%20Zwet%2C%20Schwab%2C%20and%20Senn%202021/CochraneEffects.csv",
        "bc740209afafa72cd165700c929a8a02e91e769f",
        "van Zwet, Schwab and Senn (2021)",
    ),
}


class _Transient(Exception):
    """A failure that another attempt may not meet."""


def git_sha1(content: bytes) -> str:
    """What `git hash-object` prints: the only checksum known for the originals."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()


def download(source: Source, destination: Path, remedies: str) -> None:
    try:
        content = _with_retries(source.url)
        if content[:500].lstrip().lower().startswith((b"<!doctype", b"<html")):
            raise InputError("the server sent a web page instead of data")
        if (found := git_sha1(content)) != source.git_sha1:
            raise InputError(f"its checksum is {found}, not {source.git_sha1}")
    except (InputError, _Transient) as error:
        raise InputError(
            f"Could not download {source.file} from {source.url}: {error}.\n{remedies}"
        ) from None
    with atomic(destination) as partial:
        partial.write_bytes(content)


def _with_retries(url: str) -> bytes:
    for attempt in range(1, _ATTEMPTS):
        try:
            return _fetch(url)
        except _Transient:
            time.sleep(attempt / 2)
    return _fetch(url)


def _fetch(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            return bytes(response.read())
    except urllib.error.HTTPError as error:
        kind = _Transient if error.code >= 500 or error.code == 429 else InputError
        raise kind(f"the server answered {error.code}") from None
    except urllib.error.URLError as error:  # never connected: without a network, stop at once
        raise InputError(f"no connection ({error.reason})") from None
    except (http.client.HTTPException, OSError):
        raise _Transient("the transfer was cut off") from None
