"""A group of affine symmetries of a domain, and the subspaces that its elements fix."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from math import lcm

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_GROUP_ORDER
from nodeelim.domains.base import Domain, Permutation
from nodeelim.symmetry.permutations import closure, cycles, write_generators

# Groups that are neither cyclic nor dihedral, by how many elements have each order.
_NAMES = {
    ((1, 1), (2, 3)): "V4",
    ((1, 1), (2, 1), (4, 6)): "Q8",
    ((1, 1), (3, 8)): "C3xC3",
    ((1, 1), (2, 3), (3, 8)): "A4",
    ((1, 1), (2, 5), (4, 10), (5, 4)): "F20",
    ((1, 1), (3, 14), (7, 6)): "F21",
    ((1, 1), (2, 9), (3, 8), (4, 6)): "S4",
    ((1, 1), (2, 15), (3, 20), (5, 24)): "A5",
}


def affine_maps(domain: Domain, elements: Sequence[Permutation]) -> Array:
    """The matrices (k, d + 1, d + 1) that act on (x, 1) as `elements` act on the markers."""
    markers = domain.markers()
    points = np.vstack([markers.T, np.ones(len(markers))])
    images = points[:, np.array(elements)].transpose(1, 0, 2)
    maps = np.rint(images @ np.linalg.pinv(points)) + 0.0  # every symmetry here is integral
    if not np.allclose(maps @ points, images):
        raise InputError(f"the permutations are not symmetries of {domain.name}")
    return maps


def abstract_name(elements: Sequence[Permutation]) -> str:
    """A name such as C3, D5 or A4; G<order> where there is no short one."""
    order = len(elements)
    orders = Counter(lcm(*map(len, cycles(element))) for element in elements)
    if orders[order]:
        return f"C{order}" if order > 1 else "none"
    dihedral = order % 2 == 0 and orders[order // 2] and orders[2] == order // 2 + (order % 4 == 0)
    return _NAMES.get(tuple(sorted(orders.items())), f"D{order // 2}" if dihedral else f"G{order}")


class Group:
    """The group that `generators` span.

    A fixed subspace is given by its projector (d + 1, d + 1): the mean of the maps that fix it.
    """

    def __init__(self, domain: Domain, generators: Sequence[Permutation] = ()) -> None:
        elements = closure(generators, len(domain.markers()), MAX_GROUP_ORDER)
        if elements is None:
            raise InputError(
                f"this symmetry group of {domain.name} has more than {MAX_GROUP_ORDER} elements"
            )
        self.dim = domain.dim
        self.elements = elements
        self.order = len(elements)
        self.maps = affine_maps(domain, elements)
        self.generator_maps = [self.maps[elements.index(element)] for element in generators]
        self.spec = write_generators(generators) if self.order > 1 else "none"
        self._narrowed: dict[tuple[bytes, int], tuple[Array, int]] = {}

    @cached_property
    def name(self) -> str:
        return abstract_name(self.elements)

    @cached_property
    def metric(self) -> Array:
        """An inner product (d, d) that the group preserves."""
        linear = self.maps[:, :-1, :-1]
        return np.einsum("gki,gkj->ij", linear, linear) / self.order

    def images(self, nodes: Array) -> Array:
        """Shape (order, n, d)."""
        return nodes @ self.maps[:, :-1, :-1].transpose(0, 2, 1) + self.maps[:, None, :-1, -1]

    def invariant_counts(self, degree: int) -> Array:
        """The number of invariant polynomials of each degree, from Molien's series."""
        linear = self.maps[:, :-1, :-1]
        power = np.broadcast_to(np.eye(self.dim), linear.shape)
        traces, characters = [], [np.ones(self.order)]
        for k in range(1, degree + 1):
            power = power @ linear
            traces.append(np.trace(power, axis1=1, axis2=2))
            characters.append(np.einsum("kg,kg->g", traces, characters[::-1]) / k)
        return np.rint(np.mean(characters, axis=1)).astype(int)

    def narrow(self, projector: Array, element: int) -> tuple[Array, int]:
        """The part of a fixed subspace that `element` fixes too, and the size of its orbits."""
        key = projector.tobytes(), element
        if key not in self._narrowed:
            identity = np.eye(self.dim + 1)
            conditions = np.vstack([projector - identity, self.maps[element] - identity])
            _, singular, right = np.linalg.svd(conditions)
            span = right[singular < 1e-9].T
            fixing = np.abs(self.maps @ span - span).max(axis=(1, 2)) < 1e-9
            self._narrowed[key] = self.maps[fixing].mean(axis=0), self.order // int(fixing.sum())
        return self._narrowed[key]

    @cached_property
    def subspaces(self) -> list[tuple[Array, int]]:
        """Every fixed subspace with its orbit size, the whole space first. For small groups."""
        found = [(np.eye(self.dim + 1), self.order)]
        seen = {found[0][0].tobytes()}
        for projector, _ in found:
            for element in range(1, self.order):
                narrowed = self.narrow(projector, element)
                if narrowed[0].tobytes() not in seen:
                    seen.add(narrowed[0].tobytes())
                    found.append(narrowed)
        return found
