"""The tables, the comparison with the paper, and the reproduction report."""


rule write_table:
    input:
        lambda w: plan.table_inputs(w.paper_data, w.table),
    output:
        csv=report(
            "results/{paper_data}/tables/{table}.csv",
            caption="../../captions/table.rst",
            category="Tables",
        ),
        tex="results/{paper_data}/tables/{table}.tex",
    params:
        table=lambda w: plan.tables[w.table],
        titles=lambda w: {name: plan.titles[name] for name in plan.tables[w.table].analyses},
        code=code_of("write_table"),
    log:
        "logs/{paper_data}/tables/{table}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/write_table.py"


rule compare_with_authors:
    input:
        ROOT / "reference" / "authors.csv",
    output:
        report(
            "results/authors/agreement.csv",
            caption="../../captions/agreement.rst",
            category="Comparison",
        ),
    params:
        code=code_of("compare_with_authors", numbers_only=True),
    log:
        "logs/authors/compare.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/compare_with_authors.py"


rule compare_with_paper:
    input:
        ours=plan.table_files("csv", "{paper_data}"),
        authors_version=plan.authors_version_files("{paper_data}"),
        agreement="results/authors/agreement.csv",
        published=ROOT / "reference" / "published.csv",
        published_counts=ROOT / "reference" / "counts.csv",
    output:
        report(
            "results/{paper_data}/comparison.csv",
            caption="../../captions/comparison.rst",
            category="Comparison",
        ),
    params:
        changed=plan.changed,
        code=code_of("compare_with_paper"),
    log:
        "logs/{paper_data}/compare.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/compare_with_paper.py"


rule check_statements:
    input:
        intervals="results/{paper_data}/intervals.csv",
        butterflies="results/butterflies/intervals.csv",
        simulations="results/simulations/summary.csv",
    output:
        report(
            "results/{paper_data}/statements.csv",
            caption="../../captions/statements.rst",
            category="Comparison",
        ),
    params:
        method=config["curves"]["method"],
        changed=plan.changed,
        code=code_of("check_statements"),
    log:
        "logs/{paper_data}/statements.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/check_statements.py"


rule plot_comparison:
    input:
        "results/{paper_data}/comparison.csv",
    output:
        **figure("figures/{paper_data}/comparison", "comparison", "Comparison"),
    params:
        titles=plan.titles,
        code=code_of("plot_comparison"),
    log:
        "logs/{paper_data}/plot/comparison.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/plot_comparison.py"


rule build_report:
    input:
        template=ROOT / "paper" / "report.typ",
        published_counts=ROOT / "reference" / "counts.csv",
        figures=lambda w: list(plan.figure_files(w.paper_data).values()),
        tables=plan.table_files("csv", "{paper_data}"),
        samples=lambda w: plan.sample_files(w.paper_data),
        provenance=[f"results/{{paper_data}}/scores/{name}.json" for name in plan.sources],
        medline="results/{paper_data}/scores/medline.csv",
        intervals="results/{paper_data}/intervals.csv",
        comparison="results/{paper_data}/comparison.csv",
        agreement="results/authors/agreement.csv",
        statements="results/{paper_data}/statements.csv",
        summary="results/simulations/summary.csv",
        claims="results/simulations/claims.csv",
    output:
        pdf=report(
            "results/{paper_data}/report.pdf",
            caption="../../captions/report.rst",
            category="Comparison",
        ),
        config="results/{paper_data}/config.yaml",
    params:
        settings=plan.paper_settings(),
        figures=list(plan.figure_files()),
        tables=plan.tables,
        changed=plan.changed,
        titles=plan.titles,
        code=code_of("build_report"),
    log:
        "logs/{paper_data}/report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/report/build_report.py"
