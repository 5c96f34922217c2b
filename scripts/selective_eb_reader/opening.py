"""Open a file, with what we know of headings and results as the clues to its header."""

from collections.abc import Collection
from pathlib import Path

from selective_eb_reader.files.formats import open_file
from selective_eb_reader.files.header import Clues
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.files.table import Table
from selective_eb_reader.meaning.names import is_distinctive, usual_role
from selective_eb_reader.options import Options
from selective_eb_reader.sentences.scanner import looks_like_statement


def open_table(file: Path | KeptFile, named: Collection[str], options: Options) -> Table:
    """Open a file of any format. `named` holds the columns that the user names."""
    clues = Clues(
        named={*named, *(part.strip() for name in named for part in name.split(","))},
        is_usual=lambda name: usual_role(name) is not None,
        is_distinctive=is_distinctive,
        is_statement=looks_like_statement,
    )
    return open_file(file, clues, options)
