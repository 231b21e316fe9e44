"""The run's plan, and the names and functions that the rules share. Loading this changes no file."""

import os
import shlex
import shutil
import sys

PROJECT = os.path.dirname(workflow.main_snakefile)
sys.path.insert(0, PROJECT)

from nodeelim import InputError
from nodeelim.common.launch import spare_the_collector
from nodeelim.replication import design
from nodeelim.replication.cases import REBUILT_UP_TO, equations, starts_in_tables
from nodeelim.replication.contents import REPORT_SOURCE
from nodeelim.replication.filenames import (
    AS_PRINTED_FILE, MADE_FILE, OWN_VARIANTS, REBUILT, STORED, rule_file, study_file, trail_files,
)
from nodeelim.replication.fingerprint import method_fingerprint
from nodeelim.replication.results import PLAIN_ERRORS
from nodeelim.replication.sources import source_named
from nodeelim.replication.workflow import committed, liveness, terminal
from nodeelim.replication.workflow.dependencies import code, digest, stamp_the_clone
from nodeelim.replication.workflow.environment import shell_prefix
from nodeelim.replication.workflow.plan import Plan

spare_the_collector()
try:
    plan = Plan(config)
except InputError as error:
    print(f"nodeelim: {error}", file=sys.stderr)
    sys.exit(2)

SETTINGS = plan.settings
CONTENTS = plan.contents
OUT = plan.root  # empty for the committed run, else a folder under runs/
RESULTS = f"{OUT}results"
FIGURES = f"{OUT}figures"
TABLES = f"{OUT}paper/tables"
LOGS = f"{OUT}logs"
KERNELS = f".snakemake/{OUT}kernels.txt"
MADE_FILES = [f"{OUT}{name}" for name in CONTENTS.made_files()]
STORED_FILES = [f"{RESULTS}/{name}" for name in CONTENTS.stored_files]
CATALOG_RULES = sorted(map(str, Path("nodeelim/catalog/data").glob("*/*/*.json")))
IS_REAL_RUN = workflow.is_main_process and not workflow.output_settings.dryrun


wildcard_constraints:
    family="plain|by_paper|symmetric" if plan.from_catalog else "plain|by_paper|symmetric|rules",
    domain="[A-Za-z0-9]+",
    degree=r"\d+",
    errors="errors(-[a-z0-9-]+)?",
    comparison=f"comparison|comparison_wide|{OWN_VARIANTS}",


# Names for the rules.


def case(wildcards):
    return wildcards.domain, int(wildcards.degree)


def in_results(names):
    return [f"{RESULTS}/{name}" for name in names]


def files_of(sources):
    """The files of each source, as named inputs."""
    return {name: in_results(source_named(name).files(CONTENTS)) for name in sources}


def shown(path, caption, category, name):
    """Mark an output for the HTML report."""
    return report(path, caption=f"../paper/captions/{caption}.rst", category=category, labels={"name": name})


def checkpoints(family):
    """The folder for the checkpoints of the run's rules. An edited solver gets another."""
    key = digest("build_rules", f"{plan.options(family)} {plan.arithmetic.key}")
    return f"{OUT}checkpoints/rules/{family}-{key}"


def long_checkpoint(case):
    """The checkpoint of a long run. Only an edit to the paper's method gives it another name."""
    key = method_fingerprint(arithmetic=plan.arithmetic.key)
    return f"checkpoints/replication/{key}/{case[0]}-{case[1]}.checkpoint"


def prover_digest():
    """An edited prover starts afresh. The index is left out, since its jobs write to that."""
    return digest("prove_catalog", with_data=False)


def rebuilt_starts(cases):
    """The replicated rules of lower dimension from which these cases start."""
    starts = [start for c in cases for start in starts_in_tables(c)]
    return in_results(CONTENTS.replicated_rules[c] for c in starts if c in CONTENTS.replicated_rules)


def result_file(result):
    path = f"{RESULTS}/{result.file}"
    return shown(path, "errors", "Data", result.name) if result.name.startswith("errors") else path


def figure_code(module):
    return code("plot", f"nodeelim.replication.figures.{module}")


def error_drawing(wildcards):
    return CONTENTS.figures[f"{wildcards.errors}_{wildcards.domain}"]


def new_files(limited):
    """What the replication makes: all, or what the settings on size let through."""
    names = [rule_file(STORED, c) for c in plan.replicated_cases(limited)]
    names += [study_file(c) for c in plan.studied_cases(limited)]
    if not limited or SETTINGS["replication_equations"] >= REBUILT_UP_TO:
        names.append(AS_PRINTED_FILE)
    return [plan.workshop + name for name in names]


def records_of(files):
    """Beside each new file lies its row of made.csv."""
    return [str(Path(name).with_suffix(".made")) for name in files]


# Effects, which the Snakefile calls.


def prepare_the_folder():
    stamp_the_clone()
    committed.keep_copies()
    if IS_REAL_RUN:
        liveness.clear_leftovers()
    liveness.stay_alive()


def shorten_the_messages():
    if IS_REAL_RUN and not workflow.output_settings.verbose:
        terminal.shorten(logger)


def set_the_jobs_environment():
    """Each node of a cluster calls this, and so chooses the arithmetic for its own processor."""
    shell.prefix(shell_prefix(PROJECT, plan.arithmetic))
    sys.executable = shlex.quote(sys.executable)  # Snakemake gives it to the shell as it is


def stop_the_polling():
    """Lift Snakemake's default limit of 100 jobs a second, which no local run comes near.

    Under a limit, each job leaves a timer that wakes the scheduler every second, and those come to fill a core.
    """
    limit = workflow.scheduler.job_rate_limiter
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def say_what_differs_here():
    lines = plan.arithmetic.notices()
    if workflow.deployment_settings.deployment_method:
        lines.append("--sdm has no effect: every job runs in the environment that runs Snakemake.")
    for line in lines:
        print(line, file=sys.stderr)


def remove_checkpoints():
    with liveness.alone() as is_alone:
        if is_alone:
            shutil.rmtree(f"{OUT}checkpoints/rules", ignore_errors=True)


def say_how_the_run_compares():
    from nodeelim.replication.workflow.closing import closing  # slow to import

    lines = ["", f"The outputs are in {OUT or './'}: results/, figures/ and paper/."]
    if not plan.has_tex:
        lines.append("No PDF was made: install latexmk and LaTeX (docs/workflow.md), then run this again.")
    print(*lines, *closing(Path(RESULTS)), sep="\n", file=sys.stderr)
