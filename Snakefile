"""The default run: rules -> proofs, errors, claims -> tables, figures -> report, manifest.

A rule's input `code` is its script, with all that this imports and reads of the project.
"""


configfile: "config.yaml"


report: "paper/captions/workflow.rst"


include: "workflow/common.smk"


# Snakemake takes its locks before `onstart`, so these cannot wait until then.
prepare_the_folder()
shorten_the_messages()
set_the_jobs_environment()


rule all:
    input:
        MADE_FILES,
        STORED_FILES,
        f"{RESULTS}/manifest.json",
        f"{RESULTS}/timings.csv",
        f"{OUT}paper/report.pdf" if plan.has_tex else [],
    default_target: True
    localrule: True


include: "workflow/rules.smk"
include: "workflow/rebuilding.smk"
include: "workflow/results.smk"
include: "workflow/report.smk"
# Targets beyond the default run.
include: "workflow/replication.smk"
include: "workflow/replay.smk"
include: "workflow/catalog.smk"
include: "workflow/comparison.smk"
include: "workflow/html.smk"


onstart:
    stop_the_polling()
    say_what_differs_here()


onsuccess:
    if any(job.name == "manifest" for job in workflow.dag.jobs):
        remove_checkpoints()
        say_how_the_run_compares()
