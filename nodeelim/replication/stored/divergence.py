"""Test whether rounding explains why a replay with other instruction sets diverges."""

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
EXPLAINED = 100  # a perturbation explains a difference of up to this multiple of its effect


class Candidate(NamedTuple):
    """A rule with one node fewer, to which the corrector of Algorithm 3 converged."""

    length: float  # of its predictor
    distance: float  # of its rule from the boundary
    rule: Points


def find_near_tie(
    equations: Equations, before: Points, is_logged: Callable[[Points], bool]
) -> tuple[Points, str] | None:
    """Test whether the removal from `before` missed the logged rule only because of a near tie.

    Algorithm 3 ranks predictors by length, and then candidates by distance from the boundary. If
    either comparison was a near tie, return the logged rule and a text with the two values.
    """
    count = equations.reading.candidates
    found = _find_candidates(equations, before)
    rank = next((k for k, candidate in enumerate(found) if is_logged(candidate.rule)), None)
    if rank is None:
        return None
    logged = found[rank]
    chosen = max(found[:count], key=lambda candidate: candidate.distance)
    if rank >= count:  # the logged candidate was not among the replay's K
        kind = "predictors' lengths"
        pair = (found[count - 1].length, logged.length)
    elif len(found) > count and _is_tie(chosen.length, found[count].length):  # or the reverse
        kind = "predictors' lengths"
        pair = (chosen.length, found[count].length)
    else:
        kind = "distances from the boundary"
        pair = (chosen.distance, logged.distance)
    if not _is_tie(*pair):
        return None
    return logged.rule, f"the {kind} {pair[0]!r} and {pair[1]!r}"


def is_sensitive(
    equations: Equations, before: Points, after: Points | None, drift: float, gap: float
) -> bool:
    """Whether the removal from `before` amplifies rounding enough to explain its `gap` to the log.

    The test perturbs the nodes and weights of `before` by the relative amount `drift`, by which the
    replay already differed from the log, and measures how far the result moves from `after`.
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


def _find_candidates(equations: Equations, rule: Points) -> list[Candidate]:
    """The first K candidates, and any further ones whose predictors tie with the K-th."""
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
