"""The iteration for large systems against a direct factorization, over whole runs."""

from collections.abc import Iterator
from time import process_time
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.harness import Rows
from nodeelim.domains import as_domain
from nodeelim.solver.paper import factoring
from nodeelim.solver.paper.corrector import ROUNDING_LEVEL
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.preconditioner import find_missing_node
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import iterate_removals, make_start, next_removal
from nodeelim.solver.system import MomentSystem

CASES = (("T3", 17), ("T4", 11), ("T2xT2", 11))
SPACING = 4  # every fourth removal is also made directly


def removals() -> Rows:
    """The method paper with K = 1. Each direct removal starts from the iterated run's rule."""
    for domain, degree in CASES:
        with threadpool_limits(1):
            pairs = pd.DataFrame(_compare_removals(domain, degree))
        yield {
            "domain": domain,
            "degree": degree,
            "compared": len(pairs),
            "other_node": pairs.other_node.sum(),
            "other_iterations": pairs.other_iterations.sum(),
            "other_iterations_above_rounding": pairs.other_above_rounding.sum(),
            "median_difference": f"{pairs.difference.median():.0e}",
            "largest_difference": f"{pairs.difference.max():.0e}",
            "seconds": round(pairs.seconds.mean(), 2),
            "direct_seconds": round(pairs.direct_seconds.mean(), 2),
        }


def _compare_removals(domain: str, degree: int) -> Iterator[dict[str, Any]]:
    iterated, direct = (
        Equations(MomentSystem(as_domain(domain), degree), Reading(candidates=1)) for _ in range(2)
    )

    def above_rounding(iterates: list[Any]) -> int:
        return sum(float(np.linalg.norm(direct.residual(z))) > ROUNDING_LEVEL for z in iterates)

    rule = make_start(iterated, {})
    began = process_time()
    for number, ours in enumerate(iterate_removals(iterated, rule), 1):
        if number % SPACING == 0:
            middle = process_time()
            with patch.object(factoring, "ITERATED_FROM", np.inf):
                theirs = next_removal(direct, rule)
            end = process_time()
            assert theirs is not None
            z = direct.pack(*rule)
            both = ours.iterates, theirs.iterates
            yield {
                "other_node": len({find_missing_node(z, iterates[0]) for iterates in both}) > 1,
                "other_iterations": len(set(map(len, both))) > 1,
                "other_above_rounding": len(set(map(above_rounding, both))) > 1,
                "difference": abs(ours.iterates[-1] - theirs.iterates[-1]).max(),
                "seconds": (middle - began) / SPACING,
                "direct_seconds": end - middle,
            }
            began = process_time()
        rule = iterated.unpack(ours.iterates[-1])
