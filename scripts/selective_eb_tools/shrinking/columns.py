"""The columns that `shrink` adds to a table, and the notes that go with them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selective_eb.analysis import Data
from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.model.assumptions import assumption_labels
from selective_eb.model.class_choice import class_for_one_result, known_direction
from selective_eb.model.scores import as_scores
from selective_eb.model.selection import Selection
from selective_eb.notes import Note, kinds
from selective_eb.phrases import ASSUMPTION_WORDS, publication_words
from selective_eb.settings import Settings
from selective_eb.shrinking import Shrunken, shrunken
from selective_eb_tools.one_result.interpretation import wider_class_note
from selective_eb_tools.shrinking.results import CORRELATION, ODDS_RATIO, RATIO, Z_SCORE, Results
from selective_eb_tools.shrinking.table import OwnTable

ADDED = (
    "shrunken", "true_lower", "true_upper", "sign_agreement_lower", "sign_agreement_upper",
    "replication_lower", "replication_upper", "shrink_z", "shrink_unit", "shrink_note",
    "shrink_basis",
)  # fmt: skip
NOT_FOR_POOLING = Note(
    "not-for-pooling",
    "Each result is shrunken on its own, from its |z| alone. Do not pool the shrunken values in a "
    "meta-analysis: they are pulled towards one another, and the standard errors no longer apply.",
)
_IN_Z_SCORES = Note(
    "in-z-scores",
    "The shrunken values and their ranges are z-scores, as we found no estimates to go with the "
    "results. If the table has some, give their column a usual name, such as beta or OR.",
)
_LEFT_OUT = "No answer: the row does not meet your conditions."


@dataclass(frozen=True, kw_only=True, eq=False)
class Added:
    """The new columns, with a row for each of the table's, and the caveats on all of them."""

    columns: pd.DataFrame
    notes: tuple[Note, ...]
    synthetic: bool

    @property
    def summary(self) -> str:
        """A sentence on how many rows got which answer."""
        rows, found = len(self.columns), self.columns.count()
        text = (
            f"Of {rows:,} rows, {found['shrunken']:,} have a shrunken estimate, which is pulled "
            "towards no effect to allow for selection. Only significant results get one. "
            f"{found['true_lower']:,} rows have a range for their true effect."
        )
        if lacking := rows - found["true_lower"]:
            text += f" For the {lacking:,} without a range, the column shrink_note says why."
        return text


def added_columns(
    table: OwnTable,
    corpus: Data,
    corpus_name: str,
    settings: Settings,
    prior: str | None,
    wording: Callable[[str], str] = str,
) -> Added:
    """Learn from the corpus, and answer for each row. `wording` names the options in a note."""
    if taken := [name for name in ADDED if name in table.cells.columns]:
        raise InputError(
            f"The table has a column {taken[0]!r} already, and shrinking adds one of that name. "
            "Rename or remove it. If the table was shrunken before, start from the original."
        )
    scores, results, notes = as_scores(corpus), table.results, []
    if prior is None:
        prior = class_for_one_result(scores)
        notes += [wider_class_note(scores)] if scores.direction else []
    found = shrunken(settings.analysis(corpus, prior), settings, np.abs(results.z))
    notes += [_meaning(prior, settings, corpus_name), NOT_FOR_POOLING, *found.notes]
    if (results.unit == Z_SCORE).any():
        notes.append(_IN_Z_SCORES)

    is_negative = results.z < 0
    estimate = np.where(is_negative, -found.estimate, found.estimate) * results.se
    limits = np.where(is_negative, -found.true_effect[::-1], found.true_effect) * results.se
    effects = np.vstack([np.where(found.as_reported, results.value, estimate), limits])
    values = [*_in_own_units(effects, results.unit)]
    values += [*_rounded_outward(found.sign_agreement), *_rounded_outward(found.replication)]
    remarks = _remarks(results, found, known_direction(scores))
    values += [results.z, results.unit, _joined(remarks, len(results.z), wording)]

    columns = pd.DataFrame(dict(zip(ADDED, values, strict=False)), index=results.places)
    if len(columns) < len(table.cells):
        columns = columns.reindex(range(len(table.cells)))
        columns = columns.fillna({"shrink_unit": "", "shrink_note": _LEFT_OUT})
    synthetic = table.synthetic or scores.synthetic
    doubts = [note for note in [*table.notes, *notes] if note.is_warning]
    columns["shrink_basis"] = _basis(corpus_name, prior, settings, doubts, synthetic)
    return Added(columns=columns, notes=tuple(notes), synthetic=synthetic)


def _in_own_units(values: Array, unit: Array) -> Array:
    """Undo the logarithm of the ratios, and Fisher's transformation of the correlations."""
    is_ratio, is_correlation = (unit == RATIO) | (unit == ODDS_RATIO), unit == CORRELATION
    with np.errstate(over="ignore"):
        values[:, is_ratio] = np.exp(values[:, is_ratio])
    values[:, is_correlation] = np.tanh(values[:, is_correlation])
    return values


def _rounded_outward(chances: Array) -> tuple[Array, Array]:
    lower, upper = 10_000 * chances
    return np.floor(lower) / 10_000, np.ceil(upper) / 10_000


def _remarks(results: Results, found: Shrunken, direction: int) -> dict[str, Array]:
    """Map each sentence of the column of notes to the rows that get it."""
    has_z = ~np.isnan(results.z)
    lacks_unit = has_z & np.isnan(results.se)
    is_opposed = results.has_sign & (results.z * direction < 0)
    return {
        **{f"No answer: {why}.": rows for why, rows in results.unusable.items()},
        "Not significant, so not shrunken.": has_z & np.isnan(found.estimate),
        "Stronger than nearly all results that we learn from, so not shrunken.": found.as_reported,
        "No range, as the row has no precise estimate that matches its z.": lacks_unit,
        "It has no sign, and is taken as positive.": has_z & ~results.has_sign,
        "Nearly all significant results in the corpus have the other sign. We ignore signs, so "
        "this answer may be too favourable.": is_opposed,
        **{f"Note: {what}.": rows for what, rows in results.remarks.items()},
    }


def _joined(remarks: Mapping[str, Array], size: int, wording: Callable[[str], str]) -> Array:
    notes = np.full(size, "", dtype=object)
    for sentence, rows in remarks.items():
        notes[rows & (notes != "")] += " "
        notes[rows] += wording(sentence)
    return notes


def _meaning(prior: str, settings: Settings, corpus_name: str) -> Note:
    text = (
        "A row's true effect lies from true_lower to true_upper with at least 95% probability. The "
        "chances that its sign is right, and that an exact repeat is significant in its direction, "
        f"have {100 * settings.level:g}% confidence intervals. All of this assumes that each study "
        f"is unbiased and like others of its strength in {corpus_name}. For that corpus, it "
        f"assumes that {publication_words(settings.assumptions)}, and that "
        f"{ASSUMPTION_WORDS[prior]} (the prior class {prior})."
    )
    return Note("shrinking", text)


def _basis(name: str, prior: str, settings: Settings, doubts: list[Note], synthetic: bool) -> str:
    """Say briefly what the answers rest on, since the file may travel without its notes."""
    assumed = settings.assumptions
    parts = [f"learnt from {name} under the class {prior}"]
    if assumed.selection != Selection():
        parts.append(f"from |z| in {assumed.selection}")
    if settings.level != Settings().level:
        parts.append(f"at {100 * settings.level:g}% confidence")
    parts += assumption_labels(assumed.selection_ratio, assumed.omega)
    if doubts:
        parts.append(f"with warnings ({kinds(doubts)})")
    return ("SYNTHETIC: " if synthetic else "") + "; ".join([*parts, "not for pooling"])
