"""Our addition: the coverage map. Cells and batches are kept, so a run resumes."""


# The worlds are defined with numpy, which the Snakefile must do without. So a job lists them.
checkpoint list_cells:
    output:
        "results/coverage-map/cells.txt",
    params:
        worlds=config["coverage_map"]["worlds"],
        code=code_of("list_cells", numbers_only=True),
    log:
        "logs/coverage-map/list.log",
    localrule: True
    conda:
        ENV
    script:
        "../../../scripts/extensions/coverage_map/list_cells.py"


rule search_coverage:
    output:
        "results/coverage-map/cells/{world}/{n}.csv",
    params:
        seed=config["seed"],
        level=config["level"],
        replicates=config["coverage_map"]["replicates"],
        code=code_of("search_coverage", numbers_only=True),
    log:
        "logs/coverage-map/{world}/{n}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENV
    script:
        "../../../scripts/extensions/coverage_map/search_coverage.py"


rule choose_worst_cases:
    input:
        lambda _: extensions.map_cells(checkpoints.list_cells.get().output[0]),
    output:
        search="results/coverage-map/search.csv",
        widths="results/coverage-map/widths.csv",
        worst="results/coverage-map/worst.csv",
    params:
        how_many=config["coverage_map"]["worst"],
        code=code_of("choose_worst_cases", numbers_only=True),
    log:
        "logs/coverage-map/choose.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/coverage_map/choose_worst_cases.py"


rule rerun_worst_cases:
    input:
        "results/coverage-map/worst.csv",
    output:
        "results/coverage-map/batches/{first}-{last}.csv",
    params:
        seed=config["seed"],
        level=config["level"],
        code=code_of("rerun_worst_cases", numbers_only=True),
    log:
        "logs/coverage-map/rerun-{first}-{last}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENV
    script:
        "../../../scripts/extensions/coverage_map/rerun_worst_cases.py"


rule plot_coverage_map:
    input:
        search="results/coverage-map/search.csv",
        widths="results/coverage-map/widths.csv",
        reruns=extensions.map_batches(),
    output:
        reruns="results/coverage-map/reruns.csv",
        **figure("figures/coverage-map/map", "coverage-map", "Our additions"),
    params:
        level=config["level"],
        code=code_of("plot_coverage_map"),
    log:
        "logs/coverage-map/plot.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/coverage_map/plot_coverage_map.py"
