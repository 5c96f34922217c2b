import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod
from snakemake.utils import min_version

min_version("9.0")
ROOT = Path(str(workflow.current_basedir))  # this folder, also where another workflow imports it
sys.path.insert(0, str(ROOT / "scripts"))

from pipeline.digest import SCRIPTS, code_digest
from pipeline.extensions.plan import ExtensionPlan
from pipeline.plan import Plan
from pipeline.settings import has_library, validate, with_defaults
from selective_eb.methods.registry import METHODS


configfile: ROOT / "config.yaml"


report: "workflow/captions/workflow.rst"


USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
JOBS_RUN_HERE = not USES_CONDA and has_library()
if not USES_CONDA and not JOBS_RUN_HERE:

    onstart:
        sys.exit(
            "The jobs need packages that are not installed beside this Snakemake. Either add "
            "`--sdm conda`, or run `make setup` and `source .venv/bin/activate`."
        )


config = with_defaults(config)  # Snakemake skips `configfile` for a module that is given a config
validate(config, JOBS_RUN_HERE)
plan = Plan(config)
extensions = ExtensionPlan(plan, JOBS_RUN_HERE)
DATA = config["data"]


include: "workflow/rules/common.smk"
# The paper
include: "workflow/rules/paper/data.smk"
include: "workflow/rules/paper/intervals.smk"
include: "workflow/rules/paper/figures.smk"
include: "workflow/rules/paper/simulations.smk"
include: "workflow/rules/paper/report.smk"
# Our additions
include: "workflow/rules/extensions/own_data.smk"
include: "workflow/rules/extensions/crosscheck.smk"
include: "workflow/rules/extensions/coverage_map.smk"
include: "workflow/rules/extensions/real_data.smk"
include: "workflow/rules/extensions/robustness.smk"


localrules:
    all,
    figures,
    tables,
    simulations,
    corpora,
    crosscheck,
    coverage_map,
    fields,
    validation,
    robustness,


rule all:
    default_target: True
    input:
        plan.draw_marker(),
        f"results/{DATA}/report.pdf",
        f"results/{DATA}/intervals.csv",
        extensions.own_outputs(),


rule figures:
    input:
        plan.draw_marker(),
        plan.figure_files(simulated=False).values(),


rule tables:
    input:
        plan.draw_marker(),
        plan.table_files("tex"),
        f"results/{DATA}/comparison.csv",


rule simulations:
    input:
        "figures/simulations/coverage.pdf",


rule corpora:
    input:
        lambda _: extensions.own_outputs(required=True),


rule crosscheck:
    input:
        plan.draw_marker(),
        f"results/{DATA}/crosscheck.csv",


rule coverage_map:
    input:
        "figures/coverage-map/map.pdf",


rule fields:
    input:
        "results/fields/intervals.csv",
        "figures/fields/fields.pdf",
        "figures/fields/publication.pdf",
        "results/fields/comparisons.csv",


rule validation:
    input:
        "results/validation/summary.csv",
        "results/validation/shrinking.csv",
        "figures/validation/validation.pdf",
        "figures/validation/scorecard.pdf",


rule robustness:
    input:
        plan.draw_marker(),
        f"results/{DATA}/robustness.csv",
