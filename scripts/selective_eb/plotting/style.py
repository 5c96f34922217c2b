"""Colours, and the labels that a figure needs if it is to be understood on its own."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from selective_eb.errors import InputError
from selective_eb.methods.registry import METHODS
from selective_eb.model.prior_classes import ZERO_CENTRED
from selective_eb.model.scores import Scores
from selective_eb.notes import Note, has_kind

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
RED = "#D55E00"
GREEN = "#009E73"
GREY = "0.75"
PALETTE = (BLUE, ORANGE, GREEN, RED)

CONTRADICTED = "WARNING: the data contradict what is assumed about publication bias"


def caveats(method: str, scores: Scores, priors: Iterable[str] = ()) -> list[str]:
    """Return the lines of warning that belong in a figure's title."""
    lines = []
    if has_kind(scores.warnings, "most-rows-unusable"):
        lines.append("WARNING: most rows of the file were unusable")
    if scores.direction and any(prior in ZERO_CENTRED for prior in priors):
        lines.append("WARNING: it may be wrong to assume effects near zero")
    if METHODS[method].caveat:
        lines.append(METHODS[method].caveat)
    return lines


def axes_to_draw_on(given: object) -> Axes:
    """Return the user's axes, or else those of a new figure that a notebook will show."""
    if isinstance(given, Axes):
        return given
    if given is not None:
        estimand = given if isinstance(given, str) else "replication"
        raise InputError(
            f"plot takes the axes to draw on, not {given!r:.40}. For an estimand's band, compute "
            f'it first: analysis.interval("{estimand}", at=[2, 3, 4]).plot()'
        )
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(7, 3.6), layout="constrained")[1]


def label(axes: Axes, method: str, scores: Scores, prior: str, notes: Iterable[Note]) -> None:
    """Give a panel its title, with any caveats, and mark it if the data are synthetic."""
    title = f"Prior class {prior}, {METHODS[method].label}"
    lines = [title, *caveats(method, scores, [prior])]
    if has_kind(notes, "contradicted"):
        lines.append(CONTRADICTED)
    axes.set_title("\n".join(lines))
    if scores.synthetic:
        mark_synthetic(axes)


def mark_synthetic(axes: Axes) -> None:
    """Write SYNTHETIC across a panel, unless that is done already."""
    if any(text.get_text() == "SYNTHETIC" for text in axes.texts):
        return
    mark = axes.text(0.5, 0.5, "SYNTHETIC", color=RED, alpha=0.25, size=10, weight="bold")
    mark.set(ha="center", va="center", rotation=15, transform=axes.transAxes, in_layout=False)
