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


rule plot_publication:
    input:
        "results/fields/intervals.csv",
    output:
        **figure("figures/fields/publication", "publication", "Our additions"),
    log:
        "logs/fields/publication.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../scripts/real_data/plot_publication.py"


rule check_predictions:
    input:
        lambda w: [plan.original("published", name) for name in plan.CHECKS[w.check]],
    output:
        "results/validation/{check}/{prior}.csv",
    wildcard_constraints:
        check="|".join(plan.CHECKS),
    params:
        checksums=lambda w: [plan.downloads[name].git_sha1 for name in plan.CHECKS[w.check]],
        seed=plan.seed("validation"),
        level=config["level"],
        code=plan.code_digest + plan.validation_digest,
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


rule forecast_repeats:
    input:
        lambda w: plan.original("published", w.source),
    output:
        "results/validation/forecasts/{source}.csv",
    params:
        checksum=lambda w: plan.downloads[w.source].git_sha1,
        code=plan.validation_digest,
    log:
        "logs/validation/forecasts/{source}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../scripts/real_data/forecast_repeats.py"


rule score_forecasts:
    input:
        expand("results/validation/forecasts/{source}.csv", source=plan.PAIRS),
    output:
        scores="results/validation/scorecard.csv",
        calibration="results/validation/calibration.csv",
        carry_over="results/validation/carry-over.json",
        **figure("figures/validation/scorecard", "scorecard", "Our additions"),
    params:
        level=config["level"],
        seed=plan.seed("scorecard"),
        code=plan.validation_digest,
    log:
        "logs/validation/score.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../scripts/real_data/score_forecasts.py"
