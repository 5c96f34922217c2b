"""Interval files as data frames."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from selective_eb.output.files import write_text
from selective_eb.output.records import as_csv
from selective_eb.reading.files.floats import EXACT_FLOATS


def read_csv(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(
        path,
        dtype={"analysis": str, "scenario": str, "prior": str, "note": str, "group": str},
        keep_default_na=False,
        na_values=[""],
        **EXACT_FLOATS,
    )


def read_all(paths: Iterable[str]) -> pd.DataFrame:
    return pd.concat(map(read_csv, paths), ignore_index=True)


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    write_text(path, as_csv(frame.to_dict("records")))
