"""The targets that the default run does not include. The Snakefile defines the names used here."""

from nodeelim.catalog.store import Store
from nodeelim.common.files import checksum
from nodeelim.replication.stored.cache import rule_entry
from nodeelim.replication.workflow.search_jobs import list_search_jobs

# Checks and measurements. --------------------------------------------------------------------------


rule replay:
    input:
        list_replays,
    params:
        cases=CONTENTS.replicated_cases,
    log:
        f"{LOGS}/replays.log",
    localrule: True
    script:
        "steps/summarize_replays.py"


rule replay_segment:
    input:
        stamp=RESULTS_STAMP,
    output:
        f"{WORK}/replays/{{case}}/{{start,[0-9]+}}.csv",
    params:
        # Not inputs: Snakemake would recompute outdated inputs, and the replay must check the existing files.
        checked=lambda w: [checksum(f"results/{name}") for name in rule_entry(case_of(w.case)).files],
    log:
        f"{LOGS}/replays/{{case}}/{{start}}.log",
    priority: lambda wildcards: equations(case_of(wildcards.case))
    resources:
        mem_mb=lambda w: estimate_megabytes(case_of(w.case), "paper"),
        runtime=120,
    script:
        "steps/replay_segment.py"


rule authors:
    params:
        root=OUT,
        settings=SETTINGS,
        folder=config["authors_folder"],
        source=config["authors_source"],
    log:
        f"{LOGS}/authors.log",
    resources:
        mem_mb=4000,
    script:
        "steps/measure_authors.py"


rule seeds:
    """Our solver's counts with four other seeds. The file is no output, or every run would remake it."""
    input:
        expand(f"{WORK}/seeds/{{seed}}/{{domain}}.csv", seed=range(1, 5), domain=CONTENTS.domains),
    params:
        file=f"{RESULTS}/seeds.csv",
    log:
        f"{LOGS}/seeds.log",
    localrule: True
    shell:
        "awk 'NR == 1 || FNR > 1' {input:q} > {params.file:q} 2> {log:q}"


rule count_nodes:
    input:
        stamp=SOLVER_STAMP,
        compiled=f"{WORK}/instruction_sets.txt",
    output:
        f"{WORK}/seeds/{{seed}}/{{domain}}.csv",
    params:
        degrees=lambda w: SETTINGS["degrees"][w.domain],
        options=lambda w: OPTIONS | {"seed": int(w.seed)},
        key=keys.seeds_key(SETTINGS),
    log:
        f"{LOGS}/seeds/{{seed}}/{{domain}}.log",
    script:
        "steps/count_nodes.py"


# Snakemake's own report, for readers without TeX. --------------------------------------------------

HTML_TABLES = ("counts", "claims", "findings")


rule html_tables:
    input:
        stamp=RESULTS_STAMP,
        tables=[f"{RESULTS}/{name}.csv" for name in HTML_TABLES],
    output:
        [report(f"{WORK}/html/{name}.html", f"../paper/captions/{name}.rst", "Tables") for name in HTML_TABLES],
    log:
        f"{LOGS}/html_tables.log",
    localrule: True
    script:
        "steps/html_tables.py"


rule html_report:
    input:
        captions=sorted(map(str, Path("paper/captions").glob("*.rst"))),
        shown=[f"{RESULTS}/manifest.json", *rules.html_tables.output],
    output:
        f"{RESULTS}/report.html",
    params:
        python=sys.executable,
        settings=[f"{name}={value}" for name, value in SETTINGS.items() if name in config],
    log:
        f"{LOGS}/html_report.log",
    localrule: True
    shell:
        "({params.python} -m snakemake {input.shown:q} --nolock --report {log:q}.html"
        " --config {params.settings:q} && mv {log:q}.html {output:q}) > {log:q} 2>&1"


# The catalogue. These jobs change it in place, under a lock. ---------------------------------------

SEARCH_JOB = "runs/search/{case}/{kind}_seed{seed}_effort{effort}"


rule search:
    input:
        lambda w: list(list_search_jobs(plan.config)),
    log:
        "runs/search/page.log",
    localrule: True
    script:
        "steps/catalog_page.py"


rule search_job:
    output:
        f"{SEARCH_JOB}.txt",
    log:
        f"{SEARCH_JOB}.log",
    priority: lambda wildcards: max(1, 10**6 - equations(case_of(wildcards.case)))
    resources:
        mem_mb=lambda w: estimate_megabytes(case_of(w.case), "fast", is_symmetric=True),
        runtime=240,
    script:
        "steps/search.py"


use rule search as prove_catalog with:
    input:
        lambda w: [f"runs/proofs/{name}.csv" for name in plan.config["search_domains"] or Store().held()],
    log:
        "runs/proofs/page.log",


rule prove_catalog_domain:
    input:
        stamp=PROVER_STAMP,
        rules=lambda w: sorted(Path("nodeelim/catalog/data").glob(f"*/{w.domain}/*.json")),
    output:
        "runs/proofs/{domain}.csv",
    log:
        "runs/proofs/{domain}.log",
    resources:
        mem_mb=4500,
        runtime=240,
    script:
        "steps/prove_catalog.py"
