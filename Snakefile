"""The default run: rules -> proofs, errors, claims -> tables, figures -> report, manifest.

A rule's input `code` is its script, with all that this imports and reads of the project.
"""


configfile: "config.yaml"


report: "paper/captions/workflow.rst"


include: "workflow/common.smk"


rule all:
    input:
        MADE_FILES,
        STORED_FILES,
        f"{RESULTS}/manifest.json",
        f"{RESULTS}/timings.csv",
        [f"{OUT}paper/report.pdf"] * plan.has_tex,
    default_target: True
    localrule: True


include: "workflow/rules.smk"
include: "workflow/results.smk"
include: "workflow/report.smk"
# Targets beyond the default run.
include: "workflow/replication.smk"
include: "workflow/catalog.smk"
include: "workflow/comparison.smk"
include: "workflow/html.smk"


onstart:
    greet()


onsuccess:
    if any(job.name == "manifest" for job in workflow.dag.jobs):
        close()
