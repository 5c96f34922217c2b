"""Exports of a literature search, in PubMed's format or RIS, as a table with a row per record."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from selective_eb.errors import InputError
from selective_eb.reading.files.table import Table, from_frame

_PUBMED, _RIS = re.compile(rb"\s*PMID- ?\d"), re.compile(rb"^TY  - ", re.MULTILINE)
_COLUMNS = ["id", "year", "journal", "abstract"]
_PUBMED_TAG = re.compile(r"[A-Z][A-Z0-9 ]{3}-")


def are_records(data: bytes) -> bool:
    return bool(_PUBMED.match(data) or _RIS.search(data[:1000]))


def read_records(data: bytes) -> Table:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    is_pubmed = _PUBMED.match(data) is not None
    frame = pd.DataFrame(
        _pubmed(lines) if is_pubmed else _ris(lines), columns=_COLUMNS, dtype=object
    )
    if not frame["abstract"].any():
        raise InputError(
            f"None of its {len(frame):,} records has an abstract. In PubMed, use Save with "
            "the format "
            '"PubMed". Elsewhere, tick "abstract" when you export.'
        )
    table = from_frame(frame)
    table.notes.append(f"Read {len(frame):,} records in {'PubMed' if is_pubmed else 'RIS'} format.")
    return replace(
        table, roles={"text": "abstract", "study": "id", "year": "year", "journal": "journal"}
    )


def _pubmed(lines: Iterable[str]) -> Iterator[tuple[str, ...]]:
    from Bio import Medline

    def tidied() -> Iterator[str]:
        """Joined exports lack the empty line between records, and editors rewrap long ones."""
        for line in lines:
            if line.startswith("PMID-"):
                yield "\n"
            if line.strip():
                yield line if _PUBMED_TAG.match(line) else f"      {line.lstrip()}"

    for record in filter(None, Medline.parse(tidied())):
        journal = record.get("TA") or record.get("JT", "")
        yield record.get("PMID", ""), _year(record.get("DP", "")), journal, record.get("AB", "")


def _ris(lines: Iterable[str]) -> Iterator[tuple[str, ...]]:
    import rispy

    def first(record: dict[str, Any], *tags: str) -> str:
        value = next(filter(None, (record.get(rispy.TAG_KEY_MAPPING[tag]) for tag in tags)), "")
        return " ".join(value) if isinstance(value, list) else str(value)

    # rispy keeps only the first of a repeated tag, and a structured abstract may repeat AB.
    parser = rispy.RisParser(list_tags=["AB", "N2"], skip_unknown_tags=True)
    for number, entry in enumerate(_entries(lines), start=1):
        for record in parser.parse_lines(iter([*entry, "ER  - "]))[:1]:
            identity = first(record, "DO", "AN") or f"record {number}"
            journal = first(record, "JO", "JF", "T2", "JA", "J2")
            yield (
                identity,
                _year(first(record, "PY", "Y1", "DA")),
                journal,
                first(record, "AB", "N2"),
            )


def _entries(lines: Iterable[str]) -> Iterator[list[str]]:
    """One at a time, which saves memory and keeps a record that lacks its closing tag."""
    entry: list[str] = []
    for line in lines:
        if line.startswith("TY  -") and entry:
            yield entry
            entry = []
        if entry or line.startswith("TY  -"):
            entry.append(line)
    if entry:
        yield entry


def _year(date: str) -> str:
    return year[0] if (year := re.search(r"\d{4}", date)) else ""
