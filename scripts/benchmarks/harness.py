"""Runs measurements on today's code and on an earlier release's, one thread each."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs
from threadpoolctl import threadpool_limits

Rows = Iterator[dict[str, Any]]

ROOT = Path(__file__).parents[2]


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def syrk_rate(dtype: str) -> float:
    """GFLOP/s on a 2000 x 2000 matrix, the best of three."""
    matrix = np.asfortranarray(np.random.default_rng(0).random((2000, 2000)), dtype)
    syrk = partial(get_blas_funcs("syrk", (matrix,)), 1.0, matrix)
    with threadpool_limits(1):
        return round(2000**3 / min(timed(syrk)[0] for _ in range(3)) / 1e9, 1)


@cache
def release(commit: str) -> Path:
    """A release's package, from the project's history."""
    folder = ROOT / "runs" / f"release-{commit}"
    if not (folder / "nodeelim").exists():
        folder.mkdir(parents=True, exist_ok=True)
        command = ["git", "archive", commit, "nodeelim"]
        archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def python(code: Path, *arguments: object) -> str:
    """The output of a fresh interpreter that imports nodeelim from the folder `code`."""
    environment = os.environ | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, cwd=code, env=environment, text=True)


def probe(code: Path, kind: str, **arguments: Any) -> Any:
    return json.loads(
        python(code, Path(__file__).with_name("probe.py"), kind, json.dumps(arguments))
    )
