"""Text in any encoding that people save, as UTF-8."""

import codecs
import re

from selective_eb.errors import InputError
from selective_eb.notes import Note

_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, as Python keeps it
_SOUND = re.compile("[^\0-\x7f\udc80-\udcff]")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")  # which other files than text are full of
_STRAY_NULS = 1
_CHUNK = 1 << 22


def as_utf8(raw: bytes, encoding: str | None, notes: list[Note]) -> bytes:
    """Convert text to UTF-8, and add to `notes` if its encoding had to be inferred."""
    if declared := encoding or _wide_encoding(raw):
        raw = _decoded(raw, declared).encode(errors="replace")
    elif not (raw.isascii() or _is_utf8(raw)):
        raw = _decoded_leniently(raw, notes).encode()
    if b"\0" in raw:
        raw = _without_nuls(raw, notes)
    return raw.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a")


def _wide_encoding(raw: bytes) -> str | None:
    """Recognize UTF-16 or UTF-32 by its mark, or UTF-16 by its many zero bytes."""
    if marked := next((name for bom, name in _BOMS if raw.startswith(bom)), None):
        return marked
    if raw[:400].count(0) <= len(raw[:400]) / 4:
        return None
    return "utf-16-le" if raw[1:400:2].count(0) > raw[0:400:2].count(0) else "utf-16-be"


def _without_nuls(raw: bytes, notes: list[Note]) -> bytes:
    """Remove stray NUL characters. One within a number may stand for a digit, and spoils it."""
    start = raw[:100_000]
    if len(_CONTROL.findall(start)) > max(_STRAY_NULS, len(start) / 200):
        raise InputError("This is not text. Save the table as CSV, TSV, xlsx, RData or rds.")
    notes.append(Note("encoding", f"Ignored {raw.count(0):,} NUL character(s) in the file."))
    return re.sub(rb"(?<=[\d.])\0+(?=[\d.])", "\ufffd".encode(), raw).replace(b"\0", b"")


def _decoded(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except LookupError:
        raise InputError(
            f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or mac-roman."
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"Byte {error.start} is not valid {encoding}. Give the right `encoding=`, or save the "
            "file as UTF-8."
        ) from None


def _is_utf8(raw: bytes) -> bool:
    """Check in pieces, since a large file would take up to four times its size as one string."""
    try:
        pieces = (raw[i : i + _CHUNK] for i in range(0, len(raw), _CHUNK))
        return all(isinstance(text, str) for text in codecs.iterdecode(pieces, "utf-8"))
    except UnicodeDecodeError:
        return False


def _decoded_leniently(raw: bytes, notes: list[Note]) -> str:
    """Decode as UTF-8 with stray bytes if several sequences are valid, or else as Windows-1252."""
    text = raw.decode(errors="surrogateescape")
    stray = len(_STRAY.findall(text))
    if 10 * len(_SOUND.findall(text)) < stray:
        message = "The file is not UTF-8 and was read as Windows-1252. `encoding=` overrides."
        notes.append(Note("encoding", message))
        return raw.decode("cp1252", errors="replace")
    message = f"The file is UTF-8 but for {stray:,} stray byte(s), which were read as Windows-1252."
    notes.append(Note("encoding", message))
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
