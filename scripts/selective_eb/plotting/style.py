"""What all figures share: size, colours, the mark on synthetic data, and saving."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from selective_eb.methods.ours.likelihood import LEAST_COVERAGE
from selective_eb.model.assumptions import bounds_words
from selective_eb.model.sample import Scores
from selective_eb.output.files import atomic
from selective_eb.output.records import SYNTHETIC_NOTICE

WIDTH, NARROW = 7.0, 4.2  # inches: two journal columns, and a phone
# The palette of Okabe and Ito. Line styles repeat what the colours say.
BLUE, ORANGE, GREEN, PURPLE, RED, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "0.75",
)


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    line: Any

    def handle(self) -> Line2D:
        return Line2D([], [], color=self.colour, linestyle=self.line, label=self.label)


LOOKS = {
    "normal-scale": Look("normal-scale", BLUE, "-"),
    "unimodal": Look("unimodal", ORANGE, "--"),
    "all": Look("all", GREEN, "-."),
    "zcurve": Look("z-curve", PURPLE, ":"),
    "floc": Look("F-localization", BLUE, "-"),
    "amari": Look("AMARI", ORANGE, "--"),
    "likelihood": Look("likelihood", GREEN, "-"),
    "bootstrap": Look("bootstrap", GREEN, "-."),
}


def canvas(
    rows: int,
    columns: int,
    height: float,
    width: float = WIDTH,
    fixed: bool = False,
    **options: Any,
) -> Any:
    """`fixed` margins serve plain grids, where matplotlib's layout takes longer than the
    drawing."""
    # Not on import, which would restyle the notebook of anyone who calls `Analysis.plot`.
    matplotlib.style.use(Path(__file__).with_name("style.mplstyle"))
    figure = Figure(figsize=(width, height), layout=None if fixed else "constrained")
    if fixed:
        margins = {"left": 0.7 / width, "right": 0.98, "bottom": 0.9 / height}
        figure.subplots_adjust(**margins, wspace=0.24, hspace=0.6)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def described(row: Any) -> str:
    """For a record, or a row of a table of them, whose older forms lack some columns."""
    ratio, least = row.get("selection_ratio", 1), row.get("omega_min")
    words = [f"{100 * row['level']:g}% {LOOKS[row['method']].label} intervals"]
    words += [f"selection ratio {ratio:g}"] * bool(ratio > 1)
    if least is not None and not np.isnan(least):
        words.append(bounds_words(least, row["omega_max"]))
    return ", ".join(words)


def caveats(method: str, scores: Scores | None = None) -> list[str]:
    """What a figure must say, as it may be seen without its page."""
    lost = scores is not None and any("MOST ROWS" in warning for warning in scores.warnings)
    unproved = (
        f"The likelihood is our addition: no theorem; least measured coverage {LEAST_COVERAGE}"
    )
    return ["WARNING: most rows of the file were unusable"] * lost + [unproved] * (
        method == "likelihood"
    )


def band(axes: Axes, x: Any, lower: Any, upper: Any, look: Look, step: bool = False) -> None:
    """Opaque tints keep nested bands apart, so draw the widest first."""
    tint = 1 - 0.2 * (1 - np.array(to_rgb(look.colour)))
    axes.fill_between(x, lower, upper, color=tint, linewidth=0, step="post" if step else None)
    style = "steps-post" if step else "default"
    for end in (lower, upper):
        axes.plot(x, end, color=look.colour, linestyle=look.line, drawstyle=style, linewidth=0.9)


def finish(figure: Figure, title: str, synthetic: bool, handles: Iterable[Any] = ()) -> Figure:
    """Each panel gets the mark as well, so that it survives cropping."""
    is_fixed = figure.get_layout_engine() is None
    if is_fixed:
        lines = title.count("\n") + 1 + synthetic
        figure.subplots_adjust(top=1 - (0.45 + 0.17 * lines) / figure.get_figheight())
    if handles := list(handles):
        columns = min(len(handles), 6 if figure.get_figwidth() == WIDTH else 3)
        place = "lower center" if is_fixed else "outside lower center"
        figure.legend(handles=handles, columnspacing=1.2, loc=place, ncols=columns)  # type: ignore[call-overload]
    if not synthetic:
        figure.suptitle(title, size=10 if title.count("\n") < 2 else 8.5)
        return figure
    figure.suptitle(f"{SYNTHETIC_NOTICE}\n{title}", color="#A03C00")
    for axes in figure.axes:
        mark_synthetic(axes)
    return figure


def mark_synthetic(axes: Axes) -> None:
    mark = axes.text(0.5, 0.5, "SYNTHETIC", color=RED, alpha=0.25, size=10, weight="bold")
    mark.set(ha="center", va="center", rotation=15, transform=axes.transAxes, in_layout=False)


def save(figure: Figure, paths: Iterable[str | Path]) -> None:
    for path in paths:
        undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else None
        with atomic(path) as partial, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # in a user's title
            figure.savefig(partial, metadata=undated)
        figure.set_layout_engine("none")  # the first format's layout serves the others
