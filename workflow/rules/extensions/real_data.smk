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
        code=code_of("compute_field"),
    log:
        "logs/fields/{field}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.resource(10, 600),
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/compute_field.py"


rule compare_fields:
    input:
        extensions.field_files(),
    output:
        intervals="results/fields/intervals.csv",
        table="results/fields/table.md",
        **figure("figures/fields/fields", "fields", "Our additions"),
    params:
        code=code_of("compare_fields"),
    log:
        "logs/fields/compare.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/compare_fields.py"


rule plot_publication:
    input:
        "results/fields/intervals.csv",
    output:
        **figure("figures/fields/publication", "publication", "Our additions"),
    params:
        code=code_of("plot_publication"),
    log:
        "logs/fields/publication.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/plot_publication.py"


rule compare_within_fields:
    input:
        trials=plan.original("published", "trials"),
        economics=plan.original("published", "economics"),
    output:
        comparisons="results/fields/comparisons.csv",
        periods="results/fields/trend.csv",
        **figure("figures/fields/trend", "trend", "Our additions"),
    params:
        checksums={name: plan.downloads[name].git_sha1 for name in ("trials", "economics")},
        priors=config["priors"],
        settings={key: config[key] for key in ("level", "solver")},
        code=code_of("compare_within_fields"),
    log:
        "logs/fields/within.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=plan.resource(10, 600),
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/compare_within_fields.py"


rule check_predictions:
    input:
        lambda w: [plan.original("published", name) for name in extensions.CHECKS[w.check]],
    output:
        "results/validation/{check}/{prior}.csv",
    wildcard_constraints:
        check="|".join(extensions.CHECKS),
    params:
        checksums=lambda w: [plan.downloads[n].git_sha1 for n in extensions.CHECKS[w.check]],
        seed=plan.seed("validation"),
        level=config["level"],
        code=code_of("check_predictions"),
    log:
        "logs/validation/{check}/{prior}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/check_predictions.py"


rule summarize_validation:
    input:
        extensions.validation_files(),
    output:
        summary="results/validation/summary.csv",
        **figure("figures/validation/validation", "validation", "Our additions"),
    params:
        code=code_of("summarize_validation"),
    log:
        "logs/validation/summarize.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/summarize_validation.py"


rule check_shrinking:
    input:
        [plan.original("published", name) for name in extensions.CHECKS["split-halves"]],
    output:
        "results/validation/shrinking.csv",
    params:
        checksums=[plan.downloads[n].git_sha1 for n in extensions.CHECKS["split-halves"]],
        seed=plan.seed("validation"),
        priors=config["priors"],
        level=config["level"],
        code=code_of("check_shrinking"),
    log:
        "logs/validation/shrinking.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/check_shrinking.py"


rule forecast_repeats:
    input:
        lambda w: plan.original("published", w.source),
    output:
        "results/validation/forecasts/{source}.csv",
    params:
        checksum=lambda w: plan.downloads[w.source].git_sha1,
        code=code_of("forecast_repeats"),
    log:
        "logs/validation/forecasts/{source}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/forecast_repeats.py"


rule score_forecasts:
    input:
        expand("results/validation/forecasts/{source}.csv", source=extensions.PAIRS),
    output:
        scores="results/validation/scorecard.csv",
        calibration="results/validation/calibration.csv",
        carry_over="results/validation/carry-over.json",
        **figure("figures/validation/scorecard", "scorecard", "Our additions"),
    params:
        level=config["level"],
        seed=plan.seed("scorecard"),
        code=code_of("score_forecasts"),
    log:
        "logs/validation/score.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/real_data/score_forecasts.py"
