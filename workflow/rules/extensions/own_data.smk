"""The user's own corpora. Their samples go through the paper's rules for intervals and figures."""


rule read_corpus:
    input:
        lambda w: config["corpora"][w.analysis]["file"],
    output:
        scores="results/own/scores/{analysis}.csv",
        provenance="results/own/scores/{analysis}.json",
        rows="results/own/row-lists/{analysis}.csv",
    params:
        seed=lambda w: plan.seed("read", w.analysis),
        options=lambda w: extensions.reader_options(w.analysis),
        code=code_of("read_corpus", numbers_only=True),
    log:
        "logs/own/read/{analysis}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    conda:
        ENV
    script:
        "../../../scripts/extensions/own_data/read_corpus.py"


rule compare_groups:
    input:
        file=lambda w: config["corpora"][w.analysis]["file"],
        sample="results/own/samples/{analysis}.npz",
    output:
        intervals="results/own/groups/{analysis}.csv",
        **figure("figures/own/{analysis}/groups", "groups", "Intervals"),
    params:
        seed=lambda w: plan.seed("read", w.analysis),
        options=lambda w: extensions.reader_options(w.analysis),
        settings=lambda w: extensions.group_settings(w.analysis),
        priors=config["priors"],
        omega_method=lambda w: plan.omega_method(w.analysis),
        title=lambda w: plan.title("own", w.analysis),
        code=code_of("compare_groups"),
    log:
        "logs/own/groups/{analysis}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=plan.resource(20, 600),
    conda:
        ENV
    script:
        "../../../scripts/extensions/own_data/compare_groups.py"


rule compare_strength:
    input:
        file=lambda w: config["corpora"][w.analysis]["file"],
        sample="results/own/samples/{analysis}.npz",
    output:
        "results/own/comparisons/{analysis}.csv",
    params:
        options=lambda w: extensions.reader_options(w.analysis),
        settings=lambda w: extensions.group_settings(w.analysis),
        code=code_of("compare_strength"),
    log:
        "logs/own/comparisons/{analysis}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    conda:
        ENV
    script:
        "../../../scripts/extensions/own_data/compare_strength.py"
