"""Which files a config asks for, and the settings that each job depends on.

A job's parameters hold only what its result depends on, so a changed setting reruns no more.
"""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from pipeline.seeds import derived_seed
from pipeline.tables import TITLES, Table, paper_tables
from pipeline.worlds import WORLDS
from selective_eb.corpora.fields import FIELDS, OUTCOMES
from selective_eb.corpora.sources import SOURCES
from selective_eb.errors import InputError
from selective_eb.model.assumptions import ASSUMED
from selective_eb.model.estimands import argument_of
from selective_eb.solving.solvers import get_solver
from selective_eb.summaries.curves import PANELS, POWER_BINS, grid

BATCH, MAP_BATCH = 10, 100  # replicates in one job
_SCRIPTS = Path(__file__).parents[1]
_OWN_SUMMARIES = ("power-at-least", "edr", "err")


class Plan:
    COCHRANE: ClassVar = ("cochrane", "cochrane-untruncated", "cochrane-subsample")
    CHECKS: ClassVar = {
        "known-truth": ("upworthy_impressions", "upworthy_clicks"),
        "split-halves": ("upworthy_impressions", "upworthy_clicks"),
        "real-replications": ("replications",),
    }
    PAIRS: ClassVar = ("replications", "score", "students", "cancer_biology", "protzko")

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config
        self.tables: dict[str, Table] = paper_tables(config["tables"])
        pinned = SOURCES | {name: field.source for name, field in FIELDS.items()} | OUTCOMES
        self.downloads = {
            name: source.changed(**config["sources"].get(name, {}))
            for name, source in pinned.items()
        }
        self.sources = {name: self.downloads[name] for name in SOURCES}

    def seed(self, *job: str) -> int:
        return derived_seed(self.config["seed"], *job)

    def scaled(self, fast: int, plain: int) -> int:
        """A resource, of which the cvxpy solvers need far more."""
        return fast if self.config["solver"] == "highs" else plain

    @staticmethod
    def digest(*patterns: str) -> str:
        """Snakemake does not see imports, and must not keep results from older code."""
        files = sorted(file for pattern in patterns for file in _SCRIPTS.glob(pattern))
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]

    @cached_property
    def code_digest(self) -> str:
        library = ("model/*.py", "methods/**/*.py", "solving/*.py", "rivals/*.py", "inference.py")
        return self.digest(*(f"selective_eb/{part}" for part in library), "pipeline/simulation.py")

    @cached_property
    def reader_digest(self) -> str:
        return self.digest("selective_eb/reading/**/*.py")

    # Data

    def original(self, data: str, corpus: str) -> str:
        if data == "standin":
            return f"data/standin/{corpus}.csv"
        placed = Path("data/raw", self.downloads[corpus].file)
        return str(placed) if placed.exists() else f"data/downloads/{placed.name}"

    def draw_marker(self, data: str | None = None) -> str:
        draw = self.config["medline_draw"]
        return f"results/{data or self.config['data']}/scores/medline.{draw}.draw"

    def extraction_seed(self, corpus: str) -> int | None:
        """None replays the authors' draw."""
        replayed = corpus == "medline" and self.config["medline_draw"] == "authors"
        return None if replayed else self.seed("extract", corpus)

    def source_of(self, data: str, corpus: str) -> dict[str, Any] | None:
        return None if data == "standin" else vars(self.sources[corpus])

    def reader_options(self, name: str) -> dict[str, Any]:
        others = {"file", "title", "method", *ASSUMED}
        return {k: v for k, v in self.config["corpora"][name].items() if k not in others}

    def scores_file(self, data: str, analysis: str) -> str:
        self._analysis(data, analysis)
        return f"results/{data}/scores/{analysis if data == 'own' else analysis.split('-')[0]}.csv"

    def sampling(self, data: str, analysis: str) -> dict[str, Any]:
        given = self._analysis(data, analysis)
        settings: dict[str, Any] = {"grid": "fine" if data == "own" else "paper"}
        settings |= {key: given[key] for key in ASSUMED if key in given}
        if data != "own" and analysis in self.COCHRANE[1:]:
            settings["compare_with"] = self.sampling(data, "cochrane")
            if analysis == "cochrane-subsample":
                settings["subsample_seed"] = self.seed("subsample")
        return settings | {"year": given.get("year")}

    def sample_files(self, data: str, analyses: Iterable[str] | None = None) -> list[str]:
        return [f"results/{data}/samples/{name}.npz" for name in analyses or self._analyses(data)]

    def title(self, data: str, analysis: str) -> str:
        if data == "own":
            return str(self._analysis(data, analysis).get("title", analysis))
        return TITLES[analysis]

    def _analyses(self, data: str) -> Mapping[str, Mapping[str, Any]]:
        return dict(self.config["corpora" if data == "own" else "analyses"])

    def _analysis(self, data: str, name: str) -> Mapping[str, Any]:
        if name not in (known := self._analyses(data)):
            raise SystemExit(f"There is no analysis {name!r}. The config has {list(known)}.")
        return known[name]

    # Intervals

    def interval_settings(
        self, data: str, analysis: str, estimand: str, method: str
    ) -> dict[str, Any]:
        curves = self.config["curves"]
        argument = argument_of(estimand)
        points: list[Any] = [
            at
            for table in self.tables.values()
            for wanted, at in table.estimands
            if data != "own" and analysis in table.analyses and wanted == estimand
        ]
        if argument is None:
            points = [None]
        elif argument == "power":
            points = POWER_BINS if estimand == "power-bin" else [self.config["tables"]["power"]]
        elif method == self.method(data, analysis) or not points:
            points = sorted({*points, *grid(0, curves["z_max"], curves["z_step"])})
        return {
            "points": points,
            "level": self._level(estimand),
            "pilot_alpha": self.config["tables"]["pilot_alpha"] if method == "amari" else None,
            "solver": self.config["solver"],
            "code": self.code_digest,
        }

    def _level(self, estimand: str) -> float:
        """The paper shows ω's two factors at the level at which they enter it."""
        level = float(self.config["level"])
        return (1 + level) / 2 if estimand in ("omega1", "omega2") else level

    def table_intervals(self) -> dict[str, list[tuple[str, float | None, float]]]:
        """Analysis → the estimand, point and level of each F-localization entry in the tables."""
        entries: dict[str, list[tuple[str, float | None, float]]] = {}
        for table in self.tables.values():
            for analysis in table.analyses:
                entries.setdefault(analysis, []).extend(
                    (name, at, self._level(name))
                    for name, at in table.estimands
                    if name != "omega1"
                )
        return entries

    def curve_files(self, data: str, analyses: Sequence[str]) -> list[str]:
        return [f for a in analyses for f in self._files(data, [a], PANELS, [self.method(data, a)])]

    def method(self, data: str, analysis: str) -> str:
        """Only a user's own corpus can ask for a method that is not the paper's."""
        return str(self._analysis(data, analysis).get("method", self.config["curves"]["method"]))

    def group_settings(self, name: str) -> dict[str, Any]:
        return {"method": self.method("own", name)} | {
            k: self.config[k] for k in ("level", "solver")
        }

    def _grouped(self) -> list[str]:
        return [name for name, corpus in self.config["corpora"].items() if "by" in corpus]

    def table_inputs(self, data: str, name: str) -> list[str]:
        table = self.tables[name]
        estimands = [estimand for estimand, _ in table.estimands]
        return self._files(data, table.analyses, estimands, ["floc", "amari"])

    def interval_files(self, data: str) -> list[str]:
        analyses = list(self._analyses(data))
        if data == "own":
            others = [
                f
                for a in analyses
                for f in self._files(data, [a], _OWN_SUMMARIES, [self.method(data, a)])
            ]
            others += [f"results/own/groups/{name}.csv" for name in self._grouped()]
        else:
            others = [file for name in self.tables for file in self.table_inputs(data, name)]
        return list(dict.fromkeys(self.curve_files(data, analyses) + others))

    def _files(
        self, data: str, analyses: Sequence[str], estimands: Sequence[str], methods: Sequence[str]
    ) -> list[str]:
        return [
            f"results/{data}/intervals/{analysis}/{prior}/{estimand}.{method}.csv"
            for analysis in analyses
            for estimand in estimands
            for prior in (["none"] if estimand == "omega1" else self.config["priors"])
            for method in (["wald"] if estimand == "omega1" else methods)
        ]

    def crosscheck_settings(self) -> dict[str, Any]:
        settings = dict(self.config["crosscheck"])
        if settings["solver"] == self.config["solver"]:
            raise SystemExit("crosscheck.solver equals solver, so nothing would be checked.")
        try:
            get_solver(settings["solver"], conic=True)
        except InputError as error:
            raise SystemExit(f"crosscheck.solver: {error}") from None
        pilot_alpha = self.config["tables"]["pilot_alpha"]
        return settings | {
            "seed": self.seed("crosscheck"),
            "pilot_alpha": pilot_alpha,
            "own_solver": self.config["solver"],
        }

    # The coverage study

    def scenario(self, name: str) -> dict[str, Any]:
        shared = {k: v for k, v in self.config["simulation"].items() if k != "scenarios"}
        shared |= {key: self.config[key] for key in ("seed", "level", "solver")}
        return {"name": name, **shared, **self.config["simulation"]["scenarios"][name]}

    def scenarios(self) -> list[dict[str, Any]]:
        return [self.scenario(name) for name in self.config["simulation"]["scenarios"]]

    def batch_files(self) -> list[str]:
        return [
            f"results/simulations/batches/{name}/{batch}.csv"
            for name in self.config["simulation"]["scenarios"]
            for batch in _batches(self.config["replicates"], BATCH)
        ]

    # The coverage map

    @cached_property
    def map_digest(self) -> str:
        return self.code_digest + self.digest(
            "pipeline/worlds.py", "pipeline/failures.py", "pipeline/coverage_map.py"
        )

    def map_cells(self) -> list[str]:
        names = self.config["coverage_map"]["worlds"] or WORLDS
        if unknown := [name for name in names if name not in WORLDS]:
            raise SystemExit(
                f"coverage_map.worlds: there is no {unknown[0]!r}, only {', '.join(WORLDS)}."
            )
        return [
            f"results/coverage-map/cells/{name}/{n}.csv"
            for name in names
            for n in WORLDS[name].sizes
        ]

    def map_batches(self) -> list[str]:
        batches = _batches(self.config["coverage_map"]["reruns"], MAP_BATCH)
        return [f"results/coverage-map/batches/{batch}.csv" for batch in batches]

    # Real data

    @cached_property
    def field_digest(self) -> str:
        return self.code_digest + self.reader_digest + self.digest("selective_eb/corpora/fields.py")

    @cached_property
    def validation_digest(self) -> str:
        names = "validation", "real_data", "pairs", "scorecard"
        return self.code_digest + self.digest(*(f"pipeline/{name}.py" for name in names))

    def field_files(self) -> list[str]:
        return [f"results/fields/each/{name}.csv" for name in FIELDS]

    def validation_files(self) -> list[str]:
        priors = [*self.config["priors"], "z-curve"]
        return [
            f"results/validation/{check}/{prior}.csv" for check in self.CHECKS for prior in priors
        ]

    # Targets

    def figure_files(self, data: str | None = None, simulated: bool = True) -> dict[str, str]:
        folder = data or self.config["data"]
        stems = {
            "comparison": f"{folder}/comparison",
            "z-histogram": f"{folder}/z-histogram",
            "selection": f"{folder}/medline/selection",
            "tilting": "method/tilting",
            **{
                n: f"{folder}/{n}/panels" for n in self.config["analyses"] if n not in self.COCHRANE
            },
            **{name: f"{folder}/{name}" for name in ("cochrane-1", "cochrane-2")},
            "butterflies": "butterflies/posterior-mean",
            **({"coverage": "simulations/coverage"} if simulated else {}),
        }
        return {name: f"figures/{stem}.pdf" for name, stem in stems.items()}

    def table_files(self, suffix: str, data: str | None = None) -> list[str]:
        return [f"results/{data or self.config['data']}/tables/{n}.{suffix}" for n in self.tables]

    def own_outputs(self, required: bool = False) -> list[str]:
        names = self.config["corpora"]
        if required and not names:
            raise SystemExit("The config has no `corpora`. See docs/own-data.md.")
        figures = [f"figures/own/{n}/{kind}.pdf" for n in names for kind in ("selection", "panels")]
        figures += [f"figures/own/{name}/groups.pdf" for name in self._grouped()]
        return [*figures, "results/own/intervals.csv"] if names else []

    def paper_settings(self) -> dict[str, Any]:
        others = ("corpora", "crosscheck", "data", "coverage_map")
        return {key: value for key, value in self.config.items() if key not in others}


def _batches(total: int, size: int) -> list[str]:
    return [f"{first}-{min(first + size - 1, total)}" for first in range(1, total + 1, size)]
