"""Which files a config asks for, and the settings that each of the paper's jobs depends on.

A job's parameters hold only what its result depends on, so a changed setting reruns no more.
`data` is "published" or "standin" for the paper's analyses, and "own" for the user's corpora.

The Snakefile imports this module, so it must need no package that Snakemake itself does not.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pipeline import analyses
from pipeline.analyses import PAPER_ANALYSES, corpus_of
from pipeline.downloads import downloads
from pipeline.seeds import derived_seed
from pipeline.tables import paper_tables
from selective_eb.methods.registry import METHODS
from selective_eb_tools.corpora.sources import SOURCES
from selective_eb_tools.figures.panel_names import PANELS

# The fields of the library's `Assumptions`, which cannot be imported here. A test compares them.
ASSUMPTION_KEYS = ("cutoff", "upper_cutoff", "lump_below", "selection_ratio", "omega", "grid")
# The paper's text quotes these curves of MEDLINE at the threshold of significance.
_IN_THE_TEXT = {
    ("medline", estimand): [1.96]
    for estimand in ("sign-agreement", "replication", "future-coverage", "effect-replication")
}
_REPLICATES_PER_JOB = 10
_OWN_SUMMARIES = ("power-at-least", "edr", "err")


class Plan:
    """Answers the rules' questions about a validated config."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config
        self.analyses = {name: config["analyses"][name] for name in PAPER_ANALYSES}
        self.cochrane = [name for name in self.analyses if corpus_of(name) == "cochrane"]
        self.titles = {name: analyses.title(name, each) for name, each in self.analyses.items()}
        self.variants = {name: analyses.variant(name, each) for name, each in self.analyses.items()}
        self.changed = [n for n, each in self.analyses.items() if each != PAPER_ANALYSES[n]]
        self.tables = paper_tables(config["tables"], self.titles)
        self.downloads = downloads(config["sources"])
        self.sources = {name: self.downloads[name] for name in SOURCES}

    def seed(self, *job: str) -> int:
        """Return the seed of the job with this name."""
        return derived_seed(self.config["seed"], *job)

    def resource(self, with_highs: int, with_cvxpy: int) -> int:
        """Choose the memory or time of a job, of which the cvxpy solvers need far more."""
        return with_highs if self.config["solver"] == "highs" else with_cvxpy

    # Data

    def original(self, data: str, source: str) -> str:
        """Return the file of a source: a stand-in, a file placed by the user, or a download."""
        if data == "standin":
            return f"data/standin/{source}.csv"
        placed = Path("data/raw", self.downloads[source].file)
        return str(placed) if placed.exists() else f"data/downloads/{placed.name}"

    def draw_marker(self, data: str | None = None) -> str:
        """Return the file whose name records which draw of MEDLINE's rows is used."""
        draw = self.config["medline_draw"]
        return f"results/{data or self.config['data']}/scores/medline.{draw}.draw"

    def extraction_seed(self, corpus: str) -> int | None:
        """Return the seed for drawing one row per study, or None to replay the authors' draw."""
        replayed = corpus == "medline" and self.config["medline_draw"] == "authors"
        return None if replayed else self.seed("extract", corpus)

    def source_of(self, data: str, corpus: str) -> dict[str, Any] | None:
        """Return the address and the credit of a corpus, or None for a stand-in."""
        return None if data == "standin" else vars(self.sources[corpus])

    def scores_file(self, data: str, analysis: str, suffix: str) -> str:
        """Return the z-scores behind an analysis ("csv"), or their provenance ("json")."""
        self._analysis(data, analysis)  # reports an unknown name
        name = analysis if data == "own" else corpus_of(analysis)
        return f"results/{data}/scores/{name}.{suffix}"

    def sampling(self, data: str, analysis: str) -> dict[str, Any]:
        """Return the settings that choose an analysis's results and its assumptions."""
        given = self._analysis(data, analysis)
        settings: dict[str, Any] = {"grid": "fine" if data == "own" else "paper"}
        settings |= {key: given[key] for key in ASSUMPTION_KEYS if key in given}
        if data != "own" and analysis in ("cochrane-untruncated", "cochrane-subsample"):
            settings["compare_with"] = self.sampling(data, "cochrane")
            if analysis == "cochrane-subsample":
                settings["subsample_seed"] = self.seed("subsample")
        return settings | {"year": given.get("year")}

    def sample_files(self, data: str, names: Iterable[str] | None = None) -> list[str]:
        """Return the stored samples of these analyses, or of all."""
        return [f"results/{data}/samples/{name}.npz" for name in names or self._analyses(data)]

    def title(self, data: str, analysis: str) -> str:
        """Return the title of an analysis or of a user's corpus."""
        settings = self._analysis(data, analysis)
        return str(settings.get("title", analysis)) if data == "own" else self.titles[analysis]

    def _analyses(self, data: str) -> Mapping[str, Mapping[str, Any]]:
        return dict(self.config["corpora"]) if data == "own" else self.analyses

    def _analysis(self, data: str, name: str) -> Mapping[str, Any]:
        known = self._analyses(data)
        if name not in known:
            raise SystemExit(f"There is no analysis {name!r}. The config has {list(known)}.")
        return known[name]

    # Intervals

    def interval_settings(
        self, data: str, analysis: str, estimand: str, method: str
    ) -> dict[str, Any]:
        """Return the points, level and solver of one job."""
        return {
            **self._points(data, analysis, estimand, method),
            "level": self.level(estimand),
            "options": self.method_options(method),
            "solver": self.solver(method),
        }

    def method_options(self, method: str) -> dict[str, Any]:
        """Return those of a method's options that the config sets."""
        takes = METHODS[method].options if method in METHODS else ()
        return {key: value for key, value in self.config["tables"].items() if key in takes}

    def solver(self, method: str) -> str:
        """Return the config's solver, unless the method has only our own."""
        has_only_ours = method in METHODS and METHODS[method].programs is None
        return "highs" if has_only_ours else str(self.config["solver"])

    def _points(self, data: str, analysis: str, estimand: str, method: str) -> dict[str, Any]:
        """Return the single points of a job, and the range of its curve if it has one."""
        if estimand == "power-at-least":
            return {"at": [self.config["tables"]["power"]], "curve": None}
        in_tables = [
            at
            for table in self.tables.values()
            for name, at in table.estimands
            if data != "own" and analysis in table.analyses
            if estimand in (name, f"authors-{name}")
        ]
        is_drawn = estimand in PANELS and method == self.method(data, analysis)
        if not is_drawn and (in_tables or estimand in _OWN_SUMMARIES):
            return {"at": in_tables, "curve": None}
        in_text = [] if data == "own" else _IN_THE_TEXT.get((analysis, estimand), [])
        curve = {key: self.config["curves"][key] for key in ("z_max", "z_step")}
        return {"at": in_tables + in_text, "curve": curve}

    def level(self, estimand: str) -> float:
        """Return the confidence level. The paper shows ω's factors at the level that they enter."""
        level = float(self.config["level"])
        return (1 + level) / 2 if estimand in ("omega1", "omega2") else level

    def method(self, data: str, analysis: str) -> str:
        """Return the method for the curves. Only a user's corpus can name one of its own."""
        own = self._analysis(data, analysis).get("method")
        return str(self.config["curves"]["method"] if not own or METHODS[own].omega_only else own)

    def omega_method(self, corpus: str) -> str | None:
        """Return the method of a user's corpus if it is one for ω alone."""
        own = self.config["corpora"][corpus].get("method")
        return str(own) if own and METHODS[own].omega_only else None

    def curve_files(
        self, data: str, names: Iterable[str], estimands: Sequence[str] = PANELS
    ) -> list[str]:
        """Return the interval files behind the panels of these analyses."""
        return [
            file
            for name in names
            for file in self._files(data, name, estimands, [self.method(data, name)])
        ]

    def table_inputs(self, data: str, table: str) -> list[str]:
        """Return the interval files behind a table."""
        estimands = [estimand for estimand, _ in self.tables[table].estimands]
        return [
            file
            for name in self.tables[table].analyses
            for file in self._files(data, name, estimands, ["floc", "amari"])
        ]

    def authors_version_files(self, data: str) -> list[str]:
        """Return the worked example's posterior mean under `all`, with the authors' weights."""
        if "all" not in self.config["priors"]:
            return []
        folder = f"results/{data}/intervals/medline/all"
        return [f"{folder}/authors-posterior-mean.{method}.csv" for method in ("floc", "amari")]

    def interval_files(self, data: str) -> list[str]:
        """Return every interval file for this kind of data."""
        names = self._analyses(data)
        files = self.curve_files(data, names)
        if data == "own":
            files += self.curve_files(data, names, _OWN_SUMMARIES)
            for name in filter(self.omega_method, names):
                files.append(
                    f"results/own/intervals/{name}/all/omega.{self.omega_method(name)}.csv"
                )
            files += [f"results/own/groups/{name}.csv" for name in names if "by" in names[name]]
        else:
            files += [file for table in self.tables for file in self.table_inputs(data, table)]
        return list(dict.fromkeys(files))

    def _files(
        self, data: str, analysis: str, estimands: Sequence[str], methods: Sequence[str]
    ) -> list[str]:
        folder, files = f"results/{data}/intervals/{analysis}", []
        for estimand in estimands:
            if estimand == "omega1":  # which needs no prior class
                files.append(f"{folder}/none/omega1.wald.csv")
            else:
                priors = self.config["priors"]
                files += [f"{folder}/{p}/{estimand}.{m}.csv" for p in priors for m in methods]
        return files

    # The coverage study

    def scenario(self, name: str) -> dict[str, Any]:
        """Return the settings of one scenario, together with those that all share."""
        shared = {k: v for k, v in self.config["simulation"].items() if k != "scenarios"}
        shared |= {key: self.config[key] for key in ("seed", "level", "solver")}
        return {"name": name, **shared, **self.config["simulation"]["scenarios"][name]}

    def scenarios(self) -> list[dict[str, Any]]:
        """Return the settings of every scenario."""
        return [self.scenario(name) for name in self.config["simulation"]["scenarios"]]

    def batch_files(self) -> list[str]:
        """Return the files of all replicates."""
        return [
            f"results/simulations/batches/{name}/{batch}.csv"
            for name in self.config["simulation"]["scenarios"]
            for batch in batches(self.config["replicates"], _REPLICATES_PER_JOB)
        ]

    # Targets

    def figure_files(self, data: str | None = None, simulated: bool = True) -> dict[str, str]:
        """Return each figure's file, by the name that the report's template uses."""
        folder = data or self.config["data"]
        stems = {
            "comparison": f"{folder}/comparison",
            "z-histogram": f"{folder}/z-histogram",
            "selection": f"{folder}/medline/selection",
            "tilting": "method/tilting",
            **{n: f"{folder}/{n}/panels" for n in self.analyses if n not in self.cochrane},
            **{name: f"{folder}/{name}" for name in ("cochrane-1", "cochrane-2")},
            "butterflies": "butterflies/posterior-mean",
        }
        if simulated:
            stems["coverage"] = "simulations/coverage"
        return {name: f"figures/{stem}.pdf" for name, stem in stems.items()}

    def table_files(self, suffix: str, data: str | None = None) -> list[str]:
        """Return each table's file, as "csv" or "tex"."""
        return [f"results/{data or self.config['data']}/tables/{n}.{suffix}" for n in self.tables]

    def paper_settings(self) -> dict[str, Any]:
        """Return the part of the config that the report depends on."""
        others = ("corpora", "crosscheck", "data", "coverage_map")
        return {key: value for key, value in self.config.items() if key not in others}


def batches(total: int, size: int) -> list[str]:
    """Divide the replicates 1 to `total` into ranges such as "1-10"."""
    return [f"{first}-{min(first + size - 1, total)}" for first in range(1, total + 1, size)]
