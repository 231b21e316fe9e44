"""Every script imports this first. It sends the job's output to its log, and gives it `snakemake`:
the rule's inputs, outputs, parameters and wildcards."""

import os
import sys
from types import TracebackType

from nodeelim.common.errors import NodeElimError
from nodeelim.common.launch import spare_the_collector
from nodeelim.replication.workflow.liveness import stay_alive

snakemake = vars(sys.modules["__main__"])["snakemake"]
_terminal = os.fdopen(os.dup(2), "w")


def tell(line: str) -> None:
    """To the terminal as well as the log."""
    for stream in (sys.stdout, _terminal):
        print(line, file=stream, flush=True)


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, NodeElimError):
        print(f"nodeelim: {error}", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


spare_the_collector()
stay_alive()
with open(snakemake.log[0], "w") as _log:
    os.dup2(_log.fileno(), 1)
    os.dup2(_log.fileno(), 2)
sys.excepthook = _report
