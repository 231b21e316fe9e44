"""Algorithm 3."""

from collections.abc import Iterator
from typing import NamedTuple

from nodeelim.arrays import Array
from nodeelim.paper.corrector import correct
from nodeelim.paper.predictor import CRITERIA
from nodeelim.system import MomentSystem
from nodeelim.validity import MARGIN

CANDIDATES = 5  # the paper's K, for which it gives no value


class Elimination(NamedTuple):
    """A rule with one node fewer, and the iterations of each solve that converged."""

    z: Array
    iterations: list[int]


def eliminate(
    system: MomentSystem, z: Array, criterion: str = "linearized", penalty: bool = True
) -> Iterator[Elimination]:
    """Remove one node after another from the rule z, until n_opt or until none can go."""

    def distance(z: Array) -> float:
        return float(system.domain.distance(z[1:].T).min())

    while z.size - len(z) >= system.equations:
        predictors = CRITERIA[criterion](system, z, penalty)[:CANDIDATES]
        solves = [correct(system, predictor, penalty) for predictor in predictors]
        rules = [rule for rule, _ in solves if rule is not None and distance(rule) >= MARGIN]
        if not rules:
            return
        z = max(rules, key=distance)
        yield Elimination(z, [count for rule, count in solves if rule is not None])
