"""The run's own rules, and their proofs."""

KERNELS = ".snakemake/kernels.stamp"
BATCHES = plan.batches()


def checkpoints(family):
    return f"{OUT}checkpoints/rules/{digest('build_rules', plan.options(family) + plan.arithmetic.key)}"


rule compile_kernels:
    input:
        **step("compile_kernels"),
    output:
        KERNELS,
    log:
        "logs/kernels.log",
    priority: 10**7
    shell:
        RUN + TO_LOG


rule build_rule:
    input:
        KERNELS,
        lambda w: plan.starts(w.family, cell(w)),
        **step("build_rules"),
    output:
        RESULTS + "{family}/{domain}/{degree}.json",
    params:
        lambda w: plan.options(w.family),
        lambda w: checkpoints(w.family),
    log:
        LOGS + "{family}/{domain}/{degree}.log",
    benchmark:
        LOGS + "{family}/{domain}/{degree}.tsv"
    message:
        "Building {output}"
    threads: lambda w: plan.threads(w.family, cell(w))
    priority: lambda wildcards: equations(cell(wildcards))
    resources:
        mem_mb=lambda w: plan.megabytes(w.family, cell(w)),
        runtime=60 if SETTINGS["method"] == "fast" else 2880,
    shell:
        RUN + "{params:q}" + TO_LOG


for name, cells in BATCHES.items():

    rule:
        name:
            f"build_small_{name}"
        input:
            KERNELS,
            **step("build_rules"),
        output:
            plan.rules("rules", cells),
        params:
            plan.options("rules"),
            checkpoints("rules"),
        log:
            f"{LOGS}rules/{name}/small.log",
        benchmark:
            f"{LOGS}rules/{name}/small.tsv"
        message:
            "Building {output}"
        priority: sum(map(equations, cells))
        shell:
            RUN + "{params:q}" + TO_LOG


if plan.from_catalog:

    rule catalog_rule:
        input:
            sorted(map(str, Path("nodeelim/catalog/data").glob("*/*/*.json"))),
            **step("copy_catalog_rules"),
        output:
            plan.rules("rules", CONTENTS.cells),
        log:
            LOGS + "rules.log",
        localrule: True
        shell:
            RUN + TO_LOG


rule prove_domain:
    input:
        **step("write_proofs"),
        rules=lambda w: plan.rules("rules", [c for c in CONTENTS.cells if c[0] == w.domain]),
    output:
        LOGS + "proofs/{domain}.csv",
    log:
        LOGS + "proofs/{domain}.log",
    benchmark:
        LOGS + "proofs/{domain}.tsv"
    priority: 10**6
    resources:
        mem_mb=2000,
    shell:
        RUN + "{input.rules:q}" + TO_LOG


rule proofs:
    input:
        **step("join_rows"),
        parts=expand(LOGS + "proofs/{domain}.csv", domain=CONTENTS.domains),
    output:
        shown(RESULTS + "proofs.csv", "proofs", "Data", "proofs"),
    log:
        LOGS + "proofs.log",
    localrule: True
    shell:
        RUN + "{input.parts:q}" + TO_LOG


rule timings:
    input:
        plan.rules("rules", CONTENTS.built),
        **step("write_timings"),
    output:
        RESULTS + "timings.csv",
    params:
        *(f"{LOGS}rules/{name}/small.tsv" for name in BATCHES),
        *(f"{LOGS}rules/{d}/{p}.tsv" for d, p in CONTENTS.built if (d, p) not in BATCHES.get(d, [])),
    log:
        LOGS + "timings.log",
    localrule: True
    shell:
        RUN + "{params:q}" + TO_LOG
