"""Algorithm 3, node elimination: correct the K best predictors, each with one node fewer, and keep
the solution whose nodes are farthest from the boundary."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from nodeelim.common.arrays import Array
from nodeelim.domains.base import MARGIN
from nodeelim.solver.paper.corrector import correct
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.predictor import CRITERIA

MOST_FAILURES = 100  # of the solves for one removal, as in the authors' program


class Removal(NamedTuple):
    """The iterates of the accepted solve, which end in the new rule, and how many others failed."""

    iterates: list[Array]
    failures: int


def eliminate(equations: Equations, z: Array) -> Iterator[Removal]:
    """Remove one node after another from the rule z, until n_opt or until no removal succeeds."""
    reading = equations.reading
    criterion = reading.criterion if callable(reading.criterion) else CRITERIA[reading.criterion]

    def distance(iterates: list[Array]) -> float:
        return equations.distance(iterates[-1])

    n_opt = equations.domain.n_opt(equations.system.degree)
    while z.shape[1] > n_opt:
        predictors = criterion(equations, z)
        solves = []
        failures = 0
        for predictor in islice(
            predictors, None if reading.count_successes else reading.candidates
        ):
            iterates = correct(equations, predictor)
            if iterates is not None and distance(iterates) >= MARGIN:
                solves.append(iterates)
            else:
                failures += 1
            if len(solves) == reading.candidates or failures == MOST_FAILURES:
                break
        if not solves:
            return
        accepted = max(solves, key=distance)
        z = accepted[-1]
        yield Removal(accepted, failures)
