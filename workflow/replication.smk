"""The target `replication`: Tables 1-4 by the paper's own method, and the study of its variants.

The jobs work under runs/, and the last step stores what they found in results/replication/. No rule
names that folder as its output, so the default run takes it as it stands.
"""

from nodeelim.replication.contents import lifted, rule_file
from nodeelim.replication.printed import paper_cells

WORK = "runs/" if SETTINGS["arithmetic"] == "portable" else "runs/arithmetic-native/"
LONG_CHECKPOINTS = f"checkpoints/replication/{digest('build_rules', plan.arithmetic.key)}"


def replicated(cell):
    """A start beyond the limit on size is not built again, but taken from the stored rules."""
    return (WORK if cell in plan.replicated_cells() else "results/") + rule_file(STORED, cell)


def urgency(cell):
    """Largest cells first, and with them their starts."""
    users = [other for other in plan.replicated_cells() if cell in lifted(other)]
    return max([equations(cell), *map(urgency, users)])


rule replication:
    input:
        **step("finish_replication"),
        files=[*map(replicated, plan.replicated_cells()), *(WORK + study_file(c) for c in plan.studied_cells())],
    resources:
        mem_mb=4000,
    shell:
        RUN + "{LONG_CHECKPOINTS} {input.files:q}"


rule prove_replication:
    input:
        **step("prove_stored"),
        files=[f"results/{rule_file(STORED, c)}" for c in plan.stored_cells],
    resources:
        mem_mb=4000,
    shell:
        RUN + "{input.files:q}"


rule replicate_rule:
    input:
        **step("replicate_rule"),
        starts=lambda w: [replicated(start) for start in lifted(cell(w)) if start in paper_cells()],
    output:
        WORK + "replication/{domain}/{degree}.json",
        WORK + "replication/{domain}/{degree}.made",
    params:
        LONG_CHECKPOINTS,
    log:
        WORK + "replication/{domain}/{degree}.log",
    message:
        "Replicating {wildcards.domain} degree {wildcards.degree}"
    priority: lambda wildcards: urgency(cell(wildcards))
    resources:
        mem_mb=lambda w: plan.megabytes("by_paper", cell(w)),
        runtime=2880,
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params:q} {input.starts:q}" + TO_LOG


rule study_variants:
    input:
        **step("study_variants"),
    output:
        WORK + "replication/variants/{domain}/{degree}.csv",
        WORK + "replication/variants/{domain}/{degree}.made",
    params:
        plan.arithmetic.key,
    log:
        WORK + "replication/variants/{domain}/{degree}.log",
    message:
        "Comparing the variants on {wildcards.domain} degree {wildcards.degree}"
    priority: lambda wildcards: equations(cell(wildcards))
    shell:
        RUN + "{wildcards.domain} {wildcards.degree}" + TO_LOG
