"""The immutable class `Rule`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Context, localcontext
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nodeelim.common.arrays import Array, Points, are_doubles_of, finite_array
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, write_atomically
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.base import Domain
from nodeelim.rules import mapping
from nodeelim.rules.cells import LOSSLESS, arrange_factors, cell_kind, get_support, reference_cell
from nodeelim.rules.exports import Export
from nodeelim.rules.formats import check_name, choose_format, choose_writer
from nodeelim.rules.spaces import ELEMENT, TOTAL, check_degree, check_space

Integrand = Callable[[Array], ArrayLike]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Rule:
    """A cubature rule: the integral of f over a domain is about ``weights @ f(nodes)``.

    The nodes are in the coordinates of Slobodkins and Tausch's paper. Its simplex is **not** the
    unit simplex: the triangle ``T2`` has the vertices (0, 0), (1, 0) and (1, 1).

    =================  ========================================================
    ``T<d>``           0 <= x_d <= ... <= x_1 <= 1
    ``C<d>``           [0, 1]^d
    ``T2xC1``, ...     products of these, with the coordinates side by side
    ``pyramid``        0 <= x_2, x_3 <= x_1 <= 1
    ``B<d>``           the unit ball
    a shape            the coordinates in which it was given
    =================  ========================================================

    `on_simplex`, `on_simplices`, `on_box` and `on_cell` give the rule in your own coordinates.
    For a rule from `reduce`, these maps also transform the weight function.
    A rule is immutable, and ``len(rule)`` is its number of nodes, n.

    Parameters
    ----------
    domain : str or dict
        A name or a shape, as for `build`. The attribute is always a name.
    degree : int
        The rule is exact for all polynomials of this degree, in the sense of `space`. The
        constructor does not check that; `verify` does.
    nodes : array_like, shape (n, d)
        The points.
    weights : array_like, shape (n,)
        They sum to the domain's volume.
    provenance : mapping, optional
        How the rule was made: the method, its seed and its options.
    decimals : array of Decimal, shape (n, d + 1), optional
        The coordinates and then the weight, where they have more digits than a float holds.
    space : {"total", "element"}
        "total" means the total degree. "element" means the degree on each factor of a product, or
        in each collapsed coordinate of the pyramid, and implies the same total degree. On a
        simplex the two coincide, and the attribute is "total".

    Examples
    --------
    >>> rule = nodeelim.Rule("T2", 1, [[2 / 3, 1 / 3]], [1 / 2])
    >>> rule
    <Rule on T2, degree 1, 1 nodes>
    >>> rule.on_cell("unit")[0].round(3)
    array([[0.333, 0.333]])
    """

    domain: str
    degree: int
    nodes: Array
    weights: Array
    provenance: Mapping[str, Any]
    decimals: Array | None
    space: str
    region: Domain  # internal: the geometry that `domain` names

    def __init__(
        self,
        domain: DomainLike,
        degree: int,
        nodes: ArrayLike,
        weights: ArrayLike,
        provenance: Mapping[str, Any] | None = None,
        decimals: Array | None = None,
        *,
        space: str = TOTAL,
    ) -> None:
        region = as_domain(domain)
        nodes = finite_array("nodes", nodes, 2)
        weights = finite_array("weights", weights, 1)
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
            degree=check_degree(region, degree),
            nodes=nodes,
            weights=weights,
            provenance=MappingProxyType(dict(provenance or {})),
            decimals=decimals,
            space=check_space(region, space),
            region=region,
        )

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        space = "element space, " if self.space == ELEMENT else ""
        return f"<Rule on {self.domain}, degree {self.degree}, {space}{len(self)} nodes>"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Rule)
            and (self.domain, self.degree, self.space) == (other.domain, other.degree, other.space)
            and np.array_equal(self.table(), other.table())
        )

    def __hash__(self) -> int:
        return hash((self.domain, self.degree, len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = self.nodes, self.weights
        make = partial(Rule, space=self.space)
        return make, (self.region, self.degree, *numbers, dict(self.provenance), self.decimals)

    @property
    def _support(self) -> Domain:
        return get_support(self.region)

    def table(self) -> Array:
        """The nodes and weights side by side, with every digit that the rule has.

        Returns
        -------
        ndarray, shape (n, d + 1)
            The coordinates, then the weight. They are `decimals` if the rule has those.

        Examples
        --------
        >>> nodeelim.get("square", 1).table()
        array([[0.5, 0.5, 1. ]])
        """
        if self.decimals is not None:
            return self.decimals
        return np.column_stack([self.nodes, self.weights])

    def integrate(self, f: Integrand) -> Any:
        """Integrate a function over the rule's own domain.

        Parameters
        ----------
        f : callable
            Takes points (n, d), and returns real or complex values (n, ...).

        Returns
        -------
        scalar or ndarray
            The weighted sum of the values.

        Examples
        --------
        >>> print(nodeelim.get("T2", 3).integrate(lambda x: x[:, 0] ** 2).round(12))
        0.25
        """
        return np.tensordot(self.weights, mapping.evaluate(f, self.nodes), axes=1)[()]

    def on_simplex(self, vertices: ArrayLike) -> Points:
        """Map a rule on a simplex to your own simplex.

        Parameters
        ----------
        vertices : array_like, shape (d + 1, D)
            D may exceed d, as for a triangle in space. The vertices are the images of 0, e_1,
            e_1 + e_2 and so on, in this order.

        Returns
        -------
        nodes : ndarray, shape (n, D)
            The points, in the new coordinates.
        weights : ndarray, shape (n,)
            They sum to the new volume.

        Examples
        --------
        >>> nodeelim.get("T2", 1).on_simplex([[0, 0, 1], [3, 0, 1], [0, 6, 1]])
        (array([[1., 2., 1.]]), array([9.]))
        """
        corners = finite_array("the vertices", vertices, 2)[None]
        nodes, weights = mapping.onto_simplices(self._support, self.nodes, self.weights, corners)
        return nodes[0], weights[0]

    def on_simplices(self, *vertices: ArrayLike) -> Points:
        """Map a rule on a product to a product of your own simplices, such as two triangles.

        Parameters
        ----------
        *vertices : array_like, shape (k + 1, D)
            One array for each factor, of dimension k. D may exceed k.

        Returns
        -------
        nodes : ndarray
            Each row has its points on the factors side by side: (n, 6) for two triangles in space.
        weights : ndarray, shape (n,)
            They sum to the product of the volumes.

        Examples
        --------
        >>> nodeelim.get("prism", 1).on_simplices([[0, 0], [3, 0], [0, 6]], [[4], [6]])
        (array([[1., 2., 5.]]), array([18.]))
        """
        return mapping.onto_product(self._support, self.nodes, self.weights, vertices)

    def on_box(self, lower: ArrayLike, upper: ArrayLike) -> Points:
        """Map a rule on a cube to an axis-aligned box.

        Parameters
        ----------
        lower, upper : array_like, shape (d,)
            Two opposite corners.

        Returns
        -------
        nodes : ndarray, shape (n, d)
            The points, in the new coordinates.
        weights : ndarray, shape (n,)
            They sum to the new volume.

        Examples
        --------
        >>> nodeelim.get("square", 1).on_box([0, 1], [2, 5])
        (array([[1., 3.]]), array([8.]))
        """
        return mapping.onto_box(self._support, self.nodes, self.weights, lower, upper)

    def on_cell(self, cell: str) -> Points:
        """Map the rule to the reference cell of a finite element code.

        The map keeps the rule's `space`. The mass matrix of a quadrilateral, hexahedral, prismatic
        or pyramidal element needs the space "element", which is the default of `get` for them.

        Parameters
        ----------
        cell : str
            Such as "unit", "basix", "deal.ii", "gmsh" or "biunit". The manual lists them all.

        Returns
        -------
        nodes : ndarray, shape (n, d)
            The points, in the new coordinates.
        weights : ndarray, shape (n,)
            They sum to the new volume.

        Examples
        --------
        >>> nodes, weights = nodeelim.get("square", 1).on_cell("gmsh")  # which is [-1, 1]^2
        >>> weights
        array([4.])
        """
        domain, nodes = arrange_factors(self.region, self.nodes, cell)
        target = reference_cell(domain, cell)
        return target.from_paper(nodes), self.weights * float(target.volume_ratio)

    def integrate_mesh(
        self, f: Integrand, points: ArrayLike, cells: ArrayLike, *, per_cell: bool = False
    ) -> Any:
        """Integrate a function over a mesh of simplices.

        Parameters
        ----------
        f : callable
            Takes points (m, D), and returns real or complex values (m, ...).
        points : array_like, shape (k, D)
            The mesh's vertices.
        cells : array_like of int, shape (c, d + 1)
            For each simplex, the rows of `points` that are its vertices.
        per_cell : bool
            Return the c integrals instead of their sum.

        Returns
        -------
        scalar or ndarray
            The integral, or one for each cell.

        Examples
        --------
        >>> points, cells = [[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2], [0, 2, 3]]
        >>> rule = nodeelim.get("T2", 2)
        >>> rule.integrate_mesh(lambda x: 6 * x[:, 0], points, cells, per_cell=True)
        array([2., 1.])
        """
        parts = mapping.cell_integrals(self._support, self.nodes, self.weights, f, points, cells)
        return parts if per_cell else parts.sum(axis=0)

    def save(
        self,
        path: PathLike,
        format: str | None = None,
        cell: str | None = None,
        *,
        name: str | None = None,
    ) -> None:
        """Write the rule to a file.

        Parameters
        ----------
        path : str or Path
            An existing file is replaced atomically.
        format : {"json", "csv", "txt", "npz", "c", "fortran", "python"}, optional
            By default, the format is chosen from the extension.
        cell : str, optional
            Write the nodes on this reference cell, as `on_cell` gives them. Not for JSON.
        name : str, optional
            For C and Fortran, the name to use in place of one such as ``nodeelim_t3_p5``.

        Examples
        --------
        >>> nodeelim.get("T3", 5).save("rule.f90", cell="basix")
        """
        format = choose_format(path, format, cell)
        check_name(name, format)
        write_atomically(path, serialize(self, format, cell, name))


def serialize(
    rule: Rule, format: str, cell: str | None = None, name: str | None = None
) -> str | bytes:
    """The contents of a file that holds the rule in the given format."""
    return choose_writer(format, cell)(make_export(rule, cell, name))


def make_export(rule: Rule, cell: str | None = None, name: str | None = None) -> Export:
    """Map a rule onto a cell, with every digit that it has."""
    cell = cell or "paper"
    kind = cell_kind(cell)
    table = rule.table()
    domain, nodes = arrange_factors(rule.region, table[:, :-1], cell)
    if kind != "paper":
        target = reference_cell(domain, cell)
        with localcontext(LOSSLESS):
            ratio = np.array(target.volume_ratio).astype(table.dtype)
            table = np.column_stack([target.from_paper(nodes), table[:, -1] * ratio])
    if table.dtype == object and kind == "equilateral":
        digits = rule.provenance.get("written_digits", MAX_DIGITS)
        table = np.asarray(np.frompyfunc(Context(prec=digits).plus, 1, 1)(table))
    shape = rule.region.shape
    label = domain.name if shape is None else rule.domain
    return Export(label, rule.degree, rule.space, kind, table, rule.provenance, shape, name)


def route(rule: Rule) -> str:
    """Describe the symmetry groups under which a rule was built, as in "C3 then none"."""
    return " then ".join(rule.provenance["symmetry"]["route"])
