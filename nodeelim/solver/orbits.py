"""The solvers' unknowns: one node and one weight per orbit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nodeelim.common.arrays import Array


@dataclass(frozen=True, eq=False)
class Orbits:
    """A rule, represented by one node of each orbit. Without symmetry an orbit is a single node."""

    nodes: Array  # (n, d)
    weights: Array  # (n,), the total weight of each orbit, at unit volume
    projectors: Array  # (n, d + 1, d + 1), onto the fixed subspace in which each node lies
    sizes: Array  # (n,), nodes in each orbit

    @classmethod
    def free(cls, nodes: Array, weights: Array, size: int = 1) -> "Orbits":
        """Orbits in general position."""
        count, dim = nodes.shape
        projectors = np.tile(np.eye(dim + 1), (count, 1, 1))
        return cls(np.array(nodes, order="C"), np.array(weights), projectors, np.full(count, size))

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def node_count(self) -> int:
        return int(self.sizes.sum())

    @cached_property
    def freedoms(self) -> Array:
        """The number (n,) of unknowns of each orbit: its weight and its coordinates."""
        return np.rint(np.trace(self.projectors, axis1=1, axis2=2)).astype(int)

    @property
    def arrays(self) -> tuple[Array, Array, Array, Array]:
        return self.nodes, self.weights, self.projectors, self.sizes

    def moved(self, nodes: Array, weights: Array) -> "Orbits":
        return Orbits(nodes, weights, self.projectors, self.sizes)

    def without(self, indices: int | list[int]) -> "Orbits":
        keep = np.ones(len(self), dtype=bool)
        keep[indices] = False
        return Orbits(*(array[keep] for array in self.arrays))

    def joined(self, other: "Orbits") -> "Orbits":
        pairs = zip(self.arrays, other.arrays, strict=True)
        return Orbits(*(np.concatenate(pair) for pair in pairs))

    def collapsed(self, index: int, projector: Array, size: int) -> "Orbits":
        """The rule with orbit `index` moved onto the smaller subspace of `projector`."""
        nodes = self.nodes.copy()
        projectors = self.projectors.copy()
        sizes = self.sizes.copy()
        nodes[index] = projector[:-1, :-1] @ nodes[index] + projector[:-1, -1]
        projectors[index] = projector
        sizes[index] = size
        return Orbits(nodes, self.weights, projectors, sizes)
