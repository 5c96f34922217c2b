"""The coverage study. Batches are kept, so a run resumes and a larger one reuses them."""


rule simulate_batch:
    output:
        "results/simulations/batches/{scenario}/{first}-{last}.csv",
    params:
        settings=lambda w: plan.scenario(w.scenario),
        code=code_of("simulate_batch", numbers_only=True),
    log:
        "logs/simulations/{scenario}/{first}-{last}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.resource(5, 2880),
    conda:
        ENV
    script:
        "../../../scripts/paper/simulations/simulate_batch.py"


rule summarize_coverage:
    input:
        plan.batch_files(),
    output:
        coverage="results/simulations/coverage.csv",
        summary=report(
            "results/simulations/summary.csv",
            caption="../../captions/coverage-summary.rst",
            category="Coverage",
        ),
        claims="results/simulations/claims.csv",
    params:
        scenarios=plan.scenarios(),
        code=code_of("summarize_coverage"),
    log:
        "logs/simulations/summarize.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/simulations/summarize_coverage.py"


rule plot_coverage:
    input:
        "results/simulations/coverage.csv",
    output:
        **figure("figures/simulations/coverage", "coverage", "Coverage"),
    params:
        scenarios=plan.scenarios(),
        code=code_of("plot_coverage"),
    log:
        "logs/simulations/plot.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/simulations/plot_coverage.py"
