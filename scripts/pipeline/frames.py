"""Interval files as data frames."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv


def read_csv(path: str | Path) -> pd.DataFrame:
    """Read one of the pipeline's CSV files, keeping labels as text."""
    return pd.read_csv(
        path,
        dtype={"analysis": str, "scenario": str, "prior": str, "note": str, "group": str},
        keep_default_na=False,
        na_values=[""],
    )


def read_all(paths: Iterable[str]) -> pd.DataFrame:
    """Read several files into one data frame."""
    return pd.concat(map(read_csv, paths), ignore_index=True)


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a data frame in the format of result files."""
    write_text(path, as_csv(frame.to_dict("records"), list(frame.columns)))
