"""Text in any encoding that people save, as UTF-8."""

import codecs
import re

from selective_eb.errors import InputError

_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, as Python keeps it
_SOUND = re.compile("[^\0-\x7f\udc80-\udcff]")
_CHUNK = 1 << 22


def as_utf8(raw: bytes, encoding: str | None, notes: list[str]) -> bytes:
    marked = next((name for bom, name in _BOMS if raw.startswith(bom)), None)
    if not (encoding or marked) and raw[:400].count(0) > len(raw[:400]) / 4:
        marked = "utf-16-le" if raw[1:400:2].count(0) > raw[0:400:2].count(0) else "utf-16-be"
    if declared := encoding or marked:
        raw = _decoded(raw, declared).encode(errors="replace")
    elif not (raw.isascii() or _is_utf8(raw)):
        raw = _mended(raw, notes).encode()
    if b"\0" in raw:
        raise InputError("This is not text. Save the table as CSV, TSV, xlsx, RData or rds.")
    return raw.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a")


def _decoded(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except LookupError:
        raise InputError(
            f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or mac-roman."
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"Byte {error.start} is not valid {encoding}. Give the right --encoding, or save the "
            "file as UTF-8."
        ) from None


def _is_utf8(raw: bytes) -> bool:
    """In pieces, since a large file would take up to four times its size as one string."""
    try:
        pieces = (raw[i : i + _CHUNK] for i in range(0, len(raw), _CHUNK))
        return all(isinstance(text, str) for text in codecs.iterdecode(pieces, "utf-8"))
    except UnicodeDecodeError:
        return False


def _mended(raw: bytes, notes: list[str]) -> str:
    """Other code pages almost never form a valid UTF-8 sequence, so a few show what the file is."""
    text = raw.decode(errors="surrogateescape")
    stray = len(_STRAY.findall(text))
    if 10 * len(_SOUND.findall(text)) < stray:
        notes.append("The file is not UTF-8 and was read as Windows-1252. --encoding overrides.")
        return raw.decode("cp1252", errors="replace")
    notes.append(
        f"The file is UTF-8 but for {stray:,} stray byte(s), which were read as Windows-1252."
    )
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
