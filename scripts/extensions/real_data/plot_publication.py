"""The relative chance of publication in five real literatures."""

from typing import Any

from pipeline.frames import read_all
from pipeline.job import run
from selective_eb.model.class_choice import widest
from selective_eb_tools.figures.publication import draw_publication
from selective_eb_tools.figures.style import canvas, finish, save


def main(job: Any) -> None:
    records = read_all(job.input)
    curves = records[(records["estimand"] == "publication") & (records["method"] == "floc")]
    prior = widest(curves["prior"])
    fields = curves[curves["prior"] == prior].groupby("analysis", sort=False)
    figure, grid = canvas(fields.ngroups, 1, 7, sharex=True)
    for axes, (name, rows) in zip(grid.flat, fields, strict=True):
        draw_publication(axes, rows)
        axes.set_title(str(name))
    grid[-1, 0].set_xlabel("|z|")
    title = (
        "Publication relative to the results above the cutoff (our addition),\n"
        f"by F-localization under {prior}"
    )
    save(finish(figure, title, False), [job.output.pdf, job.output.png])


if __name__ == "__main__":
    run(main)
