"""Today's code and the last release's, side by side."""

from benchmarks.harness import ROOT, Rows, probe, release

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
    before, now = (probe(code, "builds", cases=cases) for code in (release(), ROOT))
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
