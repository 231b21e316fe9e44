"""results/manifest.json: what made the results, and their checksums."""

import hashlib
import platform
import subprocess
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info

from nodeelim.common.files import read_bytes
from nodeelim.common.version import VERSION

FORMAT = 1
PACKAGES = ("numpy", "scipy", "numba", "python-flint", "matplotlib", "pandas", "snakemake")
CODE = ("nodeelim", "scripts", "Snakefile", "config.yaml", "envs")


def checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _git(*arguments: str) -> str | None:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.strip()


def blas() -> list[dict[str, Any]]:
    """The BLAS of numpy and of scipy, without their paths."""
    import_module("scipy.linalg")
    keys = "internal_api", "version", "architecture"
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return sorted(({key: pool.get(key) for key in keys} for pool in pools), key=str)


def manifest(
    root: Path, files: Sequence[Path], settings: Mapping[str, Any], claims: Mapping[str, Any]
) -> dict[str, Any]:
    """`claims` lists the rules behind claims.csv; it is empty for a run without claims."""
    changes = _git("status", "--porcelain", "--", *CODE)
    return {
        "format": FORMAT,
        "commit": _git("rev-parse", "HEAD"),
        "code_differs_from_commit": None if changes is None else bool(changes),
        "python": platform.python_version(),
        "machine": platform.machine(),
        "packages": {"nodeelim": VERSION} | {name: version(name) for name in PACKAGES},
        "blas": blas(),
        "seeds": {"rules": settings["seed"], "study": settings["study_seed"]},
        "settings": settings,
        "claims": claims,
        "checksums": {file.relative_to(root).as_posix(): checksum(file) for file in sorted(files)},
    }
