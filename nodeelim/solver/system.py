"""The moment equations f(x, w) = Phi(x) w - b of the paper's introduction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nodeelim.basis.base import Basis
from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.basis.stieltjes import rough_basis, stieltjes_basis
from nodeelim.basis.stieltjes_kernels import CompiledBasis
from nodeelim.common.arrays import Array, Points
from nodeelim.domains.base import Domain
from nodeelim.solver.orbits import Orbits
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.invariants import InvariantBasis


@dataclass
class Tally:
    """Counts of a solver's operations. Budgets are in `work`, so load never changes a result."""

    work: float = 0.0  # modelled floating-point operations
    factorizations: int = 0
    solves: int = 0
    failed_solves: int = 0
    dense_flops: float = 0.0  # unused, but part of the checkpoint formats

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(value + getattr(other, name) for name, value in vars(self).items()))


class MomentSystem:
    """The moment equations at unit volume; under a group, those of the invariant polynomials."""

    def __init__(self, domain: Domain, degree: int, group: Group | None = None) -> None:
        """Without a `group`, use the basis of the method paper. With one, even the trivial one, use
        the compiled basis of the method fast."""
        self.domain = domain
        self.degree = degree
        self.dim = domain.dim
        if group is not None:
            self.group = group
        self.basis: Basis
        if group is not None and domain.levels:
            self.basis = InvariantBasis(domain, degree, self.group)
        elif domain.levels:
            self.basis = JacobiBasis(domain.levels, degree)
        elif group is not None:
            self.basis = CompiledBasis(rough_basis(domain, degree))
        else:
            self.basis = stieltjes_basis(domain, degree)
        self.equations = len(self.basis.moments)
        self.tally = Tally()

    @cached_property
    def group(self) -> Group:
        """The trivial group, unless one was given."""
        return Group(self.domain)

    def residual(self, nodes: Array, weights: Array) -> Array:
        """The residual f (M,) of the moment equations."""
        return self.basis.sums(nodes, weights) - self.basis.moments

    def jacobian(self, nodes: Array, weights: Array) -> Array:
        """Df, of shape (M, (d + 1) n): all weights, then all first coordinates, and so on."""
        directions = weights[:, None, None] * np.eye(self.dim)
        return self.basis.jacobian(nodes, np.ones(len(weights)), directions, np.float64)

    def rounding_level(self, nodes: Array, weights: Array) -> float:
        """Estimate the residual that is caused by rounding the nodes to double precision."""
        slopes = self.jacobian(nodes, weights)[:, len(weights) :]
        return float(np.finfo(float).eps * np.linalg.norm(slopes))

    @cached_property
    def lightest_weight(self) -> float:
        """Estimate the smallest weight of a good rule, from the Christoffel function."""
        points = self.domain.sample(np.random.default_rng(0), 1000)
        return float(1 / (self.basis.values(points) ** 2).sum(axis=0).max())

    def surplus(self, orbits: Orbits) -> int:
        """N - M: unknowns beyond the number of equations."""
        return int(orbits.freedoms.sum()) - self.equations

    def expand(self, orbits: Orbits) -> Points:
        """Every node of every orbit, with its own weight."""
        if self.group.order == 1:
            return orbits.nodes, orbits.weights
        nodes = [
            self.group.cosets(projector) @ (*node, 1)
            for node, projector in zip(orbits.nodes, orbits.projectors, strict=True)
        ]
        return np.vstack(nodes), np.repeat(orbits.weights / orbits.sizes, orbits.sizes)

    def gather(self, nodes: Array, weights: Array) -> Orbits:
        """The inverse of `expand`, for a rule that has the group's symmetry."""
        if self.group.order == 1:
            return Orbits.free(nodes, weights)
        from scipy.spatial import KDTree  # slow to import, and most builds never need it

        targets = KDTree(nodes).query(self.group.images(nodes))[1]
        first = np.flatnonzero(targets.min(axis=0) == np.arange(len(nodes)))
        fixing = targets[:, first] == first
        projectors = np.array([self.group.maps[column].mean(axis=0) for column in fixing.T])
        sizes = self.group.order // fixing.sum(axis=0)
        fixed = (projectors[:, :-1, :-1] @ nodes[first, :, None])[:, :, 0] + projectors[:, :-1, -1]
        return Orbits(fixed, weights[first] * sizes, projectors, sizes)
