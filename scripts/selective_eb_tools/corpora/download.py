"""Download a pinned file and verify its checksum."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import InvalidHeader, ProtocolError, ReadTimeoutError
from urllib3.util import Retry

from selective_eb.errors import InputError
from selective_eb_tools.corpora.sources import PinnedFile, git_sha1
from selective_eb_tools.output.files import atomic

Tell: TypeAlias = Callable[[str], None]

_ATTEMPTS = 3
# In seconds. Without a network we stop soon, but a server may take long to find a large file.
_TO_CONNECT, _TO_ANSWER, _LONGEST_PAUSE, _BETWEEN_REPORTS = 4, 90, 120, 2


class _Failed(Exception):
    """The file cannot be had from this address."""


class _Unreachable(_Failed):
    """The host cannot be reached, so its other addresses are skipped too."""


class _Transient(_Failed):
    """Another attempt may do better, after the pause that the server asks for."""

    def __init__(self, reason: str, pause: float = 0) -> None:
        super().__init__(reason)
        self.pause = pause


def download(source: PinnedFile, destination: Path, remedies: str, tell: Tell) -> None:
    """Try each address in turn. A file at `destination` is replaced only by a verified one."""
    if destination.exists() and git_sha1(destination.read_bytes()) == source.git_sha1:
        return
    failures, unreachable = [], set()
    for url in (source.url, *source.mirrors):
        if (host := urlsplit(url).netloc) in unreachable:
            continue
        tell(f"Downloading {source.file} from {host}")
        try:
            content = _with_retries(url, source.git_sha1, tell)
        except _Failed as failure:
            failures.append(f"  from {url}: {failure}")
            if isinstance(failure, _Unreachable):
                unreachable.add(host)
            continue
        with atomic(destination) as partial:
            partial.write_bytes(content)
        tell(f"  {len(content) / 1e6:.1f} MB from {url}, checksum verified")
        return
    raise InputError("\n".join([f"Could not download {source.file}", *failures, remedies]))


def _with_retries(url: str, checksum: str, tell: Tell) -> bytes:
    for attempt in range(1, _ATTEMPTS):
        try:
            return _fetch(url, checksum, tell)
        except _Transient as failure:
            pause = max(failure.pause, attempt / 2)
            if pause > _LONGEST_PAUSE:
                raise _Failed(f"{failure}, and asks to try again in {pause:.0f} s") from None
            tell(f"  {failure}; trying again in {pause:.1f} s")
            time.sleep(pause)
    return _fetch(url, checksum, tell)


def _fetch(url: str, checksum: str, tell: Tell) -> bytes:
    try:
        with requests.get(url, timeout=(_TO_CONNECT, _TO_ANSWER), stream=True) as response:
            if (status := response.status_code) in (408, 429) or status >= 500:
                raise _Transient(f"the server answered {status}", _pause_asked(response))
            if status != 200:
                raise _Failed(f"the server answered {status}")
            content = _body(response, tell)
    except requests.RequestException as error:
        raise _explained(error) from None
    if content[:500].lstrip().lower().startswith((b"<!doctype", b"<html")):
        raise _Failed("the server sent a web page instead of data")
    if (found := git_sha1(content)) != checksum:
        # Where no length was declared, a short body shows only here.
        kind = _Failed if "Content-Length" in response.headers else _Transient
        raise kind(f"its checksum is {found}, not {checksum}")
    return content


def _explained(error: requests.RequestException) -> _Failed:
    cause = error.args[0] if error.args else error
    if isinstance(cause, ReadTimeoutError):
        return _Transient("the server fell silent")
    if isinstance(cause, ProtocolError):
        return _Transient("the transfer was cut off")
    if isinstance(error, requests.exceptions.SSLError):
        return _Unreachable(
            f"its certificate could not be verified ({getattr(cause, 'reason', cause)}). If your "
            "network inspects traffic, name its certificate file in REQUESTS_CA_BUNDLE."
        )
    if isinstance(error, requests.ConnectionError):
        return _Unreachable(f"no connection ({getattr(cause, 'reason', cause)})")
    return _Failed(str(error))


def _pause_asked(response: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0


def _body(response: requests.Response, tell: Tell) -> bytes:
    declared = response.headers.get("Content-Length", "")
    known = declared.isdecimal() and "Content-Encoding" not in response.headers
    total = f" of {int(declared) / 1e6:.1f}" if known else ""
    content, reported = bytearray(), time.monotonic()
    for chunk in response.iter_content(1 << 16):
        content += chunk
        if time.monotonic() - reported >= _BETWEEN_REPORTS:
            tell(f"  {len(content) / 1e6:.1f}{total} MB")
            reported = time.monotonic()
    return bytes(content)
