"""The paper's criterion and penalty against their alternatives, from the same starting rule."""

import time
from typing import Any

from threadpoolctl import threadpool_limits

from nodeelim.domains import as_domain
from nodeelim.replication.tables import VARIANTS
from nodeelim.solver.builder import build
from nodeelim.solver.published.elimination import eliminate
from nodeelim.solver.published.penalty import pack
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem

LATE_SHARE = 0.1  # of the eliminations, and at least two, count as the final stage


def compare(name: str, degree: int, seed: int) -> list[dict[str, Any]]:
    """One row per variant. No variant searches on from its first dead end."""
    domain = as_domain(name)
    plain: dict[str, Any] = {"symmetry": "none", "effort": 0, "seed": seed}
    parts = {part.name: build(part, degree, **plain) for part in domain.parts()}
    points = {key: (rule.nodes, rule.weights / rule.region.volume) for key, rule in parts.items()}
    start = pack(*starting_rule(MomentSystem(domain, degree), lambda part: points[part.name]))
    for method in ("fast", "paper"):  # load the kernels before any clock starts
        build("T2", 4, method=method, **plain)

    rows = []
    for variant, (_, settings) in VARIANTS.items():
        began = time.perf_counter()
        if settings is None:
            rule = build(domain, degree, starts=list(parts.values()), **plain)
            nodes, work, steps = len(rule), rule.provenance["work"], []
        else:
            system = MomentSystem(domain, degree)
            with threadpool_limits(1):
                steps = [step.iterations for step in eliminate(system, start, *settings)]
            nodes, work = start.shape[1] - len(steps), vars(system.tally)
        late = max(2, round(LATE_SHARE * len(steps)))
        rows.append(
            {
                "domain": domain.name,
                "degree": degree,
                "variant": variant,
                "n_opt": domain.n_opt(degree),
                "nodes": nodes,
                "solves": work["solves"],
                "failed_solves": work["failed_solves"],
                "seconds": f"{time.perf_counter() - began:.3f}",
                "early_iterations": " ".join(str(n) for step in steps[:-late] for n in step),
                "late_iterations": " ".join(str(n) for step in steps[-late:] for n in step),
            }
        )
    return rows
