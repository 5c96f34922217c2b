"""One job for each analysis, prior class, estimand and method."""


rule compute_intervals:
    input:
        sample="results/{data}/samples/{analysis}.npz",
    output:
        "results/{data}/intervals/{analysis}/{prior}/{estimand}.{method}.csv",
    params:
        settings=lambda w: plan.interval_settings(w.data, w.analysis, w.estimand, w.method),
    log:
        "logs/{data}/intervals/{analysis}/{prior}/{estimand}.{method}.log",
    threads: 1
    resources:
        mem_mb=plan.scaled(500, 4000),
        runtime=plan.scaled(2, 600),
    conda:
        ENV
    script:
        "../../scripts/intervals/compute_intervals.py"


rule collect_intervals:
    input:
        lambda w: plan.interval_files(w.data),
    output:
        "results/{data}/intervals.csv",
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
        "../../scripts/intervals/collect_intervals.py"


rule compute_butterflies:
    output:
        "results/butterflies/intervals.csv",
    params:
        data=config["butterflies"],
        level=config["level"],
        solver=config["solver"],
        code=plan.code_digest,
    log:
        "logs/butterflies/intervals.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.scaled(5, 120),
    conda:
        ENV
    script:
        "../../scripts/intervals/compute_butterflies.py"


rule crosscheck_intervals:
    input:
        intervals=lambda w: plan.interval_files(w.paper_data),
        samples=lambda w: plan.sample_files(w.paper_data),
    output:
        "results/{paper_data}/crosscheck.csv",
    params:
        settings=lambda w: plan.crosscheck_settings(),
    log:
        "logs/{paper_data}/crosscheck.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    conda:
        ENV
    script:
        "../../scripts/intervals/crosscheck_intervals.py"


rule compare_groups:
    input:
        file=lambda w: config["corpora"][w.analysis]["file"],
        sample="results/own/samples/{analysis}.npz",
    output:
        intervals="results/own/groups/{analysis}.csv",
        **figure("figures/own/{analysis}/groups", "groups", "Intervals"),
    params:
        seed=lambda w: plan.seed("read", w.analysis),
        options=lambda w: plan.reader_options(w.analysis),
        settings=lambda w: plan.group_settings(w.analysis),
        priors=config["priors"],
        title=lambda w: plan.title("own", w.analysis),
        code=plan.code_digest,
    log:
        "logs/own/groups/{analysis}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=plan.scaled(20, 600),
    conda:
        ENV
    script:
        "../../scripts/intervals/compare_groups.py"
