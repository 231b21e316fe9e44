"""A group of affine symmetries of a domain, and the subspaces that its elements fix."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from math import comb

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_GROUP_ORDER
from nodeelim.domains.base import Domain, Permutation
from nodeelim.symmetry.permutations import closure, order_of, write_generators

MOST_NARROWINGS = 200
FEW_ELEMENTS = 60  # up to this order, a node is compared with all of its images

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


@lru_cache(maxsize=16)
def marker_frame(domain: Domain) -> tuple[Array, Array]:
    """The markers as columns (x, 1), and the pseudo-inverse of that matrix."""
    markers = domain.markers()
    points = np.vstack([markers.T, np.ones(len(markers))])
    return points, np.linalg.pinv(points)


def affine_maps(domain: Domain, elements: Sequence[Permutation]) -> Array:
    """The matrices (k, d + 1, d + 1) that act on (x, 1) as `elements` act on the markers."""
    points, inverse = marker_frame(domain)
    images = points[:, np.array(elements)].transpose(1, 0, 2)
    maps = np.rint(images @ inverse) + 0.0  # every symmetry here is integral
    if not abs(maps @ points - images).max() < 1e-8:
        raise InputError(f"the permutations are not symmetries of {domain.name}")
    return maps


def _apply_maps(maps: Array, nodes: Array) -> Array:
    return nodes @ maps[:, :-1, :-1].transpose(0, 2, 1) + maps[:, None, :-1, -1]


def abstract_name(elements: Sequence[Permutation]) -> str:
    """A name such as C3, D5 or A4; G<order> where there is no short one."""
    order = len(elements)
    orders = Counter(map(order_of, elements))
    if orders[order]:
        return f"C{order}" if order > 1 else "none"
    dihedral = order % 2 == 0 and orders[order // 2] and orders[2] == order // 2 + (order % 4 == 0)
    return _NAMES.get(tuple(sorted(orders.items())), f"D{order // 2}" if dihedral else f"G{order}")


class Group:
    """The group that `generators` span.

    A fixed subspace is given by its projector (d + 1, d + 1): the mean of the maps that fix it.
    """

    def __init__(self, domain: Domain, generators: Sequence[Permutation] = ()) -> None:
        elements = closure(generators, len(marker_frame(domain)[1]), MAX_GROUP_ORDER)
        if elements is None:
            raise InputError(
                f"this symmetry group of {domain.name} has more than {MAX_GROUP_ORDER} elements"
            )
        self.dim = domain.dim
        self.generators = tuple(generators)
        self.elements = elements
        self.order = len(elements)
        self.maps = affine_maps(domain, elements)
        self.generator_maps = [self.maps[elements.index(element)] for element in generators]
        self.spec = write_generators(generators) if self.order > 1 else "none"
        self._narrowed: dict[tuple[bytes, int], tuple[Array, int]] = {}
        self._cosets: dict[bytes, Array] = {}
        self._counts: dict[int, Array] = {}

    @cached_property
    def name(self) -> str:
        return abstract_name(self.elements)

    @cached_property
    def metric(self) -> Array:
        """An inner product (d, d) that the group preserves."""
        linear = self.maps[:, :-1, :-1]
        return np.einsum("gki,gkj->ij", linear, linear) / self.order

    def images(self, nodes: Array) -> Array:
        """The image (order, n, d) of each node under each element."""
        return _apply_maps(self.maps, nodes)

    def find_nearest_images(self, nodes: Array) -> tuple[Array, Array]:
        """For each node, the element that moves it least without fixing it, and the square of
        that distance. The distance is infinite where every element fixes the node."""
        maps = self.maps[self.neighbours]
        offsets = _apply_maps(maps, nodes) - nodes
        distances = np.einsum("gnd,gnd->gn", offsets @ self.metric, offsets)
        distances[distances < 1e-20] = np.inf
        return self.neighbours[distances.argmin(axis=0)], distances.min(axis=0)

    @cached_property
    def neighbours(self) -> Array:
        """The numbers of the elements among which a node's nearest image must be sought.

        If reflections generate the group, they suffice. That matters only in a large group.
        """
        if self.order > FEW_ELEMENTS:
            ranks = np.linalg.matrix_rank(self.maps - np.eye(self.dim + 1))
            reflections = np.flatnonzero(ranks == 1)
            mirrors = [self.elements[k] for k in reflections]
            if len(closure(mirrors, len(self.elements[0]), self.order) or ()) == self.order:
                return reflections
        return np.arange(self.order)

    def cosets(self, projector: Array) -> Array:
        """The maps (size, d, d + 1) from a point of a fixed subspace to the nodes of its orbit."""
        if (key := projector.tobytes()) not in self._cosets:
            maps = self.maps @ projector
            first = np.unique(self._exact(maps), axis=0, return_index=True)[1]
            self._cosets[key] = maps[np.sort(first), :-1]
        return self._cosets[key]

    def invariant_counts(self, degree: int) -> Array:
        """The number of invariant polynomials of each degree, from Molien's series."""
        if self.order == 1:
            return np.array([comb(k + self.dim - 1, k) for k in range(degree + 1)])
        if degree not in self._counts:
            linear = power = self.maps[:, :-1, :-1]
            traces, characters = np.ones((2, degree + 1, self.order))
            for k in range(1, degree + 1):
                traces[k] = power.trace(axis1=1, axis2=2)
                power = power @ linear
                characters[k] = (traces[k:0:-1] * characters[:k]).sum(axis=0) / k
            self._counts[degree] = np.rint(characters.mean(axis=1)).astype(int)
        return self._counts[degree]

    def narrow(self, projector: Array, element: int) -> tuple[Array, int]:
        """The part of a fixed subspace that `element` fixes too, and the size of its orbits."""
        key = projector.tobytes(), element
        if key not in self._narrowed:
            self._narrowed[key] = self._subspace(self._fixing(projector, self.maps[[element]])[0])
        return self._narrowed[key]

    def _fixing(self, projector: Array, maps: Array) -> Array:
        """For each map, a mask (order,) of the elements that fix what it and `projector` fix."""
        moves = np.concatenate([np.broadcast_to(projector, maps.shape), maps], axis=1)
        moves = moves - np.tile(np.eye(self.dim + 1), (2, 1))
        values, vectors = np.linalg.eigh(moves.mT @ moves)
        generic = (
            (vectors * (values < 1e-9)[:, None])
            @ vectors.mT
            @ np.cos(np.arange(1, self.dim + 2) ** 2)
        )
        # For the sake of large groups: each point once, and one axis at a time.
        _, first, which = np.unique(generic.round(8), True, True, axis=0)
        generic = generic[first]
        fixing = np.ones((len(first), self.order), bool)
        for axis in range(self.dim):
            fixing &= abs(generic @ self.maps[:, axis].T - generic[:, [axis]]) < 1e-10
        return fixing[which.ravel()]

    def _subspace(self, fixing: Array) -> tuple[Array, int]:
        return self.maps[fixing].mean(axis=0), self.order // int(fixing.sum())

    @cached_property
    def orbit_kinds(self) -> list[tuple[Array, int]]:
        """One fixed subspace for each kind of orbit, the whole space first.

        In a large group, only the elements that fix the most are followed.
        """
        found = [(np.eye(self.dim + 1), self.order)]
        traces = self.maps.trace(axis1=1, axis2=2)
        seen = set[bytes]()
        some = self.maps[np.argsort(-traces, kind="stable")[1:MOST_NARROWINGS]]
        for projector, size in found:
            masks = {m.tobytes(): m for m in (self._fixing(projector, some) if size > 1 else [])}
            for key in sorted(masks):
                narrower = self._subspace(masks[key])
                if self._exact(narrower[0]).tobytes() not in seen and narrower[1] < self.order:
                    images = self._exact(self.maps @ narrower[0] @ self._inverse_maps)
                    seen.update(image.tobytes() for image in images)
                    found.append(narrower)
        return found

    def _exact(self, means: Array) -> Array:
        """Means of the group's maps as whole numbers, which can be compared."""
        return np.rint(means * self.order).astype(int)

    @cached_property
    def _inverse_maps(self) -> Array:
        return np.rint(np.linalg.inv(self.maps))

    @cached_property
    def subspaces(self) -> list[tuple[Array, int]]:
        """Every fixed subspace with its orbit size, the whole space first. For small groups."""
        found = [(np.eye(self.dim + 1), self.order)]
        seen = {(np.arange(self.order) == 0).tobytes()}
        for projector, _ in found:
            for fixing in self._fixing(projector, self.maps):
                if fixing.tobytes() not in seen:
                    seen.add(fixing.tobytes())
                    found.append(self._subspace(fixing))
        return found
