"""The target `replication`: Tables 1-4 by the paper's own method, and the study of its variants.

The jobs work under runs/, and the last step stores what they found in results/replication/. No rule
names that folder as its output, so the default run takes it as it stands.
"""

WORKSHOP = f"{plan.workshop}{STORED}"
NEW_FILES = [
    *map(plan.replicated_rule, plan.replicated_cases()),
    *(f"{plan.workshop}{study_file(c)}" for c in plan.studied_cases()),
]


rule replication:
    input:
        code=code("store"),
        files=NEW_FILES,
        made=[str(Path(name).with_suffix(".made")) for name in NEW_FILES],
    params:
        checkpoints=list(map(long_checkpoint, plan.replicated_cases())),
    log:
        f"{WORKSHOP}/store.log",
    localrule: True
    script:
        "scripts/store.py"


rule prove_replication:
    input:
        code=code("prove_stored"),
        rules=[f"results/{name}" for name in CONTENTS.stored_rules],
    log:
        f"{WORKSHOP}/proofs.log",
    resources:
        mem_mb=4000,
    script:
        "scripts/prove_stored.py"


rule authors:
    params:
        folder=SETTINGS["authors_folder"],
        source=SETTINGS["authors_source"],
        samples=SETTINGS["samples"],
        seed=SETTINGS["study_seed"],
    log:
        f"{WORKSHOP}/authors.log",
    resources:
        mem_mb=4000,
    script:
        "scripts/measure_authors.py"


rule replicate_rule:
    input:
        code=code("replicate_rule"),
        starts=lambda w: list(map(plan.replicated_rule, stored_starts(case(w)))),
    output:
        rule=f"{WORKSHOP}/{{domain}}/{{degree}}.json",
        made=f"{WORKSHOP}/{{domain}}/{{degree}}.made",
    params:
        case=case,
        checkpoint=lambda w: long_checkpoint(case(w)),
    log:
        f"{WORKSHOP}/{{domain}}/{{degree}}.log",
    priority: lambda wildcards: plan.urgency(case(wildcards))
    resources:
        mem_mb=lambda w: plan.megabytes("by_paper", case(w)),
        runtime=2880,
    script:
        "scripts/replicate_rule.py"


rule study_variants:
    input:
        code=code("study_variants"),
    output:
        csv=f"{WORKSHOP}/variants/{{domain}}/{{degree}}.csv",
        made=f"{WORKSHOP}/variants/{{domain}}/{{degree}}.made",
    params:
        case=case,
        arithmetic=plan.arithmetic.key,
    log:
        f"{WORKSHOP}/variants/{{domain}}/{{degree}}.log",
    priority: lambda wildcards: equations(case(wildcards))
    script:
        "scripts/study_variants.py"
