"""Build small rules of both methods with portable arithmetic, and compare their bytes with the
reference results. scripts/emulate runs this on an emulated processor."""

import os
import sys
from pathlib import Path

from nodeelim.replication.arithmetic import PORTABLE, Arithmetic, instruction_sets

RESULTS = Path("results")
BY_PAPER = (("T2", 9), ("T2", 11), ("T3", 5), ("T4", 5))
BY_FAST = (("T2", 7), ("T2", 11), ("T3", 5), ("T4", 5), ("T2xT2", 5))


def compare() -> bool:
    """Whether all rules are identical. It imports the libraries after their variables are set."""
    from llvmlite.binding import get_host_cpu_name

    from nodeelim.domains import as_domain
    from nodeelim.replication.stored.rules import load_starts, make_rule, reading_of
    from nodeelim.rules.loading import load
    from nodeelim.solver.builder import build
    from nodeelim.solver.paper.runs import run_elimination

    def replicate(domain: str, degree: int) -> object:
        case = domain, degree
        run = run_elimination(
            as_domain(domain), degree, reading_of(case), load_starts(RESULTS, case)
        )
        return make_rule(case, run, {})

    print(f"processor: {get_host_cpu_name()}\ninstruction sets: {instruction_sets()}", flush=True)
    outcomes = []
    for folder, cases in (("replication", BY_PAPER), ("rules", BY_FAST)):
        for domain, degree in cases:
            path = RESULTS / f"{folder}/{domain}/{degree}.json"
            rule = build(domain, degree) if folder == "rules" else replicate(domain, degree)
            outcomes.append(rule == load(path))
            print(f"{path}: {'identical' if outcomes[-1] else 'differs'}", flush=True)
    return all(outcomes)


if __name__ == "__main__":
    arithmetic = Arithmetic(PORTABLE, os.environ)
    if arithmetic.obstacle:
        sys.exit(f"The arithmetic cannot be portable: {arithmetic.obstacle}.")
    os.environ.update(arithmetic.variables)
    sys.exit(0 if compare() else 1)
