"""What the figures of the pipeline and the report share: sizes, line styles, titles and saving."""

import textwrap
import threading
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from selective_eb.methods.registry import METHODS
from selective_eb.model.assumptions import assumption_labels
from selective_eb.plotting.style import BLUE, CONTRADICTED, ORANGE, mark_synthetic
from selective_eb.printing import SYNTHETIC_NOTICE
from selective_eb_tools.figures.font import plain_family
from selective_eb_tools.output.files import atomic
from selective_eb_tools.wording.terms import CLASS_LABELS

GREEN, PURPLE = "#009E73", "#CC79A7"  # further colours of Okabe and Ito
WIDTH, NARROW = 7.0, 4.2  # inches: two journal columns, and a phone
DRAWING = threading.Lock()  # matplotlib is not safe in several threads, which the app has


@dataclass(frozen=True)
class Look:
    """How a prior class or a method is drawn."""

    label: str
    colour: str
    line: Any

    def handle(self) -> Line2D:
        """Return its entry for a legend."""
        return Line2D([], [], color=self.colour, linestyle=self.line, label=self.label)


# Line styles repeat what the colours say.
_METHOD_LINES = [(BLUE, "-"), (ORANGE, "--"), (GREEN, "-"), (PURPLE, "-")]
LOOKS = {
    "normal-scale": Look("normal-scale", BLUE, "-"),
    "unimodal": Look("unimodal", ORANGE, "--"),
    "all": Look("all", GREEN, "-."),
    "zcurve": Look("z-curve", PURPLE, ":"),
    **{
        name: Look(entry.label, colour, line)
        for (name, entry), (colour, line) in zip(METHODS.items(), cycle(_METHOD_LINES))
    },
    "bootstrap": Look("bootstrap", GREEN, "-."),
}


def class_handle(prior: str) -> Line2D:
    """Return the legend's entry for a prior class, with its assumption in words."""
    label = textwrap.fill(f"{CLASS_LABELS[prior]} ({prior})", 28, break_on_hyphens=False)
    return replace(LOOKS[prior], label=label).handle()


def canvas(
    rows: int,
    columns: int,
    height: float,
    width: float = WIDTH,
    fixed: bool = False,
    **options: Any,
) -> Any:
    """Create a figure and a grid of axes. `fixed` margins are faster than automatic layout."""
    # Not on import, which would restyle the notebook of anyone who calls `Analysis.plot`.
    matplotlib.style.use(Path(__file__).with_name("style.mplstyle"))
    matplotlib.rcParams["font.family"] = plain_family()
    figure = Figure(figsize=(width, height), layout=None if fixed else "constrained")
    if fixed:
        margins = {"left": 0.7 / width, "right": 0.98, "bottom": 0.9 / height}
        figure.subplots_adjust(**margins, wspace=0.24, hspace=0.6)
    grid = figure.subplots(rows, columns, squeeze=False, **options)
    if fixed and columns > 1:  # small panels need few ticks, and each is slow to draw
        for axes in grid.flat:
            axes.locator_params(nbins=5, steps=[1, 2, 2.5, 5, 10])
    return figure, grid


def described(row: Any) -> str:
    """Name the level, method and assumptions of a result row, which may be of an older format."""
    omega = None
    if row.get("omega_min") is not None and not np.isnan(row["omega_min"]):
        omega = row["omega_min"], row["omega_max"]
    method = f"{100 * row['level']:g}% {METHODS[row['method']].label} intervals"
    text = ", ".join([method, *assumption_labels(row.get("selection_ratio", 1), omega)])
    if "contradicted" in str(row.get("note_kinds")).split():
        text = f"{CONTRADICTED}\n{text}"
    return text


def band(axes: Axes, x: Any, lower: Any, upper: Any, look: Look, step: bool = False) -> None:
    """Draw a confidence band. Its fill is opaque, so draw nested bands from the widest down."""
    tint = 1 - 0.2 * (1 - np.array(to_rgb(look.colour)))
    axes.fill_between(x, lower, upper, color=tint, linewidth=0, step="post" if step else None)
    style = "steps-post" if step else "default"
    for end in (lower, upper):
        axes.plot(x, end, color=look.colour, linestyle=look.line, drawstyle=style, linewidth=0.9)


def finish(figure: Figure, title: str, synthetic: bool, handles: Iterable[Any] = ()) -> Figure:
    """Add the title and legend. For synthetic data, mark each panel in case it is cropped."""
    is_fixed = figure.get_layout_engine() is None
    if is_fixed:
        lines = title.count("\n") + (2 if synthetic else 1)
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


def save(figure: Figure, paths: Iterable[str | Path]) -> None:
    """Save the figure in each format, without a date, so that reruns give identical files."""
    for path in paths:
        undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else None
        with atomic(path) as partial, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # in a user's title
            figure.savefig(partial, metadata=undated)
        figure.set_layout_engine("none")  # the first format's layout serves the others
