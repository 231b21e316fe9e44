"""touching.csv: the catalogue's rules against Gauss-Legendre, on two triangles that touch."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from nodeelim.catalog.store import Store
from nodeelim.common.arrays import Array, Points
from nodeelim.domains.gauss import gauss_jacobi, tensor
from nodeelim.replication import sauter_schwab
from nodeelim.replication.analysis.ratios import REFERENCE
from nodeelim.replication.integrands import Sampling
from nodeelim.replication.results import TOUCHING
from nodeelim.replication.sauter_schwab import CONTACTS, KERNELS

PAIRS = 20  # on which the errors are measured; as many others serve to tune the orders
TOLERANCES = (1e-4, 1e-6)
EQUAL = "equal orders"
TUNED = "tuned orders"
CATALOGUE_DOMAINS = ("C4", "T2xC2")

MOST_POINTS = 10  # of the Gauss-Legendre rule in one direction
MOST_NODES = 4096  # of a baseline
REFERENCE_POINTS = 14  # in each direction; the change from two fewer is recorded
TUNING_POINTS = 5  # in the other three directions, while the error of one is measured
LEAST_GAIN = 1.2  # by which tuned orders must lower the error of the next cheaper ones
LEAST_ERROR = 1e-9  # a smaller error is written as this, since its digits depend on the BLAS

Orders = tuple[int, ...]  # the number of Gauss points in each direction
Integrals = Callable[[Points], Array]  # of some pairs, by a rule on C4


def touching(sampling: Sampling) -> pd.DataFrame:
    """For each contact, kernel and rule, the largest relative error over the pairs."""
    store = Store()
    held = store.held()
    catalogue = [store.load(entry) for name in CATALOGUE_DOMAINS for entry in held[name]]
    rng = np.random.default_rng(sampling.seed)
    rows = []
    for contact in CONTACTS:
        for_tuning = sauter_schwab.random_pairs(contact, PAIRS, rng)
        for_testing = sauter_schwab.random_pairs(contact, PAIRS, rng)
        ours = []
        for rule in catalogue:
            points = rule.nodes, rule.weights
            if rule.domain != "C4":
                points = sauter_schwab.onto_the_cube(contact, points)
            ours.append((rule.domain, f"degree {rule.degree}", points))
        for name, kernel in KERNELS.items():
            by_rule = partial(sauter_schwab.integrals, contact, kernel)
            rules = [*_baselines(partial(by_rule, for_tuning)), *ours]
            found = _errors(partial(by_rule, for_testing), rules)
            rows += [{"contact": contact, "kernel": name} | row for row in found]
    return TOUCHING.frame(rows)


@cache
def gauss(orders: Orders) -> Points:
    """The product of Gauss-Legendre rules on C4."""
    return reduce(tensor, (gauss_jacobi(2 * points - 1, 0, 0) for points in orders))


def _baselines(integrals: Integrals) -> Iterator[tuple[str, str, Points]]:
    equal = [(points,) * 4 for points in range(1, MOST_POINTS + 1) if points**4 <= MOST_NODES]
    for family, choices in ((EQUAL, equal), (TUNED, tuned_orders(integrals))):
        for orders in choices:
            yield family, " ".join(map(str, orders)), gauss(orders)


def tuned_orders(integrals: Integrals) -> list[Orders]:
    """The orders that give the least error for their number of nodes, cheapest first.

    The error of a product rule is taken to be the sum of the errors in its four directions.
    """
    by_direction = [_errors_along(axis, integrals) for axis in range(4)]
    choices = product(range(1, MOST_POINTS + 1), repeat=4)
    candidates = []
    for orders in choices:
        if prod(orders) <= MOST_NODES:
            errors = sum(along[points] for along, points in zip(by_direction, orders, strict=True))
            largest = float(f"{np.max(np.abs(errors)):.2e}")  # so that no rounding breaks a tie
            candidates.append((prod(orders), largest, orders))
    chosen = []
    least = np.inf
    for _, error, orders in sorted(candidates):
        if LEAST_GAIN * error < least and least > LEAST_ERROR:
            chosen.append(orders)
            least = error
    return chosen


def _errors_along(axis: int, integrals: Integrals) -> dict[int, Array]:
    """By the number of points in one direction, the relative error that they cause on each pair."""

    def with_points(points: int) -> Array:
        return integrals(gauss(tuple(points if k == axis else TUNING_POINTS for k in range(4))))

    exact = with_points(REFERENCE_POINTS)
    return {points: with_points(points) / exact - 1 for points in range(1, MOST_POINTS + 1)}


def _errors(
    integrals: Integrals, rules: Sequence[tuple[str, str, Points]]
) -> Iterator[dict[str, Any]]:
    exact = integrals(gauss((REFERENCE_POINTS,) * 4))
    coarser = (REFERENCE_POINTS - 2,) * 4
    check = REFERENCE, " ".join(map(str, coarser)), gauss(coarser)
    for family, size, points in (*rules, check):
        error = max(abs(integrals(points) / exact - 1).max(), LEAST_ERROR)
        yield {"rule": family, "size": size, "nodes": len(points[1]), "relative": error}


def needs(errors: pd.DataFrame) -> pd.DataFrame:
    """A row for each kernel, contact and tolerance, with a column for each family of rules: the
    nodes that it needs. `errors` is touching.csv."""
    rows = []
    for kernel, contact, tolerance in product(KERNELS, CONTACTS, TOLERANCES):
        row: dict[str, Any] = {"kernel": kernel, "contact": contact, "tolerance": tolerance}
        curves = errors[(errors.kernel == kernel) & (errors.contact == contact)]
        for family in (EQUAL, TUNED, *CATALOGUE_DOMAINS):
            row[family] = nodes_needed(curves[curves.rule == family], tolerance) or np.nan
        rows.append(row)
    return pd.DataFrame(rows)


def nodes_needed(curve: pd.DataFrame, tolerance: float) -> float | None:
    """The nodes from which on a family's error stays below the tolerance, interpolated in
    logarithms; or None if its largest rule misses it. `curve` has one family's rows."""
    curve = curve.sort_values("nodes", kind="stable")
    misses = np.flatnonzero(curve.relative > tolerance)
    if len(misses) == 0:
        return float(curve.nodes.iloc[0])
    if misses[-1] == len(curve) - 1:
        return None
    ends = curve.iloc[[misses[-1] + 1, misses[-1]]]
    between = np.interp(np.log(tolerance), np.log(ends.relative), np.log(ends.nodes))
    return float(np.exp(between))
