"""One job for each analysis, prior class, estimand and method."""


rule compute_intervals:
    input:
        sample="results/{data}/samples/{analysis}.npz",
    output:
        "results/{data}/intervals/{analysis}/{prior}/{estimand}.{method}.csv",
    params:
        settings=lambda w: plan.interval_settings(w.data, w.analysis, w.estimand, w.method),
        code=code_of("compute_intervals", numbers_only=True),
    log:
        "logs/{data}/intervals/{analysis}/{prior}/{estimand}.{method}.log",
    threads: 1
    resources:
        mem_mb=plan.resource(500, 4000),
        runtime=plan.resource(2, 600),
    conda:
        ENV
    script:
        "../../../scripts/paper/intervals/compute_intervals.py"


rule collect_intervals:
    input:
        lambda w: plan.interval_files(w.data),
    output:
        "results/{data}/intervals.csv",
    params:
        code=code_of("collect_intervals"),
    log:
        "logs/{data}/collect_intervals.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENV
    script:
        "../../../scripts/paper/intervals/collect_intervals.py"


rule compute_butterflies:
    output:
        "results/butterflies/intervals.csv",
    params:
        data=config["butterflies"],
        level=config["level"],
        solver=config["solver"],
        code=code_of("compute_butterflies", numbers_only=True),
    log:
        "logs/butterflies/intervals.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.resource(5, 120),
    conda:
        ENV
    script:
        "../../../scripts/paper/intervals/compute_butterflies.py"
