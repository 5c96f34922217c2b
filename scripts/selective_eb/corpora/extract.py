"""The paper's filters (Supplement A): from an original table to one z-score per study."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.corpora.r_random import sample_int
from selective_eb.errors import InputError
from selective_eb.model.sample import SIGNIFICANT
from selective_eb.reading import convert
from selective_eb.reading.columns.studies import one_per_study, study_codes
from selective_eb.reading.files.floats import EXACT_FLOATS
from selective_eb.reading.files.formats import r_object

YEARS = 2000, 2018
AUTHORS_SEED = 2025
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
        drawn = one_per_study(self.rows["study"].to_numpy(), seed, self.rows["z"].to_numpy())
        self.rows = self.rows.iloc[drawn]
        self.left[f"one row per {column}"] = len(self.rows)

    def replay_one_per(self, column: str) -> None:
        """As dplyr's `slice_sample`: groups by ascending number, missing last; rows as filed."""
        numbers = self.number(column).to_numpy()
        order = np.argsort(numbers, kind="stable")
        _, first, sizes = np.unique(numbers[order], return_index=True, return_counts=True)
        self.rows = self.rows.iloc[order[first + sample_int(AUTHORS_SEED, sizes.tolist())]]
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
                path,
                usecols=wanted.__contains__,
                encoding_errors="replace",
                low_memory=False,
                **EXACT_FLOATS,
            )
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: {error} Replace it with the original file.") from None
    if lacking := [c for c in COLUMNS[corpus] if c not in getattr(table, "columns", ())]:
        raise InputError(f"{path} lacks the columns {', '.join(lacking)}. Use the original file.")
    return table


def extract(corpus: str, table: pd.DataFrame, seed: int | None, draw: bool = True) -> Extraction:
    """Afterwards `rows` has the columns z and, for MEDLINE, year; without a `draw`, study too.

    Without a seed, MEDLINE's rows are the ones that the paper's authors drew.
    """
    e, study = Extraction(table[COLUMNS[corpus]], {"rows read": len(table)}), COLUMNS[corpus][0]
    replayed = seed is None and draw
    if corpus == "medline":
        _medline(e, replayed)
    else:
        assert not replayed, "the authors publish no script for their Cochrane sample"
        _cochrane(e)
    if replayed:
        e.replay_one_per(study)
    else:
        e.keep(f"{study} given", e.rows[study].notna())
        e.rows = e.rows.assign(study=study_codes(e.rows[study]))
        if draw and seed is not None:
            e.draw_one_per(study, seed)
    kept = {"z": float} | ({} if draw else {"study": int})
    if corpus == "medline":
        e.keep("published {} to {}".format(*YEARS), e.rows["year"].between(*YEARS))
        kept["year"] = int
    if replayed:  # equal limits take part in their draw
        e.keep("finite z", np.isfinite(e.rows["z"]))
    e.rows = e.rows[list(kept)].astype(kept)
    return e


def _medline(e: Extraction, replayed: bool) -> None:
    e.keep("not a mistake", e.rows["mistake"] == 0)
    e.keep("from an abstract", e.rows["source"] == "Abstract")
    e.keep("95% interval", (e.number("ci.level") - 0.95).abs() <= (0 if replayed else 1e-9))
    compute = _authors_z if replayed else _our_z
    with np.errstate(all="ignore"):
        z = compute(e.number("lower").to_numpy(), e.number("upper").to_numpy())
    e.rows = e.rows.assign(z=z, year=e.number("Year"))
    e.keep("computable z", e.rows["z"].notna())


def _our_z(lower: Array, upper: Array) -> Array:
    """A limit of exactly 1 gives exactly 1.96."""
    low, high = np.log(lower), np.log(upper)
    size, _ = convert.from_limits((low, low), (high, high), 0.95)
    sound = (lower > 0) & (lower < upper) & (upper < np.inf)
    return np.where(sound, np.copysign(size, low + high), np.nan)


def _authors_z(lower: Array, upper: Array) -> Array:
    """In their order of operations, so a limit of exactly 1 falls on either side of 1.96."""
    low, high = _c_log(lower), _c_log(upper)
    return ((low + high) / 2) / ((high - low) / (2 * SIGNIFICANT))


def _c_log(values: Array) -> Array:
    """The C library's logarithm, as R uses. numpy's own can differ in the last bit."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([math.log(x) if x > 0 else np.log(x) for x in distinct.tolist()])[which]


def _cochrane(e: Extraction) -> None:
    e.keep("randomized trial", e.rows["RCT"] == "yes")
    e.keep("efficacy outcome", e.rows["outcome.group"] == "efficacy")
    e.keep("first outcome", e.number("outcome.nr") == 1)
    e.keep("|z| below 20", e.number("z").abs() < 20)
    e.rows = e.rows.assign(z=e.number("z"))
