"""How far the total node count may differ between two correct runs, from measured spreads."""

from math import ceil, sqrt

import pandas as pd

from nodeelim.replication.design import PAPER
from nodeelim.replication.schemas import CASE

STANDARD_DEVIATIONS = 4  # of the difference of two runs
LEAST_TOLERANCE = 2  # nodes, since a few runs of a small case may show no spread at all


def rounding_tolerance(study: pd.DataFrame, nodes: int) -> int:
    """The tolerance on a total of `nodes` nodes by the paper's method.

    Different rounding changes the course of a run, as a perturbed start does. The `study` gives the
    variance over such starts, which is taken to be proportional to the number of nodes.
    """
    counts = study[study.variant == PAPER].groupby(CASE).nodes
    variance_per_node = counts.var().sum() / counts.mean().sum() if counts.ngroups else 0
    return _tolerance(variance_per_node * nodes)


def seed_tolerance(reference: pd.DataFrame, others: pd.DataFrame) -> int:
    """The tolerance on our solver's total over some cases, given their `reference` counts and those
    with `others` seeds. The reference seed is the best, so its gap to their mean is added."""
    variance = pd.concat([reference, others]).groupby(CASE).nodes.var().sum()
    luck = others.groupby(CASE).nodes.mean() - reference.set_index(CASE).nodes
    return _tolerance(variance) + ceil(abs(luck.sum()))


def _tolerance(variance: float) -> int:
    return max(ceil(STANDARD_DEVIATIONS * sqrt(2 * variance)), LEAST_TOLERANCE)
