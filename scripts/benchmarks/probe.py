"""Times the builds that a JSON argument lists, in a fresh process, and prints JSON."""

import json
import sys
import time
from pathlib import Path
from typing import Any

import nodeelim


def peak_megabytes() -> int:
    """From Linux's /proc, since getrusage also counts the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10


def builds(cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each case holds the arguments of `build`."""
    for domain in ("T2", {"polygon": [[0, 0], [1, 0], [0, 1]]}):  # compiles or loads the kernels
        nodeelim.build(domain, 6, effort=0.02)
    nodeelim.build("T2", 6, symmetry="C3", effort=0.02)
    nodeelim.build("T2", 4, method="paper")
    found = []
    for case in cases:
        began = time.perf_counter()
        nodes = len(nodeelim.build(**case))
        seconds = time.perf_counter() - began
        found.append({"nodes": nodes, "seconds": round(seconds, 3), "megabytes": peak_megabytes()})
    return found


if __name__ == "__main__":
    print(json.dumps(builds(json.loads(sys.argv[1]))))
