"""The default run: rules -> proofs, errors, claims -> tables, figures -> report, manifest.

`step(name)` gives a script with all that it imports and reads of the code.
"""

import json
import os
import shutil
import sys

sys.path.insert(0, workflow.basedir)
os.environ["PYTHONPATH"] = workflow.basedir  # jobs run this checkout's code, whatever is installed
for limit in ("MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"):
    os.environ.setdefault(limit, str(2**28))  # glibc then reuses large arrays, which saves 7%

from nodeelim import InputError
from nodeelim.replication.contents import DATA, STORED, cells_of, study_file
from nodeelim.replication.workflow import committed
from nodeelim.replication.workflow.dependencies import digest, step
from nodeelim.replication.workflow.plan import Plan, equations


configfile: "config.yaml"


try:
    plan = Plan(config)
except InputError as error:
    print(f"nodeelim: {error}", file=sys.stderr)
    sys.exit(2)
committed.keep_copies()
shell.prefix("set -euo pipefail; " + plan.arithmetic.exports())  # each node of a cluster decides for itself

OUT, SETTINGS, CONTENTS = plan.root, plan.settings, plan.contents
RESULTS, FIGURES, TABLES, LOGS = (OUT + d for d in ("results/", "figures/", "paper/tables/", "logs/"))
MADE = [OUT + name for name in CONTENTS.made_files()]
STORED_FILES = [RESULTS + name for name in plan.stored_files]
PYTHON = sys.executable
# Snakemake gives BLAS the job's `threads`, so no job takes more cores than it declares.
RUN = "{PYTHON:q} -m nodeelim.common.launch {input.script} {output:q} "
TO_LOG = " > {log:q} 2>&1"


def cell(wildcards):
    return wildcards.domain, int(wildcards.degree)


def shown(path, caption, category, name):
    """Mark an output for the HTML report."""
    return report(path, caption=f"../paper/captions/{caption}.rst", category=category, labels={"name": name})


wildcard_constraints:
    family="plain|by_paper|symmetric" + "|rules" * (not plan.from_catalog),
    domain="[A-Za-z0-9]+",
    degree=r"\d+",
    comparison="comparison(_wide)?",


report: "paper/captions/workflow.rst"


rule all:
    input:
        MADE,
        STORED_FILES,
        RESULTS + "manifest.json",
        RESULTS + "timings.csv",
        [OUT + "paper/report.pdf"] * plan.has_tex,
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
    for line in plan.arithmetic.notices():
        print(line, file=sys.stderr)


onsuccess:
    if any(job.name == "manifest" for job in workflow.dag.jobs):
        shutil.rmtree(OUT + "checkpoints/rules", ignore_errors=True)
        lines = [f"The outputs are in {OUT or './'}: results/, figures/ and paper/."]
        lines += [f"The {len(plan.stored_cells)} replicated rules are stored input; the target replication makes them."]
        lines += ["No PDF was made: install latexmk and LaTeX (docs/workflow.md), then run this again."] * (not plan.has_tex)
        print(*lines, *committed.comparison(Path(RESULTS)), sep="\n", file=sys.stderr)
