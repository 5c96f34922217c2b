"""The paper's filters (Supplement A): from an original table to one z-score per study."""

import math
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.scores import draw_one_per_study
from selective_eb_tools.corpora.r_random import sample_int

YEARS = 2000, 2018
AUTHORS_SEED = 2025
COLUMNS = {
    "medline": ["pubmed", "lower", "upper", "ci.level", "Year", "source", "mistake"],
    "cochrane": ["study.id.sha1", "RCT", "outcome.group", "outcome.nr", "z"],
}


@dataclass
class Extraction:
    """A table as it passes through the filters, with the number of rows left after each."""

    rows: pd.DataFrame
    left: dict[str, int] = field(default_factory=dict)  # filter → rows left after it

    def keep(self, label: str, wanted: pd.Series) -> None:
        """Apply a filter, and record how many rows it leaves."""
        self.rows = self.rows[wanted.fillna(False).to_numpy(dtype=bool)]
        self.left[label] = len(self.rows)
        if self.rows.empty:
            raise InputError(f"No row is left after the filter {label!r}. Is this the right file?")

    def draw_one_per(self, column: str, seed: int) -> None:
        """Keep one random row of each study."""
        drawn = draw_one_per_study(self.rows["study"].to_numpy(), seed, self.rows["z"].to_numpy())
        self.rows = self.rows.iloc[drawn]
        self.left[f"one row per {column}"] = len(self.rows)

    def replay_one_per(self, column: str) -> None:
        """Keep the rows that dplyr's `slice_sample` drew for the authors.

        dplyr takes the groups in ascending order with missing values last, and rows in file order.
        """
        numbers = self.number(column).to_numpy()
        order = np.argsort(numbers, kind="stable")
        _, first, sizes = np.unique(numbers[order], return_index=True, return_counts=True)
        self.rows = self.rows.iloc[order[first + sample_int(AUTHORS_SEED, sizes.tolist())]]
        self.left[f"one row per {column}"] = len(self.rows)

    def number(self, column: str) -> pd.Series:
        """Return a column as floats, with NaN for anything else."""
        values = self.rows[column]
        if not pd.api.types.is_numeric_dtype(values):
            values = pd.to_numeric(values.astype(object), errors="coerce")
        return values.astype(float)


def load_original(corpus: str, path: Path) -> pd.DataFrame:
    """Open one of the paper's data files, or a stand-in with its columns."""
    try:
        if path.suffix.lower() == ".rdata":
            table = _read_rdata(path)
        else:
            wanted = [*COLUMNS[corpus], "synthetic"]
            table = pd.read_csv(
                path,
                usecols=wanted.__contains__,
                encoding_errors="replace",
                low_memory=False,
            )
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: {error} Replace it with the original file.") from None
    if lacking := [c for c in COLUMNS[corpus] if c not in getattr(table, "columns", ())]:
        raise InputError(f"{path} lacks the columns {', '.join(lacking)}. Use the original file.")
    return table


def _read_rdata(path: Path) -> pd.DataFrame:
    """Return the table `complete` from the MEDLINE file."""
    import rdata

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about R classes such as tibbles, which read well
            parsed = rdata.parser.parse_file(path, extension=".rda")
            encoding = parsed.extra.encoding or "utf-8"
            return rdata.conversion.convert(parsed, default_encoding=encoding)["complete"]
    except Exception as error:  # the parser has no error type of its own
        raise InputError(f"Cannot read the R object 'complete' from it ({error!r}).") from None


def _study_numbers(labels: pd.Series) -> Array:
    """Code the studies in the alphabetical order of their labels, ignoring case and spacing."""
    which, distinct = pd.factorize(labels)
    texts = [" ".join(str(label).removesuffix(".0").casefold().split()) for label in distinct]
    return pd.factorize(np.array(texts, dtype=object), sort=True)[0][which]


def extract(corpus: str, table: pd.DataFrame, seed: int | None, draw: bool = True) -> Extraction:
    """Apply the paper's filters, and with `draw`, keep one row of each study.

    The resulting `rows` have the column z, with year for MEDLINE and with study if no row is drawn.
    Without a seed, MEDLINE's rows are those that the paper's authors drew.
    """
    extraction = Extraction(table[COLUMNS[corpus]], {"rows read": len(table)})
    study = COLUMNS[corpus][0]
    replayed = seed is None and draw
    if corpus == "medline":
        _medline(extraction, replayed)
    else:
        assert not replayed, "the authors publish no script for their Cochrane sample"
        _cochrane(extraction)
    if replayed:
        extraction.replay_one_per(study)
    else:
        extraction.keep(f"{study} given", extraction.rows[study].notna())
        extraction.rows = extraction.rows.assign(study=_study_numbers(extraction.rows[study]))
        if draw and seed is not None:
            extraction.draw_one_per(study, seed)
    kept: dict[str, type] = {"z": float}
    if not draw:
        kept["study"] = int
    if corpus == "medline":
        extraction.keep(
            "published {} to {}".format(*YEARS), extraction.rows["year"].between(*YEARS)
        )
        kept["year"] = int
    if replayed:  # equal limits take part in their draw
        extraction.keep("finite z", np.isfinite(extraction.rows["z"]))
    extraction.rows = extraction.rows[list(kept)].astype(kept)
    return extraction


def _medline(extraction: Extraction, replayed: bool) -> None:
    extraction.keep("not a mistake", extraction.rows["mistake"] == 0)
    extraction.keep("from an abstract", extraction.rows["source"] == "Abstract")
    extraction.keep(
        "95% interval", (extraction.number("ci.level") - 0.95).abs() <= (0 if replayed else 1e-9)
    )
    compute = _authors_z if replayed else _our_z
    with np.errstate(all="ignore"):
        z = compute(extraction.number("lower").to_numpy(), extraction.number("upper").to_numpy())
    extraction.rows = extraction.rows.assign(z=z, year=extraction.number("Year"))
    extraction.keep("computable z", extraction.rows["z"].notna())


def _our_z(lower: Array, upper: Array) -> Array:
    """Compute z so that a limit of exactly 1 gives exactly 1.96."""
    low, high = np.log(lower), np.log(upper)
    sound = (lower > 0) & (lower < upper) & (upper < np.inf)
    return np.where(sound, SIGNIFICANT * ((high + low) / (high - low)), np.nan)


def _authors_z(lower: Array, upper: Array) -> Array:
    """Compute z as the authors do, so that a limit of 1 can fall on either side of 1.96."""
    low, high = _c_log(lower), _c_log(upper)
    return ((low + high) / 2) / ((high - low) / (2 * SIGNIFICANT))


def _c_log(values: Array) -> Array:
    """Take the C library's logarithm, as R does. numpy's own can differ in the last bit."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([math.log(x) if x > 0 else np.log(x) for x in distinct.tolist()])[which]


def _cochrane(extraction: Extraction) -> None:
    extraction.keep("randomized trial", extraction.rows["RCT"] == "yes")
    extraction.keep("efficacy outcome", extraction.rows["outcome.group"] == "efficacy")
    extraction.keep("first outcome", extraction.number("outcome.nr") == 1)
    extraction.keep("|z| below 20", extraction.number("z").abs() < 20)
    extraction.rows = extraction.rows.assign(z=extraction.number("z"))
