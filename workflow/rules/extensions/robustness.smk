"""Our addition: the paper's F-localization tables on the fine grid, and with all rows pooled."""


rule extract_rows:
    input:
        lambda w: plan.original(w.paper_data, "medline"),
    output:
        "results/{paper_data}/robustness/medline-rows.npz",
    params:
        code=code_of("extract_rows", numbers_only=True),
    log:
        "logs/{paper_data}/robustness/extract.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=20,
    conda:
        ENV
    script:
        "../../../scripts/extensions/robustness/extract_rows.py"


rule vary_analysis:
    input:
        sample="results/{paper_data}/samples/{analysis}.npz",
        rows=lambda w: rules.extract_rows.output if w.analysis.startswith("medline") else [],
    output:
        "results/{paper_data}/robustness/{analysis}.csv",
    params:
        asked=lambda w: extensions.table_intervals()[w.analysis],
        year=lambda w: plan.sampling(w.paper_data, w.analysis)["year"],
        priors=config["priors"],
        solver=config["solver"],
        code=code_of("vary_analysis"),
    log:
        "logs/{paper_data}/robustness/{analysis}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=plan.resource(20, 2880),
    conda:
        ENV
    script:
        "../../../scripts/extensions/robustness/vary_analysis.py"


rule compare_variants:
    input:
        [f"results/{{paper_data}}/robustness/{name}.csv" for name in extensions.table_intervals()],
    output:
        table="results/{paper_data}/robustness.csv",
        **figure("figures/{paper_data}/robustness", "robustness", "Our additions"),
    params:
        titles=plan.titles,
        code=code_of("compare_variants"),
    log:
        "logs/{paper_data}/robustness/compare.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/extensions/robustness/compare_variants.py"
