"""How the errors of two kinds of rule compare."""

from collections.abc import Iterable, Sequence

import numpy as np

from nodeelim.common.records import Row

ROUNDING = 1e-13  # smaller errors say nothing about a rule
FEWEST_DEGREES = 3

Curve = dict[int, tuple[float, float]]  # by degree
NODES, ERROR = 0, 1


def _curve(rows: Sequence[Row], domain: str, kind: str) -> Curve:
    own = (row for row in rows if (row["domain"], row["rule"]) == (domain, kind))
    points = {int(row["degree"]): (int(row["nodes"]), float(row["relative"])) for row in own}
    return {degree: point for degree, point in sorted(points.items()) if point[1] > ROUNDING}


def at_equal_degree(rows: Sequence[Row], domain: str, kind: str, rival: str) -> dict[int, float]:
    """By degree, the error of `kind` over that of `rival`."""
    ours, theirs = _curve(rows, domain, kind), _curve(rows, domain, rival)
    return {degree: ours[degree][1] / theirs[degree][1] for degree in ours if degree in theirs}


def at_equal_nodes(rows: Sequence[Row], domain: str, kind: str, rival: str) -> dict[int, float]:
    """By degree, the error of `rival`, interpolated to the nodes of `kind`, over that of `kind`."""
    return _along(NODES, _curve(rows, domain, kind), _curve(rows, domain, rival))


def at_equal_error(rows: Sequence[Row], domain: str, kind: str, rival: str) -> dict[int, float]:
    """By degree, the nodes that `rival` needs for the error of `kind`, over those of `kind`."""
    return _along(ERROR, _curve(rows, domain, kind), _curve(rows, domain, rival))


def _along(axis: int, ours: Curve, theirs: Curve) -> dict[int, float]:
    """Their other coordinate over ours, where `axis` is equal. Interpolated in logarithms."""
    logs = np.log(sorted((p[axis], p[1 - axis]) for p in theirs.values())).reshape(-1, 2)
    return {
        degree: float(np.exp(np.interp(np.log(point[axis]), *logs.T))) / point[1 - axis]
        for degree, point in ours.items()
        if len(logs) and logs[0, 0] <= np.log(point[axis]) <= logs[-1, 0]
    }


def mean(ratios: Iterable[float]) -> float | None:
    """The geometric mean, or None from too few degrees."""
    values = list(ratios)
    return float(np.exp(np.log(values).mean())) if len(values) >= FEWEST_DEGREES else None
