"""touching.csv: the catalogue's rules against products of Gauss rules, on triangles that touch."""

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

PAIRS = 20  # on which the errors are measured; as many others are used to tune the orders
TOLERANCES = (1e-4, 1e-6)
BASELINES = LEGENDRE, JACOBI = "Gauss-Legendre", "Gauss-Jacobi"
CATALOGUE_DOMAINS = ("C4", "T2xC2")

MOST_POINTS = 10  # of a Gauss rule in one direction
MOST_NODES = 4096  # of a baseline
REFERENCE_POINTS = 14  # in each direction; the change from two fewer is recorded
TUNING_POINTS = 5  # in the other three directions, while the error of one is measured
LEAST_ERROR = 1e-9  # a smaller error is written as this, since its digits depend on the BLAS

Orders = tuple[int, ...]  # the number of Gauss points in each direction
Powers = tuple[int, ...]  # the k of the weight x^k in each direction
Integrals = Callable[[Points], Array]  # over some pairs of triangles, by a rule on C4
NO_WEIGHT = (0, 0, 0, 0)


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
            baselines = _make_baselines(partial(by_rule, for_tuning), CONTACTS[contact].powers)
            found = _measure_errors(partial(by_rule, for_testing), [*baselines, *ours])
            rows += [{"contact": contact, "kernel": name} | row for row in found]
    return TOUCHING.frame(rows)


@cache
def make_gauss_product(orders: Orders, powers: Powers = NO_WEIGHT) -> Points:
    """A product of Gauss-Jacobi rules on C4, for integrands that include the weight x^k."""
    factors = []
    for points, k in zip(orders, powers, strict=True):
        nodes, weights = gauss_jacobi(2 * points - 1, k, 0)
        factors.append((nodes, weights / (k + 1) / nodes[:, 0] ** k))
    return reduce(tensor, factors)


def _make_baselines(integrals: Integrals, powers: Powers) -> Iterator[tuple[str, str, Points]]:
    for family, weight in ((LEGENDRE, NO_WEIGHT), (JACOBI, powers)):
        for orders in tune_orders(integrals, weight):
            yield family, " ".join(map(str, orders)), make_gauss_product(orders, weight)


def tune_orders(integrals: Integrals, powers: Powers) -> list[Orders]:
    """The orders that give a smaller error than all with fewer nodes, by increasing size.

    The error of a product rule is taken to be the sum of the errors in its four directions.
    """
    by_direction = [_measure_direction(axis, integrals, powers) for axis in range(4)]
    candidates = []
    for orders in product(range(1, MOST_POINTS + 1), repeat=4):
        if prod(orders) <= MOST_NODES:
            errors = sum(along[points] for along, points in zip(by_direction, orders, strict=True))
            largest = float(f"{np.max(np.abs(errors)):.2e}")  # so that no rounding breaks a tie
            candidates.append((prod(orders), largest, orders))
    chosen = []
    least = np.inf
    for _, error, orders in sorted(candidates):
        if error < least and least > LEAST_ERROR:
            chosen.append(orders)
            least = error
    return chosen


def _measure_direction(axis: int, integrals: Integrals, powers: Powers) -> dict[int, Array]:
    """For each number of points in one direction, the relative error on each pair."""

    def integrate(points: int) -> Array:
        orders = tuple(points if k == axis else TUNING_POINTS for k in range(4))
        return integrals(make_gauss_product(orders, powers))

    exact = integrate(REFERENCE_POINTS)
    return {points: integrate(points) / exact - 1 for points in range(1, MOST_POINTS + 1)}


def _measure_errors(
    integrals: Integrals, rules: Sequence[tuple[str, str, Points]]
) -> Iterator[dict[str, Any]]:
    exact = integrals(make_gauss_product((REFERENCE_POINTS,) * 4))
    coarser = (REFERENCE_POINTS - 2,) * 4
    check = REFERENCE, " ".join(map(str, coarser)), make_gauss_product(coarser)
    for family, size, points in (*rules, check):
        error = max(abs(integrals(points) / exact - 1).max(), LEAST_ERROR)
        yield {"rule": family, "size": size, "nodes": len(points[1]), "relative": error}


def tabulate_nodes(errors: pd.DataFrame) -> pd.DataFrame:
    """The nodes that each family of rules needs, as a column, with a row for each kernel, contact
    and tolerance. `errors` is touching.csv."""
    rows = []
    for kernel, contact, tolerance in product(KERNELS, CONTACTS, TOLERANCES):
        row: dict[str, Any] = {"kernel": kernel, "contact": contact, "tolerance": tolerance}
        curves = errors[(errors.kernel == kernel) & (errors.contact == contact)]
        for family in (*BASELINES, *CATALOGUE_DOMAINS):
            row[family] = count_needed_nodes(curves[curves.rule == family], tolerance)
        rows.append(row)
    return pd.DataFrame(rows)


def count_needed_nodes(curve: pd.DataFrame, tolerance: float) -> float:
    """The nodes of a family's smallest rule that meets the tolerance, or infinity if none does.
    `curve` has the family's rows of touching.csv."""
    return min(curve.nodes[curve.relative <= tolerance], default=np.inf)
