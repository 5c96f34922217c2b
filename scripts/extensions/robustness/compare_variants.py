"""The paper's way and ours side by side, as a table and a figure."""

import math
from typing import Any

from matplotlib.lines import Line2D

from pipeline.extensions.robustness import VARIANTS
from pipeline.frames import read_all, write_csv
from pipeline.job import run
from pipeline.tables import HEADINGS
from selective_eb.plotting.style import BLUE, ORANGE
from selective_eb_tools.figures.style import canvas, finish, save

COLUMNS = 4
COLOURS = dict(zip(VARIANTS, ("black", BLUE, ORANGE), strict=True))


def main(job: Any) -> None:
    table = read_all(job.input)
    write_csv(table, job.output.table)
    panels, priors = table.groupby(["analysis", "estimand"], sort=False), [*table["prior"].unique()]
    figure, grid = canvas(math.ceil(panels.ngroups / COLUMNS), COLUMNS, 7.6, sharey=True)
    for axes in grid.flat[panels.ngroups :]:
        axes.remove()
    for axes, ((analysis, estimand), rows) in zip(grid.flat, panels, strict=False):
        for row in rows.itertuples():
            y = priors.index(row.prior) + 0.25 * (VARIANTS.index(row.variant) - 1)
            if not math.isnan(row.lower):
                axes.plot([row.lower, row.upper], [y, y], "|-", color=COLOURS[row.variant], ms=3)
            else:
                axes.plot(
                    0.05, y, "x", c=COLOURS[row.variant], transform=axes.get_yaxis_transform()
                )
        axes.set_title(f"{HEADINGS[estimand]}\n{job.params.titles[analysis]}", size=7.5)
        axes.set_yticks(range(len(priors)), priors)
        axes.set_ylim(len(priors) - 0.5, -0.5)
        axes.grid(axis="y", visible=False)
        axes.locator_params(axis="x", nbins=3)
    handles = [Line2D([], [], color=colour, label=variant) for variant, colour in COLOURS.items()]
    rejected = " (×: no interval)" if table["lower"].isna().any() else ""
    title = f"Our addition: how far the paper's F-localization intervals move{rejected}"
    save(finish(figure, title, table["synthetic"].any(), handles), [job.output.pdf, job.output.png])


if __name__ == "__main__":
    run(main)
