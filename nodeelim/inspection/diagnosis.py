"""Plain words for the faults that turn up in published tables."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.exact.moments import local_nodes
from nodeelim.inspection.accuracy import Accuracy, measure
from nodeelim.inspection.reading.source import Source

SUSPECTS = 2  # nodes at which a repair of the weight is tried


class Finding(NamedTuple):
    """`kind` is a stable name for programs, `text` is for people."""

    kind: str
    text: str


def _listed(source: Source, where: Array) -> str:
    rows = np.flatnonzero(where)
    return ", ".join(source.place(row) for row in rows[:5]) + (", ..." if len(rows) > 5 else "")


def sign_and_place(
    source: Source, weights: Array, distances: Array, on_face: float
) -> list[Finding]:
    """Weights that are not positive, and nodes that are not inside."""
    faults = [
        ("negative-weight", weights < 0, f"negative weight, down to {weights.min():.3g}"),
        ("zero-weight", weights == 0, "a weight of zero"),
        ("outside", distances < -on_face, f"outside the cell, by up to {-distances.min():.3g}"),
        ("on-face", abs(distances) <= on_face, "on a face of the cell, not inside"),
    ]
    return [
        Finding(
            kind,
            f"{where.sum()} of {len(where)} nodes: {text} ({_listed(source, where)})",
        )
        for kind, where, text in faults
        if where.any()
    ]


def mistyped_weight(source: Source, total: float, found: Accuracy) -> Finding | None:
    """One wrong weight adds a point mass, which the first moments locate."""
    if len(source.table) < 3:
        return None
    domain, table = source.domain, source.scaled(total).astype(float)
    nodes, weights = local_nodes(domain, source.table), table[:, -1]
    known_nodes, known_weights = domain.product_rule(1)
    excess = weights.sum() - domain.volume
    moment = weights @ nodes - domain.volume * (known_weights @ known_nodes)
    for row in np.argsort(abs(excess * nodes - moment).max(axis=1))[:SUSPECTS]:
        repaired = source.scaled(total).copy()
        repaired[row, -1] = type(repaired[row, -1])(weights[row] - excess)
        degree = measure(domain, repaired, source.rounding, source.label).degree
        if degree > max(found.degree, 1) and degree >= found.rough_degree:
            given = float(source.table[row, -1])
            right = given - excess * total / domain.volume
            shown = min(source.rounding.digits, 15)
            return Finding(
                "mistyped-weight",
                f"one weight looks mistyped: {source.place(row)} has {given:.{shown}g}; with "
                f"about {right:.{shown}g} in its place the rule has degree {degree}",
            )
    return None


def wrong_scale(source: Source, expected: float, description: str) -> Finding | None:
    """Weights that are right but for a common factor."""
    domain = source.domain
    total = float(source.table[:, -1].astype(float).sum())
    if not total or abs(total / expected - 1) < 1e-3:
        return None
    degree = measure(domain, source.scaled(total), source.rounding, source.label).degree
    if degree < 1:
        return None
    conventions = {
        "weights that sum to 1": 1.0,
        "the volume of the paper's or the unit cell": domain.volume,
        "the volume of the bi-unit cell": 2**domain.dim * domain.volume,
        "the volume of the bi-unit cube": 2.0**domain.dim,
    }
    fits = [name for name, value in conventions.items() if abs(total / value - 1) < 1e-3]
    return Finding(
        "wrong-scale",
        f"the weights are off by a factor of {total / expected:.6g}: they sum to {total:.6g}, not "
        f"to {description} ({expected:.6g}). That fits "
        f"{f'the normalization to {fits[0]}' if fits else 'no usual normalization'}. "
        f"Rescaled, the rule has degree {degree}",
    )
