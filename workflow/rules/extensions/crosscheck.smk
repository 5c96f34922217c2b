"""Our addition: recompute a sample of the intervals with another solver."""


rule crosscheck_intervals:
    input:
        intervals=lambda w: plan.interval_files(w.paper_data),
        samples=lambda w: plan.sample_files(w.paper_data),
    output:
        "results/{paper_data}/crosscheck.csv",
    params:
        settings=lambda w: extensions.crosscheck_settings(),
        code=code_of("crosscheck_intervals", numbers_only=True),
    log:
        "logs/{paper_data}/crosscheck.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    conda:
        ENV
    script:
        "../../../scripts/extensions/crosscheck/crosscheck_intervals.py"
