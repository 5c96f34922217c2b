"""The paper's filters (Supplement A): from an original table to one z-score per study."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.errors import InputError
from selective_eb.reading import convert
from selective_eb.reading.formats import r_object
from selective_eb.reading.studies import one_per_study, study_codes

YEARS = 2000, 2018
COLUMNS = {
    "medline": ["pubmed", "lower", "upper", "ci.level", "Year", "source", "mistake"],
    "cochrane": ["study.id.sha1", "RCT", "outcome.group", "outcome.nr", "z"],
}


@dataclass
class Extraction:
    rows: pd.DataFrame
    left: dict[str, int] = field(default_factory=dict)  # filter → rows left after it

    def keep(self, label: str, wanted: pd.Series) -> None:
        self.rows = self.rows[wanted.fillna(False).to_numpy(dtype=bool)]
        self.left[label] = len(self.rows)
        if self.rows.empty:
            raise InputError(f"No row is left after the filter {label!r}. Is this the right file?")

    def draw_one_per(self, column: str, seed: int) -> None:
        self.keep(f"{column} given", self.rows[column].notna())
        drawn = one_per_study(study_codes(self.rows[column]), seed, self.rows["z"].to_numpy())
        self.rows = self.rows.iloc[drawn]
        self.left[f"one row per {column}"] = len(self.rows)

    def number(self, column: str) -> pd.Series:
        values = self.rows[column]
        if not pd.api.types.is_numeric_dtype(values):
            values = pd.to_numeric(values.astype(object), errors="coerce")
        return values.astype(float)


def load_original(corpus: str, path: Path) -> pd.DataFrame:
    """An original, or a stand-in with its columns."""
    try:
        if path.suffix.lower() == ".rdata":
            table = r_object(path, "complete")
        else:
            wanted = [*COLUMNS[corpus], "synthetic"]
            table = pd.read_csv(
                path, usecols=wanted.__contains__, encoding_errors="replace", low_memory=False
            )
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: {error} Replace it with the original file.") from None
    if lacking := [c for c in COLUMNS[corpus] if c not in getattr(table, "columns", ())]:
        raise InputError(f"{path} lacks the columns {', '.join(lacking)}. Use the original file.")
    return table


def extract(corpus: str, table: pd.DataFrame, seed: int) -> Extraction:
    """Afterwards `rows` has the columns z and, for MEDLINE, year."""
    extraction = Extraction(table[COLUMNS[corpus]], {"rows read": len(table)})
    {"medline": _medline, "cochrane": _cochrane}[corpus](extraction, seed)
    return extraction


def _medline(e: Extraction, seed: int) -> None:
    e.keep("not a mistake", e.rows["mistake"] == 0)
    e.keep("from an abstract", e.rows["source"] == "Abstract")
    e.keep("95% interval", (e.number("ci.level") - 0.95).abs() < 1e-9)
    lower, upper = e.number("lower"), e.number("upper")
    e.keep("computable z", (lower > 0) & (lower < upper) & (upper < np.inf))
    low, high = np.log(e.number("lower").to_numpy()), np.log(e.number("upper").to_numpy())
    size, _ = convert.from_limits((low, low), (high, high), 0.95)
    e.rows = e.rows.assign(z=np.copysign(size, low + high), year=e.number("Year"))
    e.draw_one_per("pubmed", seed)
    e.keep("published {} to {}".format(*YEARS), e.rows["year"].between(*YEARS))
    e.rows = e.rows[["z", "year"]].astype({"year": int})


def _cochrane(e: Extraction, seed: int) -> None:
    e.keep("randomized trial", e.rows["RCT"] == "yes")
    e.keep("efficacy outcome", e.rows["outcome.group"] == "efficacy")
    e.keep("first outcome", e.number("outcome.nr") == 1)
    e.keep("|z| below 20", e.number("z").abs() < 20)
    e.rows = e.rows.assign(z=e.number("z"))
    e.draw_one_per("study.id.sha1", seed)
    e.rows = e.rows[["z"]]
