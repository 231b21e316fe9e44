"""Clocks and fresh processes for the benchmarks, with one thread each."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Rows = Iterator[dict[str, Any]]

ROOT = Path(__file__).parents[2]


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def python(*arguments: object) -> str:
    """The output of a fresh interpreter with one thread."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def probe(case: dict[str, Any]) -> dict[str, Any]:
    """The nodes, seconds and memory of a build with these arguments, in a fresh process."""
    return json.loads(python(Path(__file__).with_name("probe.py"), json.dumps(case)))
