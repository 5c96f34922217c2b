"""Which files and settings our side studies and the user's own corpora need."""

from pathlib import Path
from typing import Any, ClassVar

from pipeline.plan import ASSUMPTION_KEYS, Plan, batches
from pipeline.settings import solver_problem
from selective_eb.methods.registry import METHODS
from selective_eb_tools.corpora.fields import FIELDS

_RERUNS_PER_JOB = 100


class ExtensionPlan:
    """Answers the questions of the rules in workflow/rules/extensions."""

    # The sources of each check against outcomes, and of the pairs of originals and repeats.
    CHECKS: ClassVar = {
        "known-truth": ("upworthy_impressions", "upworthy_clicks"),
        "split-halves": ("upworthy_impressions", "upworthy_clicks"),
        "real-replications": ("replications",),
    }
    PAIRS: ClassVar = ("replications", "score", "students", "cancer_biology", "protzko")

    def __init__(self, plan: Plan, jobs_run_here: bool) -> None:
        self.plan = plan
        self.jobs_run_here = jobs_run_here
        self.config = plan.config

    def reader_options(self, corpus: str) -> dict[str, Any]:
        """Return the keys of a user's corpus that say how to read its file."""
        others = {"file", "title", "method", *ASSUMPTION_KEYS}
        return {k: v for k, v in self.config["corpora"][corpus].items() if k not in others}

    def group_settings(self, corpus: str) -> dict[str, Any]:
        """Return the method, level and solver for the groups of a user's corpus."""
        shared = {key: self.config[key] for key in ("level", "solver")}
        return {"method": self.plan.method("own", corpus), **shared}

    def own_outputs(self, required: bool = False) -> list[str]:
        """Return the figures and the table of the user's corpora."""
        corpora = self.config["corpora"]
        if not corpora:
            if required:
                raise SystemExit("The config has no `corpora`. See docs/own-data.md.")
            return []
        files = ["results/own/intervals.csv"]
        for name, corpus in corpora.items():
            files += [f"figures/own/{name}/selection.pdf", f"figures/own/{name}/panels.pdf"]
            if "by" in corpus:
                files.append(f"figures/own/{name}/groups.pdf")
            if "by" in corpus or "trend" in corpus:
                files.append(f"results/own/comparisons/{name}.csv")
        return files

    def crosscheck_settings(self) -> dict[str, Any]:
        """Return the settings of the cross-check, after making sure that its solver can run."""
        settings = dict(self.config["crosscheck"])
        if settings["solver"] == self.config["solver"]:
            raise SystemExit("crosscheck.solver equals solver, so nothing would be checked.")
        if self.jobs_run_here and (problem := solver_problem(settings["solver"])):
            raise SystemExit(f"crosscheck.solver: {problem}")
        return settings | {
            "seed": self.plan.seed("crosscheck"),
            "options": {method: self.plan.method_options(method) for method in METHODS},
            "own_solver": self.config["solver"],
        }

    def table_intervals(self) -> dict[str, list[tuple[str, float | None, float]]]:
        """Map each analysis to the estimand, point and level of its F-localization entries."""
        entries: dict[str, list[tuple[str, float | None, float]]] = {}
        for table in self.plan.tables.values():
            for analysis in table.analyses:
                entries.setdefault(analysis, []).extend(
                    (name, at, self.plan.level(name))
                    for name, at in table.estimands
                    if name != "omega1"
                )
        return entries

    def map_cells(self, listing: str) -> list[str]:
        """Return the coverage map's file for each world and sample size in the listing."""
        cells = Path(listing).read_text(encoding="utf-8").split()
        return [f"results/coverage-map/cells/{cell}.csv" for cell in cells]

    def map_batches(self) -> list[str]:
        """Return the files of the reruns of the map's worst cases."""
        ranges = batches(self.config["coverage_map"]["reruns"], _RERUNS_PER_JOB)
        return [f"results/coverage-map/batches/{batch}.csv" for batch in ranges]

    def field_files(self) -> list[str]:
        """Return the interval file of each real literature."""
        return [f"results/fields/each/{name}.csv" for name in FIELDS]

    def validation_files(self) -> list[str]:
        """Return the file of each check under each class."""
        priors = [*self.config["priors"], "z-curve"]
        return [
            f"results/validation/{check}/{prior}.csv" for check in self.CHECKS for prior in priors
        ]
