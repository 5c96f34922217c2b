"""Draw the three pictures of idea.md from a synthetic literature. Run `python docs/idea.py`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.stats import norm

import selective_eb as seb
from selective_eb.arrays import Array
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.power import SIGNIFICANT
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb.model.sampling import MODELS
from selective_eb.plotting.style import BLUE, GREY, ORANGE, RED
from selective_eb.printing import SYNTHETIC_NOTICE, percent_range
from selective_eb_tools.figures.style import canvas

MODEL = MODELS["normal"]
CUTOFF = Assumptions().cutoff
STUDIES = 10_000
SHARES, SDS = np.array([0.7, 0.3]), np.array([1.0, 3.0])  # of two normal distributions for μ
TRUTH = seb.Prior(seb.Dictionary.normals(0, SDS), SHARES)
NON_SIGNIFICANT_PUBLISHED = 0.2
ONE_EFFECT = 1.2
AWAY_FROM_ZERO = seb.Dictionary.points(np.arange(1.5, 15, 0.25))
BIN_WIDTH = 0.14  # so that both 1.96 and 2.1 are edges
BINS = [BIN_WIDTH * edge for edge in range(51)]
POINTS = np.linspace(0, 7, 701)


def literature() -> tuple[Array, Array]:
    """Return |z| for all the studies that were run, and for those that were published."""
    rng = np.random.default_rng(0)
    mu = rng.normal(0, rng.choice(SDS, size=STUDIES, p=SHARES))
    run = np.abs(rng.normal(mu))
    is_published = (run >= SIGNIFICANT) | (rng.random(STUDIES) < NON_SIGNIFICANT_PUBLISHED)
    return run, run[is_published]


def passing(effects: seb.Dictionary) -> Array:
    """Return the chance that a study from each component reaches the cutoff."""
    return MODEL.probability(effects, CUTOFF, np.inf)


def panels(*titles: str) -> tuple[Figure, list[Axes]]:
    """Start a row of panels that is labelled as synthetic."""
    figure, grid = canvas(1, len(titles), height=2.9, width=7.6)
    figure.suptitle(SYNTHETIC_NOTICE, color=RED)
    for axes, title in zip(grid[0], titles, strict=True):
        axes.set_title(title)
        axes.grid(False)
    return figure, list(grid[0])


def draw_selection(run: Array, published: Array) -> Figure:
    """Show what a filter for significance does to one study, and to a literature."""
    figure, (left, right) = panels("One study, repeated many times", "A whole literature")
    z = np.linspace(-2.5, 5, 751)
    density = norm.pdf(z, ONE_EFFECT)
    is_significant = np.abs(z) >= SIGNIFICANT
    left.fill_between(z, density, color=GREY, linewidth=0, label="not significant")
    left.fill_between(z, density, where=is_significant, color=BLUE, lw=0, label="significant")
    mean = np.average(z[is_significant], weights=density[is_significant])
    for value, label, side in (
        (ONE_EFFECT, "true effect", "right"),
        (mean, "average of the\n significant results", "left"),
    ):
        left.vlines(value, 0, 0.54, color="black", linewidth=1)
        left.text(value, 0.54, f" {label}: {value:.1f} ", ha=side, va="top")
    left.set(xlabel="z-score", yticks=[], ylim=(0, 0.56), xlim=(-2.5, 5.4))
    left.legend(loc=(0.01, 0.66))

    right.hist(run, BINS, color=GREY, label="run but not published")
    right.hist(published, BINS, color=BLUE, label="published")
    right.axvline(CUTOFF, color="black", linestyle="--", linewidth=1, label="the cutoff, 2.1")
    right.set(xlabel="|z|", ylabel="studies", xlim=(0, 7))
    right.legend()
    return figure


def draw_tilting() -> Figure:
    """Show the prior, the chance of reaching the cutoff, and their product."""
    figure, (prior, chance, tilted) = panels(
        "The prior:\nall studies that were run",
        "× the chance of\nreaching the cutoff",
        "= the tilted prior:\nthe studies that we use",
    )
    density = 2 * norm.pdf(POINTS[:, None], 0, SDS) @ SHARES  # of |μ|
    chances = passing(seb.Dictionary.points(POINTS))
    prior.fill_between(POINTS, density, color=GREY, linewidth=0)
    chance.plot(POINTS, chances, color="black")
    chance.yaxis.set_major_formatter(PercentFormatter(1))
    tilted.fill_between(POINTS, density * chances, color=BLUE, linewidth=0)
    for axes in (prior, chance, tilted):
        axes.set(xlabel="size of the true effect, |μ|", xlim=(0, 7), ylim=(0, None))
    for axes in (prior, tilted):
        axes.set(yticks=[], ylabel="density")
    return figure


def draw_width(published: Array) -> Figure:
    """Show two priors that fit the same results, and the interval under each class."""
    figure, (left, right) = panels(
        "Two priors that explain the same results", "95% intervals for the average power"
    )
    used = published[published >= CUTOFF]
    left.hist(used, BINS, color=BLUE, alpha=0.5, label="the results that we use")
    rival = seb.Analysis(published, prior=AWAY_FROM_ZERO).npmle().prior
    for prior, words, colour, line in (
        (TRUTH, "most effects near zero", "black", "-"),
        (rival, "every effect at least 1.5", ORANGE, "--"),
    ):
        studies_run = len(used) / (passing(prior.dictionary) @ prior.weights)
        density = np.exp(MODEL.log_density(prior.dictionary, POINTS[:, None])) @ prior.weights
        counts = studies_run * BIN_WIDTH * density
        label = f"{words}:\naverage power {seb.evaluate(prior, 'edr'):.0%}"
        left.plot(POINTS, counts, color=colour, linestyle=line, label=label)
    left.set(xlabel="|z|", ylabel="studies", xlim=(0, 7))
    left.legend()

    for row, name in enumerate(PAPER_CLASSES):
        found = seb.interval(published, "edr", prior=name)
        right.hlines(row, found.lower, found.upper, color=BLUE, linewidth=5)
        right.text(found.upper + 0.02, row, percent_range(found.lower, found.upper, 0), va="center")
    right.axvline(seb.evaluate(TRUTH, "edr"), color="black", linewidth=1, label="the truth")
    right.set_yticks(range(len(PAPER_CLASSES)), PAPER_CLASSES)
    right.set(xlim=(0, 1), ylim=(2.6, -0.6), xlabel="average power", ylabel="prior class")
    right.xaxis.set_major_formatter(PercentFormatter(1))
    right.legend(loc="upper right")
    return figure


def main(folder: Path) -> None:
    """Write the pictures into a folder."""
    run, published = literature()
    figures = {
        "selection": draw_selection(run, published),
        "tilting": draw_tilting(),
        "width": draw_width(published),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"idea-{name}.png", dpi=130)


if __name__ == "__main__":
    main(Path(__file__).parent)
