"""Stata, SPSS and Parquet files, each through its library."""

import io
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from selective_eb.errors import InputError
from selective_eb_reader.cells import cell_text
from selective_eb_reader.files.table import (
    MOST_ROWS,
    PREVIEW_ROWS,
    SURPLUS,
    Table,
    from_frame,
    require_size,
    with_totals_marked,
)


def opener(raw: bytes) -> Callable[[bytes], Table] | None:
    """Return the function that opens this content, or None if it is in none of these formats."""
    if re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", raw):
        return _stata
    if raw.startswith((b"$FL2", b"$FL3")):
        return _spss
    return _parquet if raw.startswith(b"PAR1") and b"\0" in raw else None


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about encodings and dates of columns that we ignore
            yield
    except ImportError as error:
        raise InputError(
            f"Reading {kind} needs the package {error.name}. Run `pip install {error.name}`, or "
            "`pip install '.[formats]'` in the project's folder."
        ) from None
    except InputError:
        raise
    except Exception as error:  # these libraries have no common error type
        raise InputError(
            f"Cannot read it as {kind} ({type(error).__name__}: {error}). Check that it is whole, "
            "or export it as CSV."
        ) from None


def _stata(raw: bytes) -> Table:
    as_shown = partial(_stata_frame, raw, with_dates=True)
    return replace(from_frame(_stata_frame(raw, with_dates=False)), as_shown=as_shown)


def _stata_frame(raw: bytes, with_dates: bool) -> pd.DataFrame:
    with _reading("a Stata file"), pd.read_stata(io.BytesIO(raw), iterator=True) as file:
        frame = file.read(convert_dates=with_dates, convert_categoricals=False)
        sets = file.value_labels()
        # pandas has no public word on which set of labels a column uses.
        used = zip(frame.columns, file._lbllist, strict=True)
        return _labelled(frame, {column: sets[name] for column, name in used if name in sets})


def _spss(raw: bytes) -> Table:
    with _reading("an SPSS file"), tempfile.TemporaryDirectory() as folder:
        import pyreadstat

        Path(folder, "table.sav").write_bytes(raw)
        frame, about = pyreadstat.read_sav(str(Path(folder, "table.sav")))
        return from_frame(_labelled(frame, about.variable_value_labels))


def _labelled(frame: pd.DataFrame, labels: Mapping[str, Mapping[Any, str]]) -> pd.DataFrame:
    """Replace labelled codes by their labels, as they are no measurements. Codes stay distinct."""
    for column, of_code in labels.items():
        values, uses = (
            frame[column],
            Counter(" ".join(t.casefold().split()) for t in of_code.values()),
        )
        if values.dtype == "float32":  # so that 0.03 keeps its two decimals
            values = values.astype(str).astype(float)
        texts = {
            code: text
            if uses[" ".join(text.casefold().split())] == 1
            else f"{text} ({cell_text(code)})"
            for code, text in of_code.items()
        }
        frame[column] = values.astype(object).map(lambda code, texts=texts: texts.get(code, code))
    return frame


def _parquet(raw: bytes) -> Table:
    with _reading("a Parquet file"):
        import pyarrow
        import pyarrow.parquet

        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(raw))
        require_size(file.metadata.num_rows, MOST_ROWS, "rows")
        top = next(file.iter_batches(PREVIEW_ROWS), file.schema_arrow.empty_table())
        table = from_frame(top.to_pandas(ignore_metadata=True))

    def load(wanted: list[int], as_text: list[int]) -> pd.DataFrame:
        with _reading("a Parquet file"):
            frame = file.read([top.schema.names[i] for i in wanted]).to_pandas(ignore_metadata=True)
        frame = frame.set_axis(wanted, axis=1).set_axis(pd.RangeIndex(1, len(frame) + 1))
        return with_totals_marked(frame.assign(**{SURPLUS: False}), [])

    return replace(table, load=load)
