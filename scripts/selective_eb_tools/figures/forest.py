"""Reported and shrunken results side by side."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from selective_eb.errors import InputError
from selective_eb.model.assumptions import describe_bounds
from selective_eb.plotting.style import BLUE
from selective_eb_reader.convert import critical_value
from selective_eb_reader.sentences.statement import Effect
from selective_eb_reader.text import printable
from selective_eb_tools.figures.style import canvas, finish
from selective_eb_tools.output.answer_words import true_range
from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import ASSUMPTION_WORDS, shortened
from selective_eb_tools.summaries.reported import reported

MOST_DRAWN = 40
_RATIO = "ratio"


def forest(results: Sequence[Record], content: Record) -> Figure:
    """Draw a forest plot under the first class that answers, with one panel for each scale."""
    given = len(results) + len(content["skipped"])
    results = [result for result in results if result["answers"]]
    if len(results) > MOST_DRAWN:
        raise InputError(f"--plot draws up to {MOST_DRAWN} results. Give fewer, or leave it out.")
    panels: dict[str, list[Record]] = {}
    for result in results:
        panels.setdefault(_scale(result["effect"]), []).append(result)
    cautions = dict.fromkeys(caution for result in results for caution in result["cautions"])
    prior = results[0]["answers"][0]["prior"]
    basis = f"From {content['corpus']}. This assumes that {ASSUMPTION_WORDS[prior]} ({prior})."
    if content["omega_min"] is not None:
        basis += f" It also assumes {describe_bounds(content['omega_min'], content['omega_max'])}."
    if "one-direction" in results[0]["answers"][0]["note_kinds"]:
        basis += " WARNING: it may be wrong to assume that its effects are near zero."
    if given > len(results):
        basis = f"Only {len(results)} of {given} results: we had to skip the others. {basis}"
    lines = [line for text in [basis, *cautions] for line in textwrap.wrap(printable(text), 85)]
    height = 1.1 + 0.55 * (len(results) + len(panels)) + 0.17 * len(lines)
    figure, grid = canvas(len(panels), 1, height, height_ratios=list(map(len, panels.values())))
    for axes, (scale, rows) in zip(grid.flat, panels.items(), strict=True):
        _draw(axes, rows, scale)
    handles = [
        Line2D(
            [], [], color="black", marker="s", markersize=4, label="reported, with its interval"
        ),
        Line2D(
            [],
            [],
            color=BLUE,
            marker="o",
            markersize=4,
            label="shrunken: this effect, with at least 95% probability",
        ),
    ]
    title = "\n".join(["Reported results, and where each effect lies", *lines])
    return finish(figure, title, content["synthetic"], handles)


def _scale(effect: Record | None) -> str:
    """Return the label of the axis on which a result is drawn."""
    if effect is None:
        return "z"
    if effect["is_correlation"]:
        return "correlation"
    return _RATIO if effect["is_ratio"] else "difference, in each result's own unit"


def _draw(axes: Axes, results: Sequence[Record], scale: str) -> None:
    ranges, is_ratio = [], scale == _RATIO
    for y, result in enumerate(results):
        found, effect, z = result["answers"][0], result["effect"], result["z"]
        limits = [z - 1.96, z + 1.96]
        if effect:
            critical = float(critical_value(effect["level"] or 0.95))
            on_own_scale = reported("", z, Effect(**effect)).effect
            limits = [on_own_scale(z - critical), on_own_scale(z + critical)]
        axes.plot(limits, [y - 0.14] * 2, color="black")
        axes.plot(effect["estimate"] if effect else z, y - 0.14, "s", color="black", markersize=4)
        ends, centre = (
            ("true-effect", "shrunken-effect") if effect else ("true-z", "posterior-mean")
        )
        if result["against_margin"] or not found[ends]:
            ranges.append("not shrunken")
            continue
        axes.plot(list(found[ends].values()), [y + 0.14] * 2, color=BLUE)
        best = found["estimates"][centre]
        if best is not None and not found["as-reported"]:
            axes.plot(best, y + 0.14, "o", color=BLUE, markersize=4)
        label = true_range(result, found)
        ranges.append(f"{label}\nas reported" if found["as-reported"] else label)
    labels = [
        "\n".join(
            [
                *textwrap.wrap(
                    printable(r["outcome"]),
                    46,
                    max_lines=2,
                    placeholder="…",
                    break_long_words=False,
                    break_on_hyphens=False,
                ),
                shortened(printable(r["result"]), 50),
            ]
        )
        for r in results
    ]
    axes.set_yticks(range(len(results)), labels, size=7)
    axes.secondary_yaxis("right").set_yticks(
        [y + 0.14 for y in range(len(ranges))], ranges, color=BLUE
    )
    axes.axvline(1 if is_ratio else 0, color="black", linestyle=":", linewidth=0.8)
    axes.set(xlabel=f"{scale} (dotted: no effect)", ylim=(len(results) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    if is_ratio:
        _use_log_scale(axes)


def _use_log_scale(axes: Axes) -> None:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    ticks: tuple[float, ...] = (1,)
    if high < 5 * low:
        ticks = (1, 1.2, 1.5, 2, 3, 5, 6, 8)
    elif high < 200 * low:
        ticks = (1, 2, 5)
    axes.xaxis.set(
        major_locator=LogLocator(subs=ticks),
        major_formatter=StrMethodFormatter("{x:g}"),
        minor_formatter=NullFormatter(),
    )
