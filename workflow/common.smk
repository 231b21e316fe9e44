"""The run's plan, the environment of its jobs, and the names and functions that the rules share."""

import os
import shlex
import shutil
import sys

PROJECT = os.path.dirname(workflow.main_snakefile)
sys.path.insert(0, PROJECT)

from nodeelim import InputError
from nodeelim.replication import design
from nodeelim.replication.contents import (
    AUTHORS, MADE, OWN_VARIANTS, PROOFS, STORED, equations, errors_name, maker_of, rule_file,
    stored_starts, study_file,
)
from nodeelim.replication.workflow import committed, liveness, terminal
from nodeelim.replication.workflow.dependencies import code, digest
from nodeelim.replication.workflow.plan import Plan

try:
    plan = Plan(config)
except InputError as error:
    print(f"nodeelim: {error}", file=sys.stderr)
    sys.exit(2)
committed.keep_copies()

if workflow.is_main_process and not workflow.output_settings.dryrun:
    liveness.clear_leftovers()
    if not workflow.output_settings.verbose:
        terminal.shorten(logger)
liveness.stay_alive()

# Each node of a cluster reads this file, and so chooses the arithmetic for its own processor.
EXPORTS = {
    "PYTHONPATH": PROJECT,  # jobs run this checkout's code, whatever is installed
    "MALLOC_TRIM_THRESHOLD_": str(2**28),  # glibc then reuses large arrays, which saves 7%
    "MALLOC_MMAP_THRESHOLD_": str(2**28),
    **plan.arithmetic.variables,
}
COMMANDS = ["set -euo pipefail", *(f"export {k}={shlex.quote(v)}" for k, v in EXPORTS.items()), ""]
shell.prefix("; ".join(COMMANDS).replace("{", "{{").replace("}", "}}"))
sys.executable = shlex.quote(sys.executable)  # Snakemake gives it to the shell as it is

OUT, SETTINGS, CONTENTS = plan.root, plan.settings, plan.contents
RESULTS, FIGURES, TABLES, LOGS = (f"{OUT}{name}" for name in ("results", "figures", "paper/tables", "logs"))
KERNELS = f".snakemake/{OUT}kernels.txt"
MADE_FILES = [f"{OUT}{name}" for name in CONTENTS.made_files()]
CATALOG_RULES = sorted(map(str, Path("nodeelim/catalog/data").glob("*/*/*.json")))


wildcard_constraints:
    family="plain|by_paper|symmetric" + "|rules" * (not plan.from_catalog),
    domain="[A-Za-z0-9]+",
    degree=r"\d+",
    errors="errors(-[a-z0-9-]+)?",
    comparison=f"comparison|comparison_wide|{OWN_VARIANTS}",


def case(wildcards):
    return wildcards.domain, int(wildcards.degree)


def in_results(names):
    return [f"{RESULTS}/{name}" for name in names]


def stored(name):
    """A stored file, as a list that is empty if the replication has not made it."""
    return in_results([name] * (name in CONTENTS.stored_files))


def integrand_of(wildcards):
    return {errors_name(name): name for name in design.INTEGRANDS}[wildcards.errors]


def figure_code(module):
    return code("plot", f"nodeelim.replication.figures.{module}")


def shown(path, caption, category, name):
    """Mark an output for the HTML report."""
    return report(path, caption=f"../paper/captions/{caption}.rst", category=category, labels={"name": name})


def checkpoints(family):
    return f"{OUT}checkpoints/rules/{family}-{digest('build_rules', f'{plan.options(family)} {plan.arithmetic.key}')}"


def long_checkpoint(case):
    return f"checkpoints/replication/{digest('build_rules', plan.arithmetic.key)}/{case[0]}-{case[1]}.checkpoint"


def greet():
    lines = plan.arithmetic.notices()
    if workflow.deployment_settings.deployment_method:
        lines.append("--sdm has no effect: every job runs in the environment that runs Snakemake.")
    for line in lines:
        print(line, file=sys.stderr)


def close():
    from nodeelim.replication.workflow.closing import closing  # loads pandas

    with liveness.alone() as is_alone:
        if is_alone:
            shutil.rmtree(f"{OUT}checkpoints/rules", ignore_errors=True)
    lines = ["", f"The outputs are in {OUT or './'}: results/, figures/ and paper/."]
    lines += ["No PDF was made: install latexmk and LaTeX (docs/workflow.md), then run this again."] * (not plan.has_tex)
    print(*lines, *closing(Path(RESULTS), CONTENTS), sep="\n", file=sys.stderr)


STORED_FILES, STORED_RULES = in_results(CONTENTS.stored_files), in_results(CONTENTS.stored_rules)
