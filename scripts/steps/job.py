"""Logging and error reports for the job scripts. A script calls `start` before its other imports,
so that these already run with its garbage collection settings and its log."""

import os
import sys
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, TextIO

from nodeelim.common.errors import NodeElimError
from nodeelim.common.launch import defer_garbage_collection
from nodeelim.replication.workflow.liveness import stay_alive

if TYPE_CHECKING:
    from nodeelim.replication.sources import RunData


def start() -> Any:
    """Send the job's output to its log. Returns Snakemake's object with the rule's inputs,
    outputs, parameters and wildcards."""
    snakemake = _snakemake()
    defer_garbage_collection()
    stay_alive()
    _terminal()  # keep the terminal's descriptor before it is redirected
    with open(snakemake.log[0], "w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    sys.excepthook = _report
    return snakemake


def open_run() -> "RunData":
    """The data of the run, for a rule with the parameters `root` and `settings`."""
    from nodeelim.replication.contents import Contents  # these load pandas, which is slow
    from nodeelim.replication.sources import RunData

    params = _snakemake().params
    return RunData(Path(params.root, "results"), Contents(params.settings))


def _snakemake() -> Any:
    return vars(sys.modules["__main__"])["snakemake"]


def tell(line: str) -> None:
    """Print a line to the terminal as well as the log."""
    for stream in (sys.stdout, _terminal()):
        print(line, file=stream, flush=True)


@cache
def _terminal() -> TextIO:
    """Standard error as it was at the first call."""
    return os.fdopen(os.dup(2), "w")


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Log the error, and show the whole log, which Snakemake does not do when it is quiet."""
    if isinstance(error, NodeElimError):
        print(f"nodeelim: {error}", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)
    sys.stdout.flush()
    sys.stderr.flush()
    job = _snakemake()
    text = Path(job.log[0]).read_text(errors="replace")
    print(f"The step {job.rule} failed. {job.log[0]}:\n{text}", file=_terminal(), flush=True)
