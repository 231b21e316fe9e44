"""Clocks and fresh processes for the benchmarks, with one thread each."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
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


def python(*arguments: object) -> str:
    """The output of a fresh interpreter with one thread."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def probe(cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The nodes, seconds and memory of a build for each case, in one fresh process."""
    return json.loads(python(Path(__file__).with_name("probe.py"), json.dumps(cases)))
