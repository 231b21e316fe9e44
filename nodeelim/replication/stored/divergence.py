"""Tests of whether rounding explains why a replay with other instruction sets leaves its trail."""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.domains.base import MARGIN
from nodeelim.replication.stored.trail import gap_between
from nodeelim.solver.paper.corrector import correct
from nodeelim.solver.paper.elimination import MOST_FAILURES
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.predictor import ranked_predictors
from nodeelim.solver.paper.runs import iterate_removals, log_sums

TIE = 1e-5  # the relative difference of two lengths that rounding may put in either order
LEAST_PERTURBATION = 1e-15
TRIALS = 12
EXPLAINED = 100  # a perturbation explains a gap that is up to so many times its own effect


class Candidate(NamedTuple):
    """A solve of Algorithm 3 that succeeded."""

    length: float  # of its predictor
    distance: float  # of its rule from the boundary
    rule: Points


def find_near_tie(
    equations: Equations, before: Points, is_logged: Callable[[Points], bool]
) -> tuple[Points, str] | None:
    """If only a near tie kept the removal from the logged rule: that rule, and the two lengths."""
    count = equations.reading.candidates
    found = _candidates(equations, before)
    rank = next((k for k, candidate in enumerate(found) if is_logged(candidate.rule)), None)
    if rank is None:
        return None
    theirs = found[rank]
    ours = max(found[:count], key=lambda candidate: candidate.distance)
    if rank >= count:  # theirs was not among our K
        kind = "predictors' lengths"
        pair = (found[count - 1].length, theirs.length)
    elif len(found) > count and _is_tie(ours.length, found[count].length):  # nor ours among theirs
        kind = "predictors' lengths"
        pair = (ours.length, found[count].length)
    else:
        kind = "distances from the boundary"
        pair = (ours.distance, theirs.distance)
    if not _is_tie(*pair):
        return None
    return theirs.rule, f"the {kind} {pair[0]!r} and {pair[1]!r}"


def is_unstable(
    equations: Equations, before: Points, after: Points | None, drift: float, gap: float
) -> bool:
    """Whether the removal from `before` amplifies rounding enough to explain its `gap` to the log.

    The test perturbs every number of `before` by the relative amount `drift`, by which the replay
    already differed from the log, and sees how far the result moves from `after`.
    """
    rng = np.random.default_rng(0)
    for _ in range(TRIALS):
        nodes, weights = (
            x * rng.normal(1, max(drift, LEAST_PERTURBATION), x.shape) for x in before
        )
        removal = next(iterate_removals(equations, (nodes, weights)), None)
        perturbed = None if removal is None else equations.unpack(removal.iterates[-1])
        if (perturbed is None) != (after is None):
            return True
        if perturbed is not None and after is not None:
            effect = gap_between(log_sums(perturbed), log_sums(after))
            if EXPLAINED * effect >= min(gap, 1):
                return True
    return False


def _candidates(equations: Equations, rule: Points) -> list[Candidate]:
    """The first K, and any further ones whose predictors tie with the last of those."""
    count = equations.reading.candidates
    found: list[Candidate] = []
    predictors = ranked_predictors(equations, equations.pack(*rule))
    for length, predictor in islice(predictors, MOST_FAILURES):
        if len(found) >= count and not _is_tie(length, found[count - 1].length):
            break
        iterates = correct(equations, predictor)
        if iterates is not None and equations.distance(iterates[-1]) >= MARGIN:
            z = iterates[-1]
            found.append(Candidate(length, equations.distance(z), equations.unpack(z)))
    return found


def _is_tie(first: float, second: float) -> bool:
    return abs(first - second) <= TIE * max(first, second)
