"""Describe the commit, the packages and the processor of a run."""

import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

from nodeelim.common.version import VERSION
from nodeelim.replication.arithmetic import blas_pools, c_library

PACKAGES = ("numpy", "scipy", "numba", "python-flint", "matplotlib", "pandas", "snakemake")
CODE = ("nodeelim", "scripts", "Snakefile", "config.yaml", "envs", "profiles")


def _git(*arguments: str) -> str | None:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode(errors="replace")


def git(*arguments: str) -> str | None:
    """The output of a git command, or None if it fails. It is also None unless the working
    directory is the top of a repository, as in an archive unpacked inside another project."""
    at_the_top = (_git("rev-parse", "--show-prefix") or "outside").strip() == ""
    return _git(*arguments) if at_the_top else None


def commit() -> dict[str, Any]:
    head = git("rev-parse", "HEAD")
    changes = git("status", "--porcelain", "--", *CODE)
    differs = None if head is None or changes is None else bool(changes)
    return {"commit": head and head.strip(), "code_differs_from_commit": differs}


def processor() -> str:
    """The processor's name, with its family and model numbers, which virtual machines keep."""
    try:
        text = Path("/proc/cpuinfo").read_text()
    except OSError:
        text = ""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
    if len(facts) < 3:
        return platform.processor() or platform.machine()
    name = f"{facts['model name']}, family {facts['cpu family']}, model {facts['model']}"
    return " ".join(name.split())


def blas() -> list[dict[str, Any]]:
    """The BLAS of numpy and of scipy, without their paths."""
    keys = "internal_api", "version", "architecture"
    return sorted(({key: pool.get(key) for key in keys} for pool in blas_pools()), key=str)


def description() -> dict[str, Any]:
    return commit() | {
        "python": platform.python_version(),
        "system": platform.system(),
        "machine": platform.machine(),
        "processor": processor(),
        "c_library": c_library(),
        "packages": {"nodeelim": VERSION} | {name: version(name) for name in PACKAGES},
        "blas": blas(),
    }


def describe_commit(facts: dict[str, Any]) -> str:
    """The commit in a manifest or in the result of `commit`, and whether the code was edited."""
    edits = " with uncommitted edits" if facts.get("code_differs_from_commit") else ""
    return f"{facts.get('commit') or 'unknown'}{edits}"
