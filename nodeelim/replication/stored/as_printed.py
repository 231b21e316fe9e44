"""The small cases of Tables 1-4 by the algorithm as printed, with only its slips mended."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Points
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.replication.cases import Case
from nodeelim.replication.design import AS_PRINTED, VARIANTS
from nodeelim.replication.schemas import PRINTED_RUNS
from nodeelim.rules.rule import Rule
from nodeelim.solver.finalization import finalize_rule
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import correct_start, next_removal
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem


def as_printed(
    cases: Iterable[Case], settings: Mapping[str, Any] = VARIANTS[AS_PRINTED].settings
) -> pd.DataFrame:
    """A row for each case. The rules from which Section 4 starts it are made in the same way.

    `settings` are fields of `Reading`. Every rule must pass the independent check.
    """

    @cache
    def run(domain: Domain, degree: int) -> tuple[Rule, dict[str, int]]:
        def rule_on(part: Domain) -> Points:
            if part.dim == 1:
                return part.product_rule(degree)
            rule = run(as_domain(part.name), degree)[0]
            return rule.nodes, rule.weights / part.volume

        system = MomentSystem(domain, degree)
        moments = Equations(system, Reading(**settings))
        start = correct_start(moments, starting_rule(system, rule_on))
        points = start
        while removal := next_removal(moments, points):
            points = moments.unpack(removal.iterates[-1])
        counts = {"start": len(start[1]), "nodes": len(points[1])}
        counts["failed_solves"] = system.tally.failed_solves
        return finalize_rule(domain, degree, points, {}), counts

    rows = []
    with threadpool_limits(1):
        for name, degree in cases:
            rows.append({"domain": name, "degree": degree} | run(as_domain(name), degree)[1])
    return PRINTED_RUNS.frame(rows)
