"""The target `replication`: Tables 1-4 by the paper's own method, and the study of its variants.

The jobs work in runs/replication/ and store what they find in results/replication/. No rule names
that folder as its output, so the default run takes it as it stands.
"""

from nodeelim.replication.contents import lifted, rule_file
from nodeelim.replication.printed import paper_cells


def replicating(cells):
    return [f"runs/{rule_file(STORED, c)}" for c in cells if c in paper_cells()]


rule replication:
    input:
        **step("finish_replication"),
        files=[*replicating(plan.replicated_cells()), *(f"runs/{study_file(c)}" for c in plan.studied_cells())],
    resources:
        mem_mb=4000,
    shell:
        RUN + "{input.files:q}"


rule prove_replication:
    input:
        **step("finish_replication"),
        files=[f"results/{rule_file(STORED, c)}" for c in plan.stored_cells],
    resources:
        mem_mb=4000,
    shell:
        RUN + "{input.files:q}"


rule replicate_rule:
    input:
        **step("replicate_rule"),
        starts=lambda w: replicating(lifted(cell(w))),
    output:
        "runs/replication/{domain}/{degree}.json",
    params:
        lambda w: f"runs/replication/{w.domain}/{w.degree}.{digest('build_rules')}.checkpoint",
    log:
        "runs/replication/{domain}/{degree}.log",
    message:
        "Replicating {wildcards.domain} degree {wildcards.degree}"
    priority: lambda wildcards: equations(cell(wildcards))
    resources:
        mem_mb=lambda w: plan.megabytes("by_paper", cell(w)),
        runtime=2880,
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params:q} {input.starts:q}" + TO_LOG


rule study_variants:
    input:
        **step("study_variants"),
    output:
        "runs/replication/variants/{domain}/{degree}.csv",
    log:
        "runs/replication/variants/{domain}/{degree}.log",
    message:
        "Comparing the variants on {wildcards.domain} degree {wildcards.degree}"
    priority: lambda wildcards: equations(cell(wildcards))
    shell:
        RUN + "{wildcards.domain} {wildcards.degree}" + TO_LOG
