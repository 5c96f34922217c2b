"""The paper's Figure S6."""

from typing import Any

from pipeline.frames import read_csv
from pipeline.job import run
from selective_eb_tools.figures.style import LOOKS, band, canvas, finish, save


def main(job: Any) -> None:
    records = read_csv(job.input[0])
    figure, ((axes,),) = canvas(1, 1, 3.2, 4.8)
    handles = []
    for method, curve in records.groupby("method", sort=False):
        band(axes, curve["at"], curve["lower"], curve["upper"], LOOKS[method])
        handles.append(LOOKS[method].handle())
    ends = [1, records["at"].max()]
    handles += axes.plot(ends, ends, ":", color="black", label="Zipf's law")
    axes.set(xlabel="times caught, x", ylabel="E[μ | x]", xlim=ends, ylim=(0, None))
    first = records.iloc[0]
    title = f"Corbet's butterflies: {100 * first.level:g}% intervals, {first.n} species"
    save(finish(figure, title, False, handles), job.output)


if __name__ == "__main__":
    run(main)
