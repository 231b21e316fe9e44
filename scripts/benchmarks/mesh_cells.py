"""Rules for the cells of a Voronoi mesh: ours, and the two usual ways."""

from collections.abc import Callable
from functools import cache
from itertools import product
from math import factorial
from typing import Any

import numpy as np
from scipy.optimize import nnls
from scipy.spatial import ConvexHull, Voronoi
from threadpoolctl import threadpool_limits

import nodeelim
from benchmarks.harness import Rows, timed
from nodeelim.common.arrays import Array, Points

#: Dimension, degree, and the number of cells.
CASES = [(2, 4, 100), (2, 6, 60), (2, 8, 40), (3, 4, 30), (3, 6, 12), (3, 8, 6)]
VARIATION = 3  # of the integrand's exponent across a cell


def voronoi_cells(dim: int, count: int) -> list[Array]:
    """The vertices of the innermost cells of 400 random seeds; in the plane, in order."""
    seeds = np.random.default_rng(0).random((400, dim))
    diagram = Voronoi(seeds)
    innermost = np.argsort(((seeds - 0.5) ** 2).sum(axis=1))[:count]
    cells = [diagram.vertices[diagram.regions[k]] for k in diagram.point_region[innermost]]
    return [cell[ConvexHull(cell).vertices] for cell in cells]


def shape_of(cell: Array) -> dict[str, Any]:
    return {"polygon" if cell.shape[1] == 2 else "vertices": cell.tolist()}


def by_elimination(cell: Array, degree: int) -> Points:
    rule = nodeelim.build(shape_of(cell), degree, effort=0)
    return rule.nodes, rule.weights


@cache
def _unit_rule(dim: int, degree: int) -> Points:
    return nodeelim.get(f"T{dim}", degree).on_cell("unit")


def by_simplices(cell: Array, degree: int) -> Points:
    """The catalogue's rule on the cone from the first vertex over each facet that lacks it."""
    dim = cell.shape[1]
    nodes, weights = _unit_rule(dim, degree)
    edges = cell[ConvexHull(cell).simplices] - cell[0]
    volumes = abs(np.linalg.det(edges)) / factorial(dim)
    kept = volumes > 1e-12 * volumes.max()
    mapped = cell[0] + nodes @ edges[kept]
    return mapped.reshape(-1, dim), np.outer(volumes[kept], weights / weights.sum()).ravel()


def by_nnls(cell: Array, degree: int) -> Points:
    """At most M of the nodes of `by_simplices`, by nonnegative least squares, unchecked."""
    nodes, weights = by_simplices(cell, degree)
    dim = cell.shape[1]
    boxed = 2 * (nodes - cell.min(axis=0)) / np.ptp(cell, axis=0) - 1
    legendre = np.polynomial.legendre.legvander(boxed, degree)
    exponents = [a for a in product(range(degree + 1), repeat=dim) if sum(a) <= degree]
    basis = np.linalg.qr(legendre[:, range(dim), exponents].prod(axis=2))[0]
    fewer = nnls(basis.T, weights @ basis, maxiter=30 * len(weights))[0]
    return nodes[fewer > 0], fewer[fewer > 0]


def _error(cell: Array, rule: Points) -> float:
    """The relative error on exp(a . x), against simplices of degree 20."""
    direction = np.cos(np.arange(cell.shape[1]) + 1.0)
    slope = VARIATION * direction / np.ptp(cell @ direction)
    found, truth = (w @ np.exp((x - cell[0]) @ slope) for x, w in (rule, by_simplices(cell, 20)))
    return float(abs(found / truth - 1))


def mesh_cells() -> Rows:
    """Means over the cells; the error is the median."""
    methods: dict[str, Callable[[Array, int], Points]] = {
        "build": by_elimination,
        "nnls": by_nnls,
        "simplices": by_simplices,
    }
    for dim, degree, count in CASES:
        cells = voronoi_cells(dim, count)
        case = {"dim": dim, "degree": degree, "cells": count}
        for name, method in methods.items():
            with threadpool_limits(1):
                method(cells[-1], degree)  # loads the kernels and the catalogue
                runs = [timed(lambda: method(cell, degree)) for cell in cells]  # noqa: B023
            errors = [_error(cell, rule) for cell, (_, rule) in zip(cells, runs, strict=True)]
            yield case | {
                "method": name,
                "nodes": round(np.mean([len(rule[1]) for _, rule in runs]), 2),
                "milliseconds": round(1e3 * np.mean([seconds for seconds, _ in runs]), 2),
                "error": f"{np.median(errors):.1e}",
            }
