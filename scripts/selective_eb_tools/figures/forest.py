"""Reported and shrunken results side by side."""

import math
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
from selective_eb_reader.text import printable
from selective_eb_tools.figures.style import canvas, finish
from selective_eb_tools.output.answer_words import true_range
from selective_eb_tools.output.records import Record
from selective_eb_tools.output.words import ASSUMPTION_WORDS, shortened

MOST_DRAWN = 40
_AXES = {True: "ratio", False: "difference, in each result's own unit", None: "z"}


def forest(results: Sequence[Record], content: Record) -> Figure:
    """Draw a forest plot under the first class that answers, with one panel for each scale."""
    results = [result for result in results if result["answers"]]
    if len(results) > MOST_DRAWN:
        raise InputError(f"--plot draws up to {MOST_DRAWN} results. Give fewer, or leave it out.")
    panels: dict[bool | None, list[Record]] = {}
    for result in results:
        panels.setdefault(result["effect"] and result["effect"]["is_ratio"], []).append(result)
    cautions = dict.fromkeys(caution for result in results for caution in result["cautions"])
    prior = results[0]["answers"][0]["prior"]
    basis = f"From {content['corpus']}. This assumes that {ASSUMPTION_WORDS[prior]} ({prior})."
    if content["omega_min"] is not None:
        basis += f" It also assumes {describe_bounds(content['omega_min'], content['omega_max'])}."
    if "one-direction" in results[0]["answers"][0]["note_kinds"]:
        basis += " WARNING: its results point one way, so do not assume effects near zero."
    lines = [line for text in [basis, *cautions] for line in textwrap.wrap(printable(text), 85)]
    height = 1.1 + 0.55 * (len(results) + len(panels)) + 0.17 * len(lines)
    figure, grid = canvas(len(panels), 1, height, height_ratios=list(map(len, panels.values())))
    for axes, (is_ratio, rows) in zip(grid.flat, panels.items(), strict=True):
        _draw(axes, rows, is_ratio)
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


def _draw(axes: Axes, results: Sequence[Record], is_ratio: bool | None) -> None:
    ranges = []
    for y, result in enumerate(results):
        found, effect, z = result["answers"][0], result["effect"], result["z"]
        se, critical = 1.0, 1.96
        if effect:
            se, critical = effect["se"], float(critical_value(effect["level"] or 0.95))
        lower, upper = (
            math.exp(x * se) if is_ratio else x * se for x in (z - critical, z + critical)
        )
        axes.plot([lower, upper], [y - 0.14] * 2, color="black")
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
    axes.set(xlabel=f"{_AXES[is_ratio]} (dotted: no effect)", ylim=(len(results) - 0.5, -0.5))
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
