"""How the headline intervals move with the cutoff."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from selective_eb.plotting.style import LOOKS, canvas, finish


def cutoff_sensitivity(
    records: pd.DataFrame, titles: Mapping[str, str], synthetic: bool, caveats: Sequence[str]
) -> Figure:
    figure, grid = canvas(2, 2, 5.2, fixed=True)
    sizes = records.groupby("cutoff")["n"].first()
    priors = list(records["prior"].unique())
    for axes, (estimand, title) in zip(grid.flat, titles.items(), strict=True):
        for row in records[records["estimand"] == estimand].itertuples():
            shift = 0.2 * (priors.index(row.prior) - (len(priors) - 1) / 2)
            x, look = sizes.index.get_loc(row.cutoff) + shift, LOOKS[row.prior]
            if pd.isna(row.lower):
                axes.plot(x, 0.04, "x", color=look.colour, transform=axes.get_xaxis_transform())
            else:
                ends = [row.lower, row.upper]
                axes.plot([x, x], ends, color=look.colour, linestyle=look.line, marker="_")
        axes.set_xticks(range(len(sizes)), [f"{c:g}\n{n:,}" for c, n in sizes.items()])
        axes.set_title(title, y=1)
        axes.set(xlabel="cutoff, and results used", xlim=(-0.5, len(sizes) - 0.5))
        axes.set_ylim(bottom=0)
    rejected = " (×: class rejected)" if records["lower"].isna().any() else ""
    handles = [LOOKS[prior].handle() for prior in priors]
    return finish(
        figure, "\n".join([f"Sensitivity to the cutoff{rejected}", *caveats]), synthetic, handles
    )
