"""The targets `search` and `prove_catalog`. Their jobs change the catalogue itself, under a lock."""

from nodeelim.catalog.store import Store
from nodeelim.replication.workflow.search_jobs import search_jobs

JOB = "runs/search/{domain}/{degree}/{kind}_seed{seed}_effort{effort}"


def once(name):
    """A job's own results change its inputs, which must not make it run again."""
    return {key: ancient(files) for key, files in step(name).items()}


rule search:
    input:
        lambda w: list(search_jobs(SETTINGS)),
        **step("write_catalog_page"),
    localrule: True
    shell:
        RUN + "docs/catalog.md"


rule search_job:
    input:
        **once("search_rule"),
    output:
        JOB + ".txt",
    log:
        JOB + ".log",
    message:
        "Searching {wildcards.domain} degree {wildcards.degree}: {wildcards.kind}, seed {wildcards.seed}"
    priority: lambda wildcards: max(1, 10**6 - equations(cell(wildcards)))
    resources:
        mem_mb=lambda w: plan.megabytes("symmetric", cell(w)),
        runtime=240,
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {wildcards.kind} {wildcards.seed} {wildcards.effort}"
        f" {{output:q}}.{digest('build_rules')}" + TO_LOG


rule prove_catalog:
    input:
        lambda w: [f"runs/proofs/{name}.csv" for name in SETTINGS["search_domains"] or Store().held()],
        **step("write_catalog_page"),
    localrule: True
    shell:
        RUN + "docs/catalog.md"


rule prove_catalog_domain:
    input:
        lambda w: sorted(map(str, Path("nodeelim/catalog/data").glob(f"*/{w.domain}/*.json"))),
        **step("prove_catalog"),
    output:
        "runs/proofs/{domain}.csv",
    log:
        "runs/proofs/{domain}.log",
    resources:
        mem_mb=4000,
        runtime=240,
    shell:
        RUN + "{wildcards.domain}" + TO_LOG
