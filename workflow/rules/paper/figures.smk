"""The figures, each as PDF and PNG."""


rule plot_histogram:
    input:
        scores="results/{paper_data}/scores/medline.csv",
    output:
        **figure("figures/{paper_data}/z-histogram", "z-histogram", "Data"),
    params:
        code=code_of("plot_histogram"),
    log:
        "logs/{paper_data}/plot/z-histogram.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_histogram.py"


rule plot_selection:
    input:
        sample="results/{data}/samples/{analysis}.npz",
    output:
        **figure("figures/{data}/{analysis}/selection", "selection", "Data"),
    params:
        title=lambda w: plan.title(w.data, w.analysis),
        code=code_of("plot_selection"),
    log:
        "logs/{data}/plot/{analysis}/selection.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_selection.py"


rule plot_panels:
    input:
        sample="results/{data}/samples/{analysis}.npz",
        intervals=lambda w: plan.curve_files(w.data, [w.analysis]),
    output:
        **figure("figures/{data}/{analysis}/panels", "panels", "Intervals"),
    params:
        title=lambda w: plan.title(w.data, w.analysis),
        code=code_of("plot_panels"),
    log:
        "logs/{data}/plot/{analysis}/panels.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_panels.py"


rule plot_cochrane:
    input:
        samples=lambda w: plan.sample_files(w.paper_data, plan.cochrane),
        intervals=lambda w: plan.curve_files(w.paper_data, plan.cochrane),
    output:
        **figure("figures/{paper_data}/cochrane-{part,[12]}", "cochrane", "Intervals"),
    params:
        variants={name: plan.variants[name] for name in plan.cochrane},
        code=code_of("plot_cochrane"),
    log:
        "logs/{paper_data}/plot/cochrane-{part}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_cochrane.py"


rule plot_tilting:
    output:
        **figure("figures/method/tilting", "tilting", "Method"),
    params:
        cutoff=config["analyses"]["medline"]["cutoff"],
        code=code_of("plot_tilting"),
    log:
        "logs/method/plot_tilting.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_tilting.py"


rule plot_butterflies:
    input:
        "results/butterflies/intervals.csv",
    output:
        **figure("figures/butterflies/posterior-mean", "butterflies", "Intervals"),
    params:
        code=code_of("plot_butterflies"),
    log:
        "logs/butterflies/plot.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/figures/plot_butterflies.py"
