"""The workflow: rules -> proofs, errors, claims -> tables, figures -> PDF files, manifest.

Each step runs one script of scripts/steps/. Its input `stamp` holds the key of what it depends on,
so the step runs again when that key changes. nodeelim/replication/keys.py defines the keys.
"""

import os
import re
import shutil
import sys

PROJECT = os.path.dirname(workflow.main_snakefile)
sys.path.insert(0, PROJECT)

from nodeelim import InputError
from nodeelim.common.launch import defer_garbage_collection
from nodeelim.replication import design, keys
from nodeelim.replication.cases import equations, starts_in_tables
from nodeelim.replication.contents import PAPER_TABLES, figure_files, table_files
from nodeelim.replication.filenames import case_of
from nodeelim.replication.workflow import liveness, patches, reference
from nodeelim.replication.workflow.plan import Plan, estimate_megabytes, rank_urgency


configfile: "config.yaml"


report: "paper/captions/workflow.rst"


# The targets decide what is taken from the cache. Snakemake reads them only after this file, so they
# come from the command line. Jobs on a cluster get them through the environment.
if workflow.is_main_process:
    os.environ["NODEELIM_TARGETS"] = " ".join(w for w in sys.argv[1:] if re.fullmatch(r"[\w.][\w./-]*", w))


envvars:
    "NODEELIM_TARGETS",


defer_garbage_collection()
try:
    if workflow.deployment_settings.deployment_method:
        raise InputError("--sdm is not supported: every job uses the packages of .venv")
    plan = Plan(config, os.environ["NODEELIM_TARGETS"].split(), is_writer=workflow.is_main_process)
except InputError as error:
    print(f"nodeelim: {error}", file=sys.stderr)
    sys.exit(2)

# Snakemake takes its locks before `onstart`, so these cannot wait until then.
reference.keep_copies()
if workflow.is_main_process and not workflow.output_settings.dryrun:
    liveness.clear_leftovers()
liveness.stay_alive()
shell.prefix(patches.format_shell_prefix(PROJECT, plan.arithmetic.variables))
patches.quote_interpreter()

OUT = plan.root  # empty for the reference settings, else a folder under runs/
RESULTS = f"{OUT}results"
LOGS = f"{OUT}logs"
WORK = f"{OUT}.work"
SETTINGS = plan.settings
OPTIONS = {name: SETTINGS[name] for name in ("seed", "symmetry", "effort")}  # of our solver
CONTENTS = plan.contents
PDFS = [f"{OUT}paper/tables-and-figures.pdf", f"{OUT}paper/report.pdf"] if shutil.which("latexmk") else []

SOLVER_STAMP = plan.update_stamp("solver", plan.keys["solver"], OPTIONS)
PROVER_STAMP = plan.update_stamp("prover", keys.prover_key())
RESULTS_STAMP = plan.update_stamp("results", plan.keys["results"], SETTINGS)
RUN_STAMP = plan.update_stamp("run", plan.keys["run"], SETTINGS)


include: "scripts/filenames.smk"


wildcard_constraints:
    case=r"\w+/\d+",
    domain=r"\w+",
    document="tables-and-figures|report",


# The main targets. ---------------------------------------------------------------------------------


rule all:
    input:
        in_run(CONTENTS.list_files()),
        f"{RESULTS}/manifest.json",
        PDFS,
    default_target: True


rule whole_replication:
    """The same as `all`, but the plan then ignores the cache."""
    input:
        rules.all.input,


rule paper:
    """The paper's own tables and figures, from its method alone."""
    input:
        in_run([*table_files(PAPER_TABLES), *figure_files(CONTENTS.paper_figures)]),
        PDFS[:1],


rule figures:
    """Every table and figure. It computes nothing else if the results have this code's key."""
    input:
        in_run([*CONTENTS.list_tables(), *figure_files(CONTENTS.figures)]),
        PDFS,


# The paper's method. -------------------------------------------------------------------------------
# A cached file whose key matches is not the output of any rule, so Snakemake uses it unchanged.
# `update` keeps an outdated file until the new one is ready.


rule replicate:
    input:
        stamp=lambda w: plan.computed[f"replication/{w.case}.json"],
        starts=lambda w: rule_files("replication", starts_in_tables(case_of(w.case))),
    output:
        update(f"{RESULTS}/replication/{{case}}.json"),
        update(f"{RESULTS}/replication/trails/{{case}}.csv"),
        update(f"{RESULTS}/replication/trails/{{case}}.npz"),
    wildcard_constraints:
        case=plan.match_computed("replication"),
    params:
        root=lambda w: OUT,
    log:
        f"{LOGS}/replication/{{case}}.log",
    priority: lambda wildcards: 10**6 + rank_urgency(case_of(wildcards.case))
    resources:
        mem_mb=lambda w: estimate_megabytes(case_of(w.case), "paper"),
        runtime=lambda w: 30 if equations(case_of(w.case)) < 1000 else 1440,
    script:
        "scripts/steps/replicate.py"


rule study_variants:
    input:
        stamp=lambda w: plan.computed[f"replication/variants/{w.case}.csv"],
    output:
        update(f"{RESULTS}/replication/variants/{{case}}.csv"),
    wildcard_constraints:
        case=plan.match_computed("replication/variants"),
    params:
        root=lambda w: OUT,
    log:
        f"{LOGS}/variants/{{case}}.log",
    script:
        "scripts/steps/study_variants.py"


rule repeat_small_cases:
    input:
        stamp=lambda w: plan.computed[f"replication/{w.study}.csv"],
    output:
        update(f"{RESULTS}/replication/{{study}}.csv"),
    wildcard_constraints:
        study="|".join(s for s in ("as_printed", "rounding") if f"replication/{s}.csv" in plan.computed) or "none",
    params:
        root=lambda w: OUT,
        cases=CONTENTS.small_cases,
    log:
        f"{LOGS}/{{study}}.log",
    priority: 10**5
    script:
        "scripts/steps/repeat_small_cases.py"


if plan.copied:

    rule copy_cached:
        input:
            stamp=plan.stamps.update("copies", None, force=True),
        output:
            [f"{RESULTS}/{name}" for entry in plan.copied for name in entry.files],
        params:
            root=lambda w: OUT,
            entries=list(map(tuple, plan.copied)),
        log:
            f"{LOGS}/copy_cached.log",
        localrule: True
        script:
            "scripts/steps/copy_cached.py"


rule find_symmetric:
    input:
        stamp=plan.update_stamp("perturbed", keys.variants_key([design.SYMMETRIC_CASE], [])),
    output:
        f"{RESULTS}/perturbed/T2/9.json",
    log:
        f"{LOGS}/perturbed.log",
    script:
        "scripts/steps/find_symmetric.py"


rule study_own_variants:
    input:
        stamp=plan.update_stamp("own_variants", keys.variants_key(*plan.list_own_study())),
    output:
        f"{RESULTS}/own_variants.csv",
    params:
        study=plan.list_own_study(),
    log:
        f"{LOGS}/own_variants.log",
    script:
        "scripts/steps/study_own_variants.py"


# Our solver. ---------------------------------------------------------------------------------------


rule compile_solver:
    input:
        stamp=SOLVER_STAMP,
    output:
        f"{WORK}/instruction_sets.txt",
    log:
        f"{LOGS}/compile_solver.log",
    priority: 10**7
    script:
        "scripts/steps/compile_solver.py"


if SETTINGS["rules"] == "catalog":

    rule copy_catalog_rules:
        input:
            stamp=RESULTS_STAMP,
        output:
            rule_files("rules", CONTENTS.cases),
        log:
            f"{LOGS}/rules.log",
        localrule: True
        script:
            "scripts/steps/copy_catalog_rules.py"

else:

    rule build:
        input:
            stamp=SOLVER_STAMP,
            compiled=f"{WORK}/instruction_sets.txt",
        output:
            f"{RESULTS}/rules/{{case}}.json",
        params:
            options=OPTIONS,
            checkpoints=f"{WORK}/checkpoints/rules",
        log:
            f"{LOGS}/rules/{{case}}.log",
        priority: lambda wildcards: equations(case_of(wildcards.case))
        resources:
            mem_mb=lambda w: estimate_megabytes(case_of(w.case), "fast", SETTINGS["symmetry"] != "none"),
            runtime=120,
        script:
            "scripts/steps/build_rules.py"

    for domain, cases in plan.list_batches().items():

        rule:
            name:
                f"build_small_{domain}"
            input:
                stamp=SOLVER_STAMP,
                compiled=f"{WORK}/instruction_sets.txt",
            output:
                rule_files("rules", cases),
            params:
                options=OPTIONS,
                checkpoints=f"{WORK}/checkpoints/rules",
            log:
                f"{LOGS}/rules/{domain}/small.log",
            priority: sum(map(equations, cases))
            script:
                "scripts/steps/build_rules.py"


# Proofs and derived results. -----------------------------------------------------------------------


rule prove:
    input:
        stamp=PROVER_STAMP,
        rules=rule_files("rules", CONTENTS.cases),
    output:
        captioned(f"{RESULTS}/proofs.csv", "proofs", "Data"),
    params:
        caches=[],
    log:
        f"{LOGS}/proofs.log",
    priority: 10**6
    resources:
        mem_mb=2500,
    script:
        "scripts/steps/prove.py"


use rule prove as prove_replicated with:
    input:
        stamp=PROVER_STAMP,
        rules=rule_files("replication", CONTENTS.replicated_cases),
    output:
        update(f"{RESULTS}/replication/proofs.csv"),
    params:
        caches=lambda w: [] if plan.ignores_cache else [f"{r}replication/proofs.csv" for r in ("results/", f"{RESULTS}/")],
    log:
        f"{LOGS}/replication/proofs.log",


rule derive:
    """Each file that nodeelim/replication/results.py declares, such as counts.csv and claims.csv."""
    input:
        stamp=RESULTS_STAMP,
        sources=lambda w: plan.list_sources(CONTENTS.results[w.result].sources),
    output:
        f"{RESULTS}/{{result}}.csv",
    wildcard_constraints:
        result="|".join(CONTENTS.results),
    params:
        root=lambda w: OUT,
        settings=SETTINGS,
    log:
        f"{LOGS}/{{result}}.log",
    priority: 10**5
    script:
        "scripts/steps/derive.py"


# Tables, figures, PDF files and the manifest. ------------------------------------------------------


rule draw_paper:
    input:
        stamp=RUN_STAMP,
        sources=drawn_data(["replicated_rules", "paper_errors"]),
    output:
        in_run(table_files(PAPER_TABLES)),
        figure_outputs(CONTENTS.paper_figures),
    params:
        root=lambda w: OUT,
        settings=SETTINGS,
    log:
        f"{LOGS}/draw_paper.log",
    script:
        "scripts/steps/draw.py"


use rule draw_paper as draw_report_figures with:
    input:
        stamp=RUN_STAMP,
        sources=drawn_data(source for d in CONTENTS.report_figures.values() for source in d.sources),
    output:
        figure_outputs(CONTENTS.report_figures),
    log:
        f"{LOGS}/draw_report_figures.log",


use rule draw_paper as draw_report_tables with:
    input:
        stamp=RUN_STAMP,
        sources=drawn_data(CONTENTS.table_sources),
        text=f"{OUT}paper/report.tex",
    output:
        in_run(table_files(CONTENTS.report_tables)),
    log:
        f"{LOGS}/draw_report_tables.log",


rule compile_pdf:
    input:
        lambda w: in_run(CONTENTS.list_parts(f"paper/{w.document}.tex")),
    output:
        f"{OUT}paper/{{document}}.pdf",
    log:
        f"{LOGS}/{{document}}.log",
    script:
        "scripts/steps/compile_pdf.py"


if OUT:

    rule copy_from_project:
        input:
            "{file}",
        output:
            f"{OUT}{{file}}",
        wildcard_constraints:
            file=r"paper/[\w-]+\.tex|results/seeds.csv" + ("" if plan.has_own_authors() else "|results/replication/authors.csv"),
        log:
            f"{LOGS}/copies/{{file}}.log",
        localrule: True
        shell:
            "cp {input:q} {output:q} 2> {log:q}"


rule manifest:
    input:
        stamp=RUN_STAMP,
        files=in_run(CONTENTS.list_files()),
        compiled=f"{WORK}/instruction_sets.txt",
    output:
        f"{RESULTS}/manifest.json",
    params:
        root=lambda w: OUT,
        settings=SETTINGS,
        planned=plan.keys,
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    script:
        "scripts/steps/write_manifest.py"


include: "scripts/on_request.smk"


onstart:
    patches.stop_polling(workflow)
    for line in plan.describe_start(file for job in workflow.dag.needrun_jobs() for file in job.output):
        print(line, file=sys.stderr)


onsuccess:
    made = {job.name for job in workflow.dag.jobs}
    if "draw_paper" in made:
        print(f"\nThe outputs are in {OUT or './'}: results/, figures/ and paper/.", file=sys.stderr)
        if not PDFS:
            print("No PDF was made: install latexmk and LaTeX (docs/workflow.md), then run this again.", file=sys.stderr)
    if "manifest" in made:
        from nodeelim.replication.sources import RunData
        from nodeelim.replication.workflow.summary import summarize_run

        liveness.remove_if_alone(f"{WORK}/checkpoints/rules")
        print(*summarize_run(RunData(plan.results, CONTENTS)), sep="\n", file=sys.stderr)
