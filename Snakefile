"""The whole pipeline: rules -> counts, errors, claims -> tables, figures -> report, manifest."""

import json
import os
import shutil
import sys
from glob import glob

sys.path.insert(0, workflow.basedir)
os.environ["PYTHONPATH"] = workflow.basedir  # jobs run this checkout's code, whatever is installed

from nodeelim import InputError, catalog
from nodeelim.domains import as_domain
from nodeelim.replication.plan import Plan, clone_stamp, digest, solver_files


configfile: "config.yaml"


try:
    plan = Plan(config)
except InputError as error:
    print(f"nodeelim: {error}", file=sys.stderr)
    sys.exit(2)

OUT = plan.root
RESULTS, FIGURES, TABLES, LOGS = (OUT + d for d in ("results/", "figures/", "paper/tables/", "logs/"))
SETTINGS, SOLVER = plan.settings, solver_files()
PYTHON = sys.executable
# Every step depends on the stamp, so a fresh clone computes whatever outputs it holds.
STAMP = clone_stamp()
STYLE = [STAMP, "scripts/steps/figure_style.py", "nodeelim/plotting.py"]
# Snakemake gives BLAS the job's `threads`, so no job takes more cores than it declares.
RUN = "{PYTHON:q} {input.script} {output:q} "
TO_LOG = " > {log:q} 2>&1"

WITH_CLAIMS = [] if plan.from_catalog else ["claims", "comparison"]
PLAIN = plan.rules(plan.plain, plan.plain_cells)
CLAIM_RULES = {"plain": PLAIN, "triangles": plan.claimed_triangles()} if WITH_CLAIMS else {}
CLAIM_NAMES = json.dumps({k: [p.removeprefix(RESULTS) for p in v] for k, v in CLAIM_RULES.items()})
ALL_TABLES = expand(TABLES + "{name}.tex", name=[*plan.domains, "numbers", *WITH_CLAIMS])
ALL_FIGURES = expand(
    FIGURES + "{name}.{kind}",
    name=[*(f"errors_{d}" for d in plan.domains), "triangles", "scheme", *WITH_CLAIMS[1:]],
    kind=["pdf", "png"],
)
ALL_CSV = expand(
    RESULTS + "{name}.csv",
    name=["counts", "errors", *([*WITH_CLAIMS, "errors_plain", "timings"] if WITH_CLAIMS else [])],
)


def shown(path, caption, category, name):
    """Mark an output for the HTML report."""
    return report(path, caption=f"paper/captions/{caption}.rst", category=category, labels={"name": name})


wildcard_constraints:
    family="plain|by_paper|symmetric" + "|rules" * (not plan.from_catalog),
    domain="[A-Za-z0-9]+",
    degree=r"\d+",
    comparison="comparison(_wide)?",


report: "paper/captions/workflow.rst"


localrules: all, comparison, search, html_report, table, timings, manifest


rule all:
    input:
        RESULTS + "manifest.json",
        [OUT + "paper/report.pdf"] if plan.has_tex and WITH_CLAIMS else [],


onsuccess:
    shutil.rmtree(OUT + "checkpoints/rules", ignore_errors=True)
    print(f"The outputs are in {OUT or './'}: results/, figures/ and paper/.", file=sys.stderr)
    if not plan.has_tex:
        print("No PDF was made: install latexmk and LaTeX (docs/workflow.md), then run this again.", file=sys.stderr)


rule build_rule:
    input:
        STAMP,
        SOLVER,
        script="scripts/steps/build_rule.py",
        starts=lambda w: plan.starts(w.family, w.domain, w.degree),
    output:
        RESULTS + "{family}/{domain}/{degree}.json",
    params:
        options=lambda w: json.dumps(plan.options[w.family]),
        checkpoint=lambda w: f"{OUT}checkpoints/rules/{digest(plan.options[w.family])}/{w.family}-{w.domain}-{w.degree}.checkpoint",
    log:
        LOGS + "{family}/{domain}/{degree}.log",
    benchmark:
        LOGS + "{family}/{domain}/{degree}.tsv"
    message:
        "Building {output}"
    threads: lambda w: plan.threads(w.family, w.domain, w.degree)
    priority: lambda wildcards: as_domain(wildcards.domain).equations(int(wildcards.degree))
    resources:
        mem_mb=lambda w: plan.megabytes(w.family, w.domain, w.degree),
        runtime=60 if SETTINGS["method"] == "fast" else 2880,
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params:q} {input.starts:q}" + TO_LOG


if plan.from_catalog:

    rule catalog_rule:
        input:
            STAMP,
            rule="nodeelim/catalog/data/rules/{domain}/{degree}.json",
        output:
            RESULTS + "rules/{domain}/{degree}.json",
        log:
            LOGS + "rules/{domain}/{degree}.log",
        localrule: True
        shell:
            "cp {input.rule:q} {output:q}" + TO_LOG


rule counts:
    input:
        "nodeelim/replication/counts.py",
        # Only for the tables' row that is labelled as the catalogue's.
        [f"nodeelim/catalog/data/rules/{d}/{p}.json" for d, p in plan.cells if p in catalog.degrees(d)],
        script="scripts/steps/write_counts.py",
        rules=plan.rules("rules", plan.cells),
    output:
        RESULTS + "counts.csv",
    log:
        LOGS + "counts.log",
    shell:
        RUN + "{input.rules:q}" + TO_LOG


rule errors:
    input:
        "nodeelim/study.py",
        "nodeelim/replication/error_study.py",
        script="scripts/steps/write_errors.py",
        rules=lambda w: PLAIN if w.errors == "errors_plain" else plan.rules("rules", plan.cells),
    output:
        shown(RESULTS + "{errors,errors(_plain)?}.csv", "errors", "Data", "{errors}"),
    params:
        SETTINGS["samples"],
        SETTINGS["study_seed"],
    log:
        LOGS + "{errors}.log",
    shell:
        RUN + "{params} {input.rules:q}" + TO_LOG


rule comparison_case:
    input:
        STAMP,
        SOLVER,
        "nodeelim/replication/comparison.py",
        script="scripts/steps/write_comparison.py",
    output:
        LOGS + "comparison/{domain}/{degree}.csv",
    params:
        SETTINGS["seed"],
    log:
        LOGS + "comparison/{domain}/{degree}.log",
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params}" + TO_LOG


rule comparison_rows:
    input:
        STAMP,
        script="scripts/steps/join_rows.py",
        cases=lambda w: [f"{LOGS}comparison/{d}/{p}.csv" for d, p in plan.comparisons[w.comparison]],
    output:
        shown(RESULTS + "{comparison}.csv", "comparison", "Data", "{comparison}"),
    log:
        LOGS + "{comparison}.log",
    shell:
        RUN + "{input.cases:q}" + TO_LOG


rule claims:
    input:
        list(CLAIM_RULES.values()),
        plan.rule("symmetric", "T2", 9),
        RESULTS + "comparison.csv",
        RESULTS + "errors_plain.csv",
        sorted(glob("nodeelim/replication/claims/*.py")),
        script="scripts/steps/write_claims.py",
    output:
        RESULTS + "claims.csv",
    params:
        lambda w: CLAIM_NAMES,
    log:
        LOGS + "claims.log",
    shell:
        RUN + "{params:q}" + TO_LOG


rule timings:
    input:
        STAMP,
        script="scripts/steps/write_timings.py",
        benchmarks=[LOGS + p.removeprefix(RESULTS).replace(".json", ".tsv") for p in plan.all_rules()],
    output:
        RESULTS + "timings.csv",
    log:
        LOGS + "timings.log",
    shell:
        RUN + "{input.benchmarks:q}" + TO_LOG


rule table:
    input:
        lambda w: RESULTS + (w.name if w.name.startswith(("claims", "comparison")) else "counts") + ".csv",
        "nodeelim/replication/tables.py",
        script="scripts/steps/write_table.py",
    output:
        TABLES + "{name}.tex",
    params:
        RESULTS,
        lambda w: plan.recorded(),
    log:
        LOGS + "tables/{name}.log",
    shell:
        RUN + "{params:q}" + TO_LOG


rule plot_errors:
    input:
        STYLE,
        script="scripts/steps/plot_errors.py",
        data=RESULTS + "errors.csv",
    output:
        FIGURES + "errors_{domain}.pdf",
        shown(FIGURES + "errors_{domain}.png", "errors", "Figures", "errors on {domain}"),
    log:
        LOGS + "figures/errors_{domain}.log",
    shell:
        RUN + "{input.data:q} {wildcards.domain}" + TO_LOG


rule plot_triangles:
    input:
        STYLE,
        script="scripts/steps/plot_triangles.py",
        data=plan.triangles(),
    output:
        FIGURES + "triangles.pdf",
        shown(FIGURES + "triangles.png", "triangles", "Figures", "nodes on the triangle"),
    log:
        LOGS + "figures/triangles.log",
    shell:
        RUN + "{input.data:q}" + TO_LOG


rule plot_scheme:
    input:
        STYLE,
        "nodeelim/domains/product.py",
        script="scripts/steps/plot_scheme.py",
    output:
        FIGURES + "scheme.pdf",
        shown(FIGURES + "scheme.png", "scheme", "Figures", "construction scheme"),
    log:
        LOGS + "figures/scheme.log",
    shell:
        RUN + TO_LOG


rule plot_comparison:
    input:
        STYLE,
        script="scripts/steps/plot_comparison.py",
        data=RESULTS + "{comparison}.csv",
    output:
        FIGURES + "{comparison}.pdf",
        shown(FIGURES + "{comparison}.png", "comparison", "Figures", "{comparison}"),
    log:
        LOGS + "figures/{comparison}.log",
    shell:
        RUN + "{input.data:q}" + TO_LOG


rule pdf_report:
    input:
        ALL_TABLES,
        ALL_FIGURES,
        script="scripts/steps/compile_report.py",
        source="paper/report.tex",
    output:
        OUT + "paper/report.pdf",
    log:
        LOGS + "report.log",
    shell:
        RUN + "{input.source}" + TO_LOG


rule manifest:
    input:
        "nodeelim/replication/manifest.py",
        script="scripts/steps/write_manifest.py",
        files=[*plan.all_rules(), *ALL_CSV, *ALL_TABLES, *ALL_FIGURES],
    output:
        RESULTS + "manifest.json",
    params:
        lambda w: plan.recorded(),
        lambda w: CLAIM_NAMES,
    log:
        LOGS + "manifest.log",
    shell:
        RUN + "{params:q} {input.files:q}" + TO_LOG


# Targets beyond the default run.


for table in ("counts", "claims"):

    rule:
        name:
            f"html_{table}"
        input:
            script="scripts/steps/write_html_table.py",
            data=f"{RESULTS}{table}.csv",
        output:
            shown(f"{LOGS}html/{table}.html", table, "Tables", table),
        log:
            f"{LOGS}html/{table}.log",
        shell:
            RUN + "{input.data:q}" + TO_LOG


rule html_report:
    input:
        sorted(glob("paper/captions/*.rst")),
        shown=[RESULTS + "manifest.json", *expand(LOGS + "html/{t}.html", t=["counts", *WITH_CLAIMS[:1]])],
    output:
        RESULTS + "report.html",
    params:
        settings=[f"{key}={value}" for key, value in json.loads(plan.recorded()).items()],
    log:
        LOGS + "html_report.log",
    shell:
        "({PYTHON:q} -m snakemake {input.shown:q} --nolock --report {log:q}.html --config {params.settings:q}"
        " && mv {log:q}.html {output:q})" + TO_LOG


rule replication:
    input:
        [f"runs/replication/{d}/{p}.stored" for d, p in plan.replicated_cells()],


rule replicate_rule:
    input:
        SOLVER,
        script="scripts/steps/replicate_rule.py",
        starts=lambda w: plan.replication_starts(w.domain, int(w.degree)),
    output:
        "runs/replication/{domain}/{degree}.json",
    params:
        checkpoint=lambda w: f"runs/replication/{w.domain}/{w.degree}.{digest({})}.checkpoint",
    log:
        "runs/replication/{domain}/{degree}.log",
    benchmark:
        "runs/replication/{domain}/{degree}.tsv"
    priority: lambda wildcards: as_domain(wildcards.domain).equations(int(wildcards.degree))
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params:q} {input.starts:q}" + TO_LOG


rule store_replicated:
    input:
        "runs/replication/{domain}/{degree}.json",
    output:
        touch("runs/replication/{domain}/{degree}.stored"),
    priority: 10**6
    shell:
        "mkdir -p results/replication/{wildcards.domain} && cp {input} results/replication/{wildcards.domain}/"


rule comparison:
    input:
        TABLES + "comparison_wide.tex",
        FIGURES + "comparison_wide.pdf",


rule search:
    input:
        lambda w: plan.search_jobs(),
        script="scripts/steps/write_catalog_page.py",
    log:
        "runs/search/page.log",
    shell:
        "{PYTHON:q} {input.script} docs/catalog.md" + TO_LOG


rule search_job:
    input:
        script=ancient("scripts/steps/search_rule.py"),
    output:
        "runs/search/{domain}/{degree}/group{group}_seed{seed}_effort{effort}.txt",
    log:
        "runs/search/{domain}/{degree}/group{group}_seed{seed}_effort{effort}.log",
    resources:
        mem_mb=lambda w: plan.megabytes("plain", w.domain, w.degree),
        runtime=240,
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {wildcards.group} {wildcards.seed} {wildcards.effort}"
        " {output:q}.checkpoint" + TO_LOG
