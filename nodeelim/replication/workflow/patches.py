"""Adjustments to Snakemake: the environment of its jobs, and two patches for which it has no
public interface."""

import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any


def format_shell_prefix(project: str, arithmetic: Mapping[str, str]) -> str:
    """The shell commands that precede each job. Braces are doubled for Snakemake's formatting."""
    variables = {
        "PYTHONPATH": project,  # jobs run this checkout's code, whatever is installed
        "MALLOC_TRIM_THRESHOLD_": str(2**28),  # glibc then reuses large arrays, which saves 7%
        "MALLOC_MMAP_THRESHOLD_": str(2**28),
        **arithmetic,
    }
    exports = [f"export {name}={shlex.quote(value)}" for name, value in variables.items()]
    prefix = "; ".join(["set -euo pipefail", *exports, ""])
    return prefix.replace("{", "{{").replace("}", "}}")


def quote_interpreter() -> None:
    """Quote the path of Python. Snakemake does not, and so fails if the path has a space."""
    sys.executable = shlex.quote(sys.executable)


def stop_polling(workflow: Any) -> None:
    """Lift Snakemake's default limit of 100 jobs a second, which no local run comes near.

    Under a limit, each job leaves a timer that wakes the scheduler every second, and together those
    fill a core. If Snakemake's attributes change, the run is merely slower.
    """
    with suppress(AttributeError):
        limit = workflow.scheduler.job_rate_limiter
        if workflow.local_exec and (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduler.job_rate_limiter = None
