"""From the sources to one truncated sample per analysis."""

for name, source in plan.downloads.items():

    rule:
        name:
            f"download_{name}"
        output:
            # Otherwise Snakemake would delete a verified file before it runs the rule again.
            update(f"data/downloads/{source.file}"),
        params:
            name=name,
            checksum=source.git_sha1,
        log:
            f"logs/download/{name}.log",
        localrule: True
        # First and alone, so that a run without a network ends at once.
        priority: 100
        threads: workflow.resource_settings.cores or 1
        resources:
            mem_mb=500,
            runtime=30,
        conda:
            ENV
        script:
            "../../../scripts/paper/data/download_original.py"


rule draw_standin:
    output:
        "data/standin/{corpus}.csv",
    params:
        seed=lambda w: plan.seed("standin", w.corpus),
        code=code_of("draw_standin", numbers_only=True),
    log:
        "logs/standin/draw/{corpus}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENV
    script:
        "../../../scripts/paper/data/draw_standin.py"


# Snakemake sees a changed parameter only while it keeps its records. A missing file it always sees.
rule mark_draw:
    output:
        "results/{paper_data}/scores/medline.{draw,authors|seeded}.draw",
    log:
        "logs/{paper_data}/extract/medline.{draw}.log",
    localrule: True
    conda:
        ENV
    script:
        "../../../scripts/paper/data/mark_draw.py"


rule extract_scores:
    input:
        original=lambda w: plan.original(w.paper_data, w.corpus),
        marker=lambda w: plan.draw_marker(w.paper_data) if w.corpus == "medline" else [],
    output:
        scores="results/{paper_data}/scores/{corpus}.csv",
        provenance="results/{paper_data}/scores/{corpus}.json",
    params:
        seed=lambda w: plan.extraction_seed(w.corpus),
        source=lambda w: plan.source_of(w.paper_data, w.corpus),
        code=code_of("extract_scores", numbers_only=True),
    log:
        "logs/{paper_data}/extract/{corpus}.log",
    threads: 1
    resources:
        mem_mb=lambda w: 4000 if w.paper_data == "published" else 1000,
        runtime=20,
    conda:
        ENV
    script:
        "../../../scripts/paper/data/extract_scores.py"


rule truncate_scores:
    input:
        scores=lambda w: plan.scores_file(w.data, w.analysis, "csv"),
        provenance=lambda w: plan.scores_file(w.data, w.analysis, "json"),
    output:
        sample="results/{data}/samples/{analysis}.npz",
    params:
        settings=lambda w: plan.sampling(w.data, w.analysis),
        code=code_of("truncate_scores", numbers_only=True),
    log:
        "logs/{data}/truncate/{analysis}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        ENV
    script:
        "../../../scripts/paper/data/truncate_scores.py"
