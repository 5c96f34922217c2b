"""Original results and their repeats by other teams, each set from its own file.

A reader gives a row for each pair: the `paper`, z in the `first` study and in the `second`, signed
alike if they agree, and the repeat's `size` as a multiple. `theirs` is the project's own verdict.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from selective_eb.arrays import Array
from selective_eb_reader.files.formats import r_object

_LARGEST = 40  # a p-value of 0 is a large z, not a missing one


def replications(path: Path) -> pd.DataFrame:
    """Read the four projects in the R package ReplicationSuccess."""
    pairs = r_object(path, "RProjects")
    return pd.DataFrame(
        {
            "set": "Four projects",
            "project": pairs["project"].astype(str),
            "paper": pairs["study"].astype(str),
            "first": pairs["fiso"] / pairs["se_fiso"],
            "second": pairs["fisr"] / pairs["se_fisr"],
            "size": (pairs["se_fiso"] / pairs["se_fisr"]) ** 2,
            "theirs": (pairs["pr"] < 0.05) & (pairs["ro"] * pairs["rr"] > 0),
        }
    )


def score(path: Path) -> pd.DataFrame:
    """Read SCORE's replications."""
    repeats, originals = (r_object(path, f"{name}_outcomes") for name in ("repli", "orig"))
    repeats = repeats[repeats["repli_version_of_record"] & ~repeats["is_covid"]]
    pairs = repeats.merge(originals, on="claim_id", suffixes=("", "_again"), validate="m:1")
    is_exact = (pairs["orig_p_value_type"] == "exact").fillna(False)
    tails = np.where((pairs["orig_p_value_tails"] == "one-tailed").fillna(False), 2, 1)
    first = _score_z(pairs, "orig", pairs["orig_p_value"].where(is_exact) * tails)
    sign = np.where(pairs["repli_pattern_criteria_met"], 1, -1)
    return pd.DataFrame(
        {
            "set": "SCORE, " + pairs["repli_type"].astype(str),
            "paper": pairs["paper_id"],
            "first": first,
            "second": sign * _score_z(pairs, "repli", pairs["repli_p_value"]),
            "size": _numbers(pairs["repli_sample_size_value"])
            / _numbers(pairs["orig_sample_size_value"]),
            "theirs": pairs["repli_score_criteria_met"],
        }
    )


def _score_z(pairs: pd.DataFrame, study: str, exact_p: pd.Series) -> Array:
    """Compute z from the first that is given: a statistic, a coefficient, or a p-value."""
    value, df1, df2, coefficient, se = (
        _numbers(pairs[f"{study}_{name}"])
        for name in ("stat_value", "stat_dof_1", "stat_dof_2", "coef_value", "coef_se")
    )
    tests = {
        "z": value,
        "t": np.where(np.isnan(df1), value, _of_p(2 * stats.t.sf(abs(value), df1))),
        "F": _of_p(stats.f.sf(value, df1, df2)),
        "chi_squared": _of_p(stats.chi2.sf(value, df1)),
    }
    kind = pairs[f"{study}_stat_type"].fillna("").to_numpy()
    z = np.select([kind == name for name in tests], list(tests.values()), np.nan)
    for other in (coefficient / np.where(se > 0, se, np.nan), _of_p(_numbers(exact_p))):
        z = np.where(np.isnan(z), other, z)
    return np.minimum(abs(z), _LARGEST)


def students(path: Path) -> pd.DataFrame:
    """Read the students' replications of Boyce et al."""
    pairs = pd.read_csv(path, encoding="utf-8")
    return pd.DataFrame(
        {
            "set": "Students",
            "paper": pairs["target_lastauthor_year"],
            "first": _of_p(pairs["target_p_calc"]),
            "second": _of_p(pairs["rep_p_calc"]) * pairs["same_dir"].map({"yes": 1, "no": -1}),
            "size": pairs["replication_N"] / pairs["target_N"],
            "theirs": pairs["sub_rep"] > 0.5,
        }
    )


def cancer_biology(path: Path) -> pd.DataFrame:
    """Read the Reproducibility Project: Cancer Biology."""
    pairs = pd.read_csv(path, encoding="utf-8", encoding_errors="replace")
    return pd.DataFrame(
        {
            "set": "Cancer biology",
            "paper": pairs["pID"],
            "first": pairs["origES3"] / pairs["origSE3"],
            "second": pairs["repES3"] / pairs["repSE3"],
            "size": pairs["repN"] / pairs["origN"],
            "theirs": pairs["repDirection"] == "Positive",
        }
    )


def protzko(path: Path) -> pd.DataFrame:
    """Read the prospective repeats of Protzko et al., whose paper is retracted."""
    rows = r_object(path, "protzko2020")
    is_original = rows["type"] == "original"
    pairs = rows[~is_original].merge(rows[is_original], on="experiment", suffixes=("", "_first"))
    return pd.DataFrame(
        {
            "set": "Protzko (retracted)",
            "paper": pairs["experiment"],
            "first": pairs["smd_first"] / pairs["se_first"],
            "second": pairs["smd"] / pairs["se"],
            "size": (pairs["se_first"] / pairs["se"]) ** 2,
        }
    )


def _numbers(column: pd.Series) -> Array:
    numbers = pd.to_numeric(column).to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isnan(numbers), np.nan, numbers)  # R's NA would raise warnings


def _of_p(p: Array | pd.Series) -> Array:
    return np.minimum(stats.norm.isf(np.minimum(p, 1) / 2), _LARGEST)


READERS: dict[str, Callable[[Path], pd.DataFrame]] = {
    reader.__name__: reader for reader in (replications, score, students, cancer_biology, protzko)
}
