"""A cubature rule, as a frozen value."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nodeelim.common.arrays import Array, Points, are_doubles_of, finite_array
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, write_atomically
from nodeelim.common.limits import checked_degree
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.base import Domain
from nodeelim.rules import mapping
from nodeelim.rules.cells import reference_cell
from nodeelim.rules.formats import choose_format, render

Integrand = Callable[[Array], ArrayLike]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Rule:
    """Nodes (n, d) and weights (n,), both read-only; the weights sum to the volume.

    `decimals` is None, or for a rule with more digits than a float holds, an (n, d + 1) array of
    `Decimal`: the coordinates, then the weight.
    """

    domain: str
    degree: int
    nodes: Array
    weights: Array
    provenance: Mapping[str, Any]
    decimals: Array | None
    region: Domain  # internal: the geometry that `domain` names

    def __init__(
        self,
        domain: DomainLike,
        degree: int,
        nodes: ArrayLike,
        weights: ArrayLike,
        provenance: Mapping[str, Any] | None = None,
        decimals: Array | None = None,
    ) -> None:
        region = as_domain(domain)
        nodes, weights = finite_array("nodes", nodes, 2), finite_array("weights", weights, 1)
        if nodes.shape != (len(weights), region.dim):
            raise InputError(
                f"{len(weights)} weights on {region.name} need {len(weights)} nodes of "
                f"{region.dim} coordinates, not {len(nodes)} of {nodes.shape[1]}"
            )
        decimals = None if decimals is None else np.array(decimals)
        if decimals is not None and not are_doubles_of(np.column_stack([nodes, weights]), decimals):
            raise InputError("the nodes and weights disagree with the decimals")
        for array in (nodes, weights, decimals):
            if array is not None:
                array.flags.writeable = False
        vars(self).update(
            domain=region.name,
            degree=checked_degree(degree),
            nodes=nodes,
            weights=weights,
            provenance=MappingProxyType(dict(provenance or {})),
            decimals=decimals,
            region=region,
        )

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"<Rule on {self.domain}, degree {self.degree}, {len(self)} nodes>"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Rule)
            and (self.domain, self.degree) == (other.domain, other.degree)
            and np.array_equal(self.table(), other.table())
        )

    def __hash__(self) -> int:
        return hash((self.domain, self.degree, len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = self.nodes, self.weights
        return Rule, (self.region, self.degree, *numbers, dict(self.provenance), self.decimals)

    def table(self) -> Array:
        """Rows (n, d + 1) of coordinates and weight, with every digit that the rule has."""
        if self.decimals is not None:
            return self.decimals
        return np.column_stack([self.nodes, self.weights])

    def integrate(self, f: Integrand) -> Any:
        """The integral of f, which maps points (n, d) to real or complex values (n, ...)."""
        return np.tensordot(self.weights, mapping.evaluate(f, self.nodes), axes=1)[()]

    def on_simplex(self, vertices: ArrayLike) -> Points:
        """Nodes (n, D) and weights (n,) on the simplex with vertices (d + 1, D), for D >= d."""
        corners = finite_array("the vertices", vertices, 2)[None]
        nodes, weights = mapping.onto_simplices(self.region, self.nodes, self.weights, corners)
        return nodes[0], weights[0]

    def on_simplices(self, *vertices: ArrayLike) -> Points:
        """Nodes and weights (n,) on a product of simplices, such as a pair of triangles.

        Each factor, of dimension k, takes its vertices (k + 1, D), for any D >= k. A node holds
        its points on the factors side by side: on two triangles in space, nodes is (n, 6).
        """
        return mapping.onto_product(self.region, self.nodes, self.weights, vertices)

    def on_box(self, lower: ArrayLike, upper: ArrayLike) -> Points:
        """Nodes (n, d) and weights (n,) on the box between the corners lower and upper (d,)."""
        return mapping.onto_box(self.region, self.nodes, self.weights, lower, upper)

    def on_cell(self, cell: str) -> Points:
        """Nodes (n, d) and weights (n,) on a reference cell such as "basix" or "gmsh"."""
        target = reference_cell(self.region, cell)
        return target.from_paper(self.nodes), self.weights * float(target.volume_ratio)

    def integrate_mesh(
        self, f: Integrand, points: ArrayLike, cells: ArrayLike, *, per_cell: bool = False
    ) -> Any:
        """The integral of f over the simplices points[cells]: points (k, D), cells (c, d + 1).

        With `per_cell`, the c integrals instead of their sum.
        """
        parts = mapping.cell_integrals(self.region, self.nodes, self.weights, f, points, cells)
        return parts if per_cell else parts.sum(axis=0)

    def save(self, path: PathLike, format: str | None = None, cell: str | None = None) -> None:
        """Write json, csv, txt, npz, c or fortran: by default, what the extension says."""
        write_atomically(path, content(self, choose_format(path, format, cell), cell))


def content(rule: Rule, format: str, cell: str | None = None) -> str | bytes:
    """What a file of the rule holds."""
    return render(rule.region, rule.degree, rule.table(), rule.provenance, format, cell)


def route(rule: Rule) -> str:
    """The symmetry groups under which a rule was built, in turn."""
    return " then ".join(rule.provenance["symmetry"]["route"])
