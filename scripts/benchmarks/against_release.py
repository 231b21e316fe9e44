"""Today's code and the first release's, side by side."""

from functools import partial
from statistics import median

from benchmarks.harness import ROOT, Rows, probe, python, release, timed

ELL = {"polygon": [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]}
IN_THE_TABLES = [("T2", 13), ("T2", 29), ("T3", 11), ("T3", 17), ("T4", 9), ("T2xT2", 9)]
OUTSIDE = [
    ("T2", 24), ("T2", 34), ("C2", 21), ("B2", 17), ("T3", 12), ("C3", 11), ("T2xC1", 10),
    ("pyramid", 10), ("B3", 8), ("T4", 8), ("C4", 7), ("T3xC1", 7), ("T5", 6), (ELL, 8),
]  # fmt: skip
COMMANDS = ("build T2 3 --quiet", "build C8 3 --effort 0 --quiet", "get T3 9")


def default_builds() -> Rows:
    """Warm builds with no option."""
    cases = [{"domain": domain, "degree": degree} for domain, degree in (*IN_THE_TABLES, *OUTSIDE)]
    before, now = (probe(code, "builds", cases=cases) for code in (release(), ROOT))
    for case, old, new in zip(cases, before, now, strict=True):
        yield {
            "domain": "L-shape" if case["domain"] is ELL else case["domain"],
            "degree": case["degree"],
            "release_nodes": old["nodes"],
            "nodes": new["nodes"],
            "release_seconds": round(old["seconds"], 1),
            "seconds": round(new["seconds"], 1),
        }


def commands() -> Rows:
    """Whole processes, the median of five."""
    for command in COMMANDS:
        row = {"command": command}
        for column, code in (("release_seconds", release()), ("seconds", ROOT)):
            run = partial(python, code, "-m", "nodeelim", *command.split())
            row[column] = f"{median(timed(run)[0] for _ in range(5)):.2f}"
        yield row


def removals() -> Rows:
    """The method paper with K = 5, from the same start, over so many removals."""
    for domain, degree, part, count in (("T3", 15, "T2", 20), ("T4", 9, "T3", 20)):
        starts = [str(ROOT / f"results/replication/{part}/{degree}.json")]
        case = {"domain": domain, "degree": degree, "count": count}
        old, new = (probe(code, "removals", starts=starts, **case) for code in (release(), ROOT))
        yield case | {
            "release_seconds": round(old, 2),
            "seconds": round(new, 2),
            "ratio": round(new / old, 2),
        }
