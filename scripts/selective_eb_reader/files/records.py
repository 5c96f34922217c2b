"""Exports of a literature search, and plain text, as a table with a row for each record."""

import csv
import io
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from selective_eb.errors import InputError
from selective_eb.notes import Note
from selective_eb_reader.cells import cell_text
from selective_eb_reader.files.table import Table, from_frame, lost_record_warnings
from selective_eb_reader.headings import simplified

_SAVE_INSTEAD = (
    'In PubMed, use Save with the format "PubMed". Elsewhere, export RIS with abstracts.'
)
_PUBMED_TAG = re.compile(r"[A-Z][A-Z0-9 ]{3}-")
_ONCE_IN_A_RECORD = re.compile(rb"(?m)^(?:[ \t]*(?=[Tt]itle *=))?(T[I1]\b|[Tt]itle *[=:]|PMID\b)")
_NUMBERED = r"(?m)^(?:Record #\d+ of \d+|<\d+\. ?>) *\n(?=[A-Z]{2} *[-:])"


class Record(NamedTuple):
    """One entry of a literature search."""

    id: str
    year: str
    journal: str
    abstract: str
    kind: str = ""  # its title and type, which can show that it is a review


def read_records(
    data: bytes, may_be_prose: bool, is_statement: Callable[[str], bool]
) -> Table | None:
    """Open an export or plain prose. Return None if the text is neither, and may be a table."""
    head = data[:4000].decode(errors="ignore")
    name = next((name for name, (sign, _) in _FORMATS.items() if re.search(sign, head)), None)
    if name:
        found = _FORMATS[name][1](io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
    elif unusable := [name for name, sign in _UNUSABLE.items() if re.search(sign, head)]:
        raise InputError(f"This is {unusable[0]}, which we cannot use. {_SAVE_INSTEAD}")
    elif may_be_prose and _is_prose(head, is_statement) and not _is_table(data):
        name, found = "plain text, parted at empty lines", _plain(data.decode())
    else:
        return None
    records = list(found)
    apparent = max(Counter(_ONCE_IN_A_RECORD.findall(data)).values(), default=0)
    return _as_table(records, name, lost_record_warnings(len(records), apparent, _SAVE_INSTEAD))


def as_records(table: Table) -> Table:
    """Convert the table of a reference manager to records, and leave any other as it is."""
    names = [simplified(name) for name in table.header]
    name = next((name for name, signs in _TABLES.items() if signs <= set(names)), None)
    if name is None:
        return table
    places = {
        field: [names.index(column) for column in columns if column in names]
        for field, columns in _IN_TABLES.items()
    }
    wanted = sorted({place for found in places.values() for place in found})
    frame = table.load(wanted, wanted)[wanted].map(cell_text)
    rows = (dict(zip(wanted, row, strict=True)) for row in frame.itertuples(index=False))
    return _as_table((_record(row, *places.values()) for row in rows), name, table.notes)


def _as_table(records: Iterable[Record], name: str, notes: list[Note]) -> Table:
    frame = pd.DataFrame(records, columns=Record._fields, dtype=object)
    if not frame["abstract"].any():
        raise InputError(
            f"This is {name}, but none of its {len(frame):,} records has an abstract. "
            + _SAVE_INSTEAD
        )
    frame["id"] = [label or f"no. {i}" for i, label in enumerate(frame["id"], start=1)]
    table = from_frame(frame)
    table.notes.extend([Note("reading", f"Read {len(frame):,} record(s) from {name}."), *notes])
    roles = {"text": "abstract", "study": "id"} | {key: key for key in ("year", "journal", "kind")}
    return replace(table, roles=roles)


def _record(fields: Mapping[Any, Any], *keys: Iterable[Any]) -> Record:
    """Build a record, given for each of its parts the keys under which it may stand, best first."""

    def texts(some: Iterable[Any]) -> Iterator[str]:
        values = (fields.get(key) or "" for key in some)
        joined = (" ".join(v) if isinstance(v, list) else str(v) for v in values)
        return filter(None, map(str.strip, joined))

    identity, date, journal, abstract = (next(texts(some), "") for some in keys[:4])
    year = re.search(r"\d{4}", date)
    return Record(identity, year[0] if year else "", journal, abstract, " ".join(texts(keys[4])))


def _pubmed(lines: Iterable[str]) -> Iterator[Record]:
    from Bio import Medline

    def tidied() -> Iterator[str]:
        """Restore the empty line between joined exports, and undo an editor's line wrapping."""
        for line in lines:
            if line.startswith("PMID-"):
                yield "\n"
            if line.strip():
                yield line if _PUBMED_TAG.match(line) else f"      {line.lstrip()}"

    for fields in filter(None, Medline.parse(tidied())):
        yield _record(fields, ["PMID"], ["DP"], ["TA", "JT"], ["AB"], ["PT", "TI"])


def _pubmed_xml(lines: Iterable[str]) -> Iterator[Record]:
    from defusedxml import DefusedXmlException, ElementTree

    paths = "*/PMID", ".//PubDate", ".//ISOAbbreviation", ".//Abstract/AbstractText"
    kinds = ".//PublicationType", ".//ArticleTitle"
    try:
        for _, element in ElementTree.iterparse(lines):  # it fetches nothing, and refuses entities
            if element.tag in ("PubmedArticle", "PubmedBookArticle"):
                found = {
                    p: ["".join(e.itertext()) for e in element.findall(p)] for p in paths + kinds
                }
                yield _record(found, *([path] for path in paths), kinds)
                element.clear()
    except (DefusedXmlException, ElementTree.ParseError) as error:
        why = "it defines entities" if isinstance(error, DefusedXmlException) else error
        raise InputError(f"Cannot read it as PubMed's XML ({why}). {_SAVE_INSTEAD}") from None


def _pubmed_text(lines: Iterable[str]) -> Iterator[Record]:
    """Parse PubMed's text format, whose paragraphs run from the citation to the PMID."""
    paragraphs: list[str] = []
    for paragraph in _paragraphs("".join(lines)):
        if identity := re.search(r"\bPMID: (\d+)(?: \[[\w ]+\])?$", paragraph):
            citation, title, *body = [*paragraphs, "", ""]
            abstract = " ".join(part for part in body[1:] if not _NOT_THE_ABSTRACT.match(part))
            journal = re.sub(r"^\d+\. ", "", citation).partition(". ")[0]
            parts = identity[1], citation.partition(". ")[2], journal, abstract, title
            yield _record(dict(enumerate(parts)), *([i] for i in range(5)))
            paragraphs = []
        elif paragraphs or not paragraph.startswith("Conflict of interest"):
            paragraphs.append(paragraph)


def _ris(lines: Iterable[str]) -> Iterator[Record]:
    import rispy

    journals, kinds = ["JO", "JF", "T2", "JA", "J2"], ["M3", "TI", "T1"]
    tags = ["DO", "AN"], ["PY", "Y1", "DA"], journals, ["AB", "N2"], kinds
    # rispy keeps only the first of a repeated tag, and a structured abstract may repeat AB.
    parser = rispy.RisParser(list_tags=["AB", "N2"], skip_unknown_tags=True)
    for entry in _entries(lines, "TY  -"):
        for fields in parser.parse_lines(iter([*entry, "ER  - "]))[:1]:
            yield _record(fields, *([rispy.TAG_KEY_MAPPING[tag] for tag in some] for some in tags))


def _web_of_science(lines: Iterable[str]) -> Iterator[Record]:
    import rispy

    tags = ["DI", "UT"], ["PY"], ["SO"], ["AB"], ["DT", "TI"]
    parser = rispy.WokParser(skip_unknown_tags=True)
    for entry in _entries(lines, "PT "):
        for fields in parser.parse_lines(iter([*entry, "ER"]))[:1]:
            yield _record(fields, *([parser.mapping[tag] for tag in some] for some in tags))


def _numbered(lines: Iterable[str]) -> Iterator[Record]:
    """Parse numbered records whose fields start with a tag, as "AB: " or "AB  - "."""
    for entry in re.split(_NUMBERED, "".join(lines))[1:]:
        parts, fields = (
            re.split(r"(?m)^([A-Z][A-Z0-9]|DOI)(?::|\s\s?[-–]) ?", entry),
            defaultdict(list),
        )
        for tag, text in zip(parts[1::2], parts[2::2], strict=True):
            fields[tag].append(" ".join(text.split()))
        identity = ["DOI", "DO", "UI", "AN"]
        yield _record(fields, identity, ["YR", "DP"], ["JN", "JA", "SO"], ["AB"], ["PT", "TI"])


def _bibtex(lines: Iterable[str]) -> Iterator[Record]:
    import bibtexparser

    logging.getLogger("bibtexparser").setLevel(logging.ERROR)
    library = bibtexparser.parse_string("".join(lines))
    # Scopus gives two papers of one author and year the same key.
    entries = [getattr(block, "ignore_error_block", None) or block for block in library.blocks]
    if broken := [b for b in entries if isinstance(b, bibtexparser.model.ParsingFailedBlock)]:
        raise InputError(
            f"Line {broken[0].start_line + 1} starts a broken BibTeX entry. Mend it, or export RIS."
        )
    for entry in (e for e in entries if isinstance(e, bibtexparser.model.Entry)):
        fields = {f.key.lower(): _without_latex(str(f.value)) for f in entry.fields}
        kinds = ["document_type", "type", "title"]
        yield _record(
            fields, ["doi"], ["year", "date"], ["journal", "journaltitle"], ["abstract"], kinds
        )


def _without_latex(text: str) -> str:
    """Remove the LaTeX around numbers. A full converter would take a bare % for a comment."""
    signs = {r"\textless": "<", r"\textgreater": ">", r"\textendash": "–", r"\cdot": "·", "~": " "}
    for command, sign in signs.items():
        text = text.replace(command, sign)
    return re.sub(r"(?<=\d)--(?=\d)", "–", re.sub(r"[{}$]|\\(?=[%&_])", "", text))


def _plain(text: str) -> Iterator[Record]:
    return (Record("", "", "", paragraph) for paragraph in _paragraphs(text))


def _paragraphs(text: str) -> list[str]:
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]


def _is_prose(head: str, is_statement: Callable[[str], bool]) -> bool:
    """Return whether the text is sentences, rather than a table or a list of results."""
    lines, words = [line for line in head.splitlines() if line.strip()], head.split()
    if len(words) < 8 or re.search(r'[\t|]|[,;]\S.*[,;]\S|^"|^#|^\w+[,;]\w', lines[0][:60]):
        return False
    is_headed = len(lines[0].split()) <= 2 and head.split("\n")[1:2] != [""] and ":" not in lines[0]
    is_list = len(lines) > 1 and sum(map(is_statement, lines)) > 0.8 * len(lines)
    is_wordy = sum(word.strip(".,").isalpha() for word in words) > 0.4 * len(words)
    has_sentence = re.search(r"[a-z)]\.(?:\s+[A-Z]|\s*$)", head) is not None
    return is_wordy and has_sentence and not (is_headed or is_list)


def _is_table(data: bytes) -> bool:
    """Return whether the first rows have the same number of cells, however wordy they are."""
    text = data[:100_000].decode(errors="ignore")
    for mark in re.findall(r"([\t,;])[^\s\d]", text.partition("\n")[0])[:5]:
        rows = islice(csv.reader(io.StringIO(text), delimiter=mark), 5)
        widths = [len(row) for row in rows if "".join(row).strip()]
        if len(widths) > 1 and min(widths) == max(widths) > 1:
            return True
    return False


def _entries(lines: Iterable[str], opening: str) -> Iterator[list[str]]:
    """Yield one entry at a time, which saves memory and keeps one that lacks its closing tag."""
    entry: list[str] = []
    for line in lines:
        if line.startswith(opening) and entry:
            yield entry
            entry = []
        if entry or line.startswith(opening):
            entry.append(line)
    if entry:
        yield entry


_NOT_THE_ABSTRACT = re.compile(
    r"Author information|Collaborators|Comment (?:in|on)|Erratum|Update|Copyright|©"
)
_FORMATS: dict[str, tuple[str, Callable[[Iterable[str]], Iterable[Record]]]] = {
    "a PubMed export": (r"\A\s*PMID- ?\d", _pubmed),
    "a RIS export": (r"(?m)^TY  - ", _ris),
    "PubMed's XML": (r"\A\s*<[\s\S]*<PubmedArticleSet", _pubmed_xml),
    "PubMed's abstracts as text": (
        r"\A\s*1\. [^\n]*\. \d{4}[ ;.][^\n]*\n(?:[^\n]+\n){0,2}\n",
        _pubmed_text,
    ),
    "a Web of Science export": (r"\A\s*(?:FN .*\s+VR |PT [A-Z]\s+AU )", _web_of_science),
    "a Cochrane Library or Ovid export": (_NUMBERED, _numbered),
    "a BibTeX export": (r"(?m)^\s*@[A-Za-z]+ ?\{\s*[^\s,]*\s*,", _bibtex),
}
_UNUSABLE = {
    "PubMed's summary, with no abstracts": r"\A\s*1: [\s\S]*PMID: ?\s*\d",
    "a list of PMIDs, with no abstracts": r"\A(?:\d{7,8}\s+){3,}\d*\s*\Z",
    "an EndNote export": r"\A\s*%0 |\A\s*<[\s\S]*<records>",
    "XML of another kind than PubMed's": r"\A\s*<\?xml",
    "JSON": r'\A\s*\[?\s*\{\s*"',
    "rich text": r"\A\{\\rtf",
}
_TABLES = {
    "Zotero's CSV": {"itemtype", "abstractnote"},
    "a Web of Science table": {"pt", "au", "ti"},
    "Web of Science's spreadsheet": {"publicationtype", "articletitle", "sourcetitle"},
    "Scopus's CSV": {"authors", "sourcetitle", "eid"},
    "PubMed's CSV": {"pmid", "citation", "journalbook"},
}
_IN_TABLES = {
    "id": ["doi", "di", "pmid", "ut", "eid", "key"],
    "year": ["publicationyear", "py", "year"],
    "journal": ["publicationtitle", "so", "sourcetitle"],
    "abstract": ["abstractnote", "ab", "abstract"],
    "kind": ["dt", "documenttype", "title", "ti", "articletitle"],
}
