"""Reported and shrunken results side by side."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from selective_eb.errors import InputError
from selective_eb.model.assumptions import describe_bounds
from selective_eb.notes import has_kind
from selective_eb.phrases import ASSUMPTION_WORDS
from selective_eb.plotting.style import BLUE, CONTRADICTED
from selective_eb_reader.convert import critical_value
from selective_eb_reader.sentences.statement import Effect
from selective_eb_reader.text import printable
from selective_eb_tools.figures.style import canvas, finish
from selective_eb_tools.one_result.interpretation import Interpretation, Result
from selective_eb_tools.one_result.words import CAUTIONS, true_range
from selective_eb_tools.wording.terms import shortened

MOST_DRAWN = 40
_RATIO = "ratio"


def forest(found: Interpretation) -> Figure:
    """Draw a forest plot under the first class that answers, with one panel for each scale."""
    results, given = found.answered, len(found.results) + len(found.skipped)
    if len(results) > MOST_DRAWN:
        raise InputError(f"--plot draws up to {MOST_DRAWN} results. Give fewer, or leave it out.")
    panels: dict[str, list[Result]] = {}
    for result in results:
        panels.setdefault(_scale(result.query.effect), []).append(result)
    cautions = dict.fromkeys(CAUTIONS[kind] for result in results for kind in result.cautions)
    prior, notes = found.answers[0].prior, found.answers[0].notes
    basis = f"From {found.corpus.source}. This assumes that {ASSUMPTION_WORDS[prior]} ({prior})."
    if bounds := found.settings.assumptions.omega:
        basis += f" It also assumes {describe_bounds(*bounds)}."
    if has_kind(notes, "contradicted"):
        basis += f" {CONTRADICTED}."
    if has_kind(notes, "one-direction"):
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
    return finish(figure, title, found.synthetic, handles)


def _scale(effect: Effect | None) -> str:
    """Return the label of the axis on which a result is drawn."""
    if effect is None:
        return "z"
    if effect.is_correlation:
        return "correlation"
    return _RATIO if effect.is_ratio else "difference, in each result's own unit"


def _label(result: Result) -> str:
    outcome = textwrap.wrap(
        printable(result.query.context.outcome),
        46,
        max_lines=2,
        placeholder="…",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join([*outcome, shortened(printable(result.query.words), 50)])


def _draw(axes: Axes, results: Sequence[Result], scale: str) -> None:
    ranges, is_ratio = [], scale == _RATIO
    for y, result in enumerate(results):
        answer, effect, z = result.answers[0], result.query.effect, result.z
        critical = float(critical_value(effect.level if effect and effect.level else 0.95))
        limits = [result.on_own_scale(z - critical), result.on_own_scale(z + critical)]
        axes.plot(limits, [y - 0.14] * 2, color="black")
        axes.plot(effect.estimate if effect else z, y - 0.14, "s", color="black", markersize=4)
        true = answer.true_effect
        if result.query.context.is_against_margin or true is None:
            ranges.append("not shrunken")
            continue
        ends = [result.on_own_scale(true.lower), result.on_own_scale(true.upper)]
        axes.plot(ends, [y + 0.14] * 2, color=BLUE)
        best = answer.mean.estimate
        if best is not None and not true.as_reported:
            axes.plot(result.on_own_scale(best), y + 0.14, "o", color=BLUE, markersize=4)
        label = true_range(result, true)
        ranges.append(f"{label}\nas reported" if true.as_reported else label)
    labels = list(map(_label, results))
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
