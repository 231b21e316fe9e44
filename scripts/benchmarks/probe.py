"""Time one build, whose arguments are given as JSON, and print the result as JSON."""

import json
import sys
import time
from pathlib import Path

import nodeelim


def peak_megabytes() -> int:
    """The peak memory, from Linux's /proc, since getrusage also counts the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10


if __name__ == "__main__":
    for domain in ("T2", {"polygon": [[0, 0], [1, 0], [0, 1]]}):  # compiles or loads the kernels
        nodeelim.build(domain, 6, effort=0.02)
    nodeelim.build("T2", 6, symmetry="C3", effort=0.02)
    nodeelim.build("T2", 4, method="paper")
    began = time.perf_counter()
    nodes = len(nodeelim.build(**json.loads(sys.argv[1])))
    seconds = round(time.perf_counter() - began, 1)
    print(json.dumps({"nodes": nodes, "seconds": seconds, "megabytes": peak_megabytes()}))
