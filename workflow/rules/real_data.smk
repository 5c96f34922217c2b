"""Our additions on real data: five fields, and predictions held against outcomes."""


rule compute_field:
    input:
        lambda w: plan.original("published", w.field),
    output:
        "results/fields/each/{field}.csv",
    params:
        checksum=lambda w: plan.downloads[w.field].git_sha1,
        priors=config["priors"],
        settings={key: config[key] for key in ("level", "solver")},
        code=plan.field_digest,
    log:
        "logs/fields/{field}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.scaled(10, 600),
    conda:
        ENV
    script:
        "../../scripts/real_data/compute_field.py"


rule compare_fields:
    input:
        plan.field_files(),
    output:
        intervals="results/fields/intervals.csv",
        table="results/fields/table.md",
        **figure("figures/fields/fields", "fields", "Our additions"),
    log:
        "logs/fields/compare.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../scripts/real_data/compare_fields.py"


rule check_predictions:
    input:
        lambda w: [plan.original("published", name) for name in plan.CHECKS[w.check]],
    output:
        "results/validation/{check}/{prior}.csv",
    params:
        checksums=lambda w: [plan.downloads[name].git_sha1 for name in plan.CHECKS[w.check]],
        seed=plan.seed("validation"),
        level=config["level"],
        code=plan.code_digest + plan.digest("pipeline/validation.py", "pipeline/real_data.py"),
    log:
        "logs/validation/{check}/{prior}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENV
    script:
        "../../scripts/real_data/check_predictions.py"


rule summarize_validation:
    input:
        plan.validation_files(),
    output:
        summary="results/validation/summary.csv",
        **figure("figures/validation/validation", "validation", "Our additions"),
    log:
        "logs/validation/summarize.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../scripts/real_data/summarize_validation.py"
