"""Today's code and an earlier release's, side by side."""

from pathlib import Path
from tempfile import TemporaryDirectory

import nodeelim
from benchmarks.harness import ROOT, Rows, probe, release
from nodeelim.domains import as_domain
from nodeelim.replication.cases import Case
from nodeelim.replication.filenames import trail_files
from nodeelim.replication.stored.replaying import middle_waypoint
from nodeelim.replication.stored.trail import Trail

RELEASE_1_0 = "d2a7b3c"
RELEASE_1_1 = "44e042b"
LARGEST = [("T3", 21), ("T3", 23), ("T4", 13), ("T2xT2", 13), ("T4", 15), ("T2xT2", 15)]

ELL = {"polygon": [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]}
IN_THE_TABLES = [("T2", 13), ("T2", 29), ("T3", 11), ("T3", 17), ("T4", 9), ("T2xT2", 9)]
OUTSIDE = [
    ("T2", 24), ("T2", 34), ("C2", 21), ("B2", 17), ("T3", 12), ("C3", 11), ("T2xC1", 10),
    ("pyramid", 10), ("B3", 8), ("T4", 8), ("C4", 7), ("T3xC1", 7), ("T5", 6), (ELL, 8),
]  # fmt: skip


def default_builds() -> Rows:
    """Warm builds with no option but the seed."""
    cases = [
        {"domain": domain, "degree": degree, "seed": seed}
        for domain, degree in (*IN_THE_TABLES, *OUTSIDE)
        for seed in range(3)
    ]
    before, now = (probe(code, "builds", cases=cases) for code in (release(RELEASE_1_0), ROOT))
    for case, old, new in zip(cases, before, now, strict=True):
        yield {
            "domain": "L-shape" if case["domain"] is ELL else case["domain"],
            "degree": case["degree"],
            "seed": case["seed"],
            "release_nodes": old["nodes"],
            "nodes": new["nodes"],
            "release_seconds": round(old["seconds"], 1),
            "seconds": round(new["seconds"], 1),
        }


def large_removals() -> Rows:
    """The method paper with K = 1: the seconds for each of four removals, halfway through a run."""
    for domain, degree in LARGEST:
        rule = _halfway((domain, degree))
        case = {"domain": domain, "degree": degree}
        with TemporaryDirectory() as folder:
            start = Path(folder, "start.json")
            rule.save(start)
            before, now = (
                probe(code, "removals", starts=[str(start)], count=4, candidates=1, **case)
                for code in (release(RELEASE_1_1), ROOT)
            )
        yield case | {
            "nodes": len(rule),
            "release_seconds": round(before, 2),
            "seconds": round(now, 2),
            "ratio": round(now / before, 2),
        }


def _halfway(case: Case) -> nodeelim.Rule:
    """The rule at the middle waypoint of a stored run."""
    results = ROOT / "results"
    trail = Trail.read([results / name for name in trail_files(case)])
    nodes, weights = trail.waypoints[middle_waypoint(results, case)]
    return nodeelim.Rule(*case, nodes, weights * as_domain(case[0]).volume)
