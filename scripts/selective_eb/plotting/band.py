"""An estimand against z or power: its confidence band, and its point estimate."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from selective_eb.errors import InputError
from selective_eb.methods.registry import method_caveat
from selective_eb.notes import Note
from selective_eb.phrases import AXIS_TITLES
from selective_eb.plotting import style

_OF_ONE_BAND = ["estimand", "prior", "method", "level", "size", "carry_over"]


def require_one_band(rows: pd.DataFrame) -> None:
    """Raise `InputError` unless these rows of intervals are of one estimand at several points."""
    if rows["at"].isna().any() or rows["at"].nunique() < 2:
        raise InputError(
            "A band needs intervals at two or more points. Ask for several, as in "
            'analysis.interval("replication", at=[2, 3, 4]).plot().'
        )
    if len(rows[_OF_ONE_BAND].drop_duplicates()) > 1 or rows["at"].duplicated().any():
        raise InputError(
            "These intervals belong to several bands. Plot each on its own, and pass the same "
            "axes to compare them."
        )


def plot_band(axes: Axes, rows: pd.DataFrame, notes: Iterable[Note]) -> None:
    """Draw the rows of `Intervals.to_frame`. Bands on the same axes get different colours."""
    rows = rows.sort_values("at")
    first = rows.iloc[0]
    at, lower, upper, estimate = rows[["at", "lower", "upper", "estimate"]].to_numpy(float).T
    kind = "band" if first["method"] == "floc" else "intervals, each on its own"
    label = f"{100 * first['level']:g}% confidence {kind}, class {first['prior']}"
    if pd.notna(first["size"]):
        label += f", {first['size']:g} times the sample"
    if pd.notna(first["carry_over"]):
        label += f", carry-over {first['carry_over']:g}"

    # Near its pole, a limit would dwarf the rest, so the frame then follows the typical values.
    top = np.inf
    if np.isinf(upper).any():
        top = 2 * max(lower.max(), np.median(upper[np.isfinite(upper)].tolist() or [1]))
        label += "\n(it goes on beyond the top, in places without limit)"
        axes.set_ylim(0, top)
    colour = style.PALETTE[len(axes.collections) % len(style.PALETTE)]
    area = axes.fill_between(at, lower, np.minimum(upper, 2 * top), label=label)
    area.set(facecolor=(colour, 0.25), edgecolor=colour, linewidth=0.6)
    if not np.isnan(estimate).all():
        axes.plot(at, np.minimum(estimate, 2 * top), color=colour, label="best-fitting value")

    x_title, y_title = AXIS_TITLES.get(first["estimand"], ("z", first["estimand"]))
    if at[0] < 0:
        x_title = "z"
    axes.set(xlabel=x_title, ylabel=y_title, xlim=(at[0], at[-1]))
    axes.legend(frameon=False, fontsize="small")
    lines = [method_caveat(first["method"])]
    if doubts := dict.fromkeys(note.kind for note in notes if note.is_warning):
        lines.append(f"WARNING: see the notes ({', '.join(doubts)})")
    earlier = axes.get_title("left").splitlines()
    axes.set_title(
        "\n".join(dict.fromkeys(filter(None, earlier + lines))), loc="left", size="medium"
    )
    if rows["synthetic"].any():
        style.mark_synthetic(axes)
