"""Our intervals beside the published ones. A row that this config does not compute stays empty."""

from typing import Any

from pipeline.frames import read_all, read_csv, write_csv
from pipeline.job import run
from pipeline.tables import printed_decimals

KEYS = ["analysis", "estimand", "at", "prior", "method", "level"]


def main(job: Any) -> None:
    ours = read_all(job.input.ours).round({"at": 2, "level": 6})  # the paper prints z as 2.22
    ours = ours.rename(columns={"lower": "ours_lower", "upper": "ours_upper"})
    both = read_csv(job.input.published).merge(
        ours[[*KEYS, "ours_lower", "ours_upper"]], on=KEYS, how="left", validate="one_to_one"
    )
    for end in ("lower", "upper"):
        both[f"diff_{end}"] = both[f"ours_{end}"] - both[end]
    both["overlaps"] = (both["ours_lower"] <= both["upper"]) & (both["lower"] <= both["ours_upper"])
    rounding = 0.5 / 10 ** both["estimand"].map(printed_decimals) + 1e-12
    both["same_digits"] = both[["diff_lower", "diff_upper"]].abs().max(axis=1) <= rounding
    both["synthetic"] = ours["synthetic"].any()
    write_csv(both, job.output[0])


if __name__ == "__main__":
    run(main)
