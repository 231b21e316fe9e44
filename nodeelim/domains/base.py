"""What the solvers and the checker need to know about a domain."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np

from nodeelim.common.arrays import Array, Points

if TYPE_CHECKING:
    from nodeelim.domains.frame import Frame

Permutation = tuple[int, ...]

MARGIN = 1e-7  # least distance from a node of a valid rule to a face


@dataclass(frozen=True)
class Level:
    """One factor t^n P_n^(a,b)(x/t) of an orthogonal polynomial.

    With s the summed degree of the `inner` levels, (a, b) is (2s + len(inner), 0), or
    a = b = s + len(inner)/2 on a `spherical` level.
    """

    x: tuple[int, ...]  # affine form: d coefficients, then the constant
    t: tuple[int, ...]
    inner: tuple[int, ...]
    spherical: bool = False
    squares: tuple[int, ...] = ()  # coordinates whose squares are taken from t^2


class Domain(ABC):
    """A region with a measure. Its methods use working coordinates, which `frame` defines."""

    name: str
    dim: int
    volume: float
    #: What a rule file must carry when the name alone does not give the domain.
    shape: dict[str, Any] | None = None
    #: Working coordinates of a user's shape. None where they are the rule's own.
    frame: Frame | None = None
    #: A closed-form orthogonal basis, inner levels first. Empty where there is none.
    levels: tuple[Level, ...] = ()
    #: Each slack has the Hessian -curvature * I.
    curvature: float = 0.0
    #: The approximate diameter of the measure's mass, at most 1.
    extent: float = 1.0
    #: Generators of the symmetry group, as permutations of `markers()`.
    generators: tuple[Permutation, ...] = ()
    #: How many integer matrices pass `is_kept_by`.
    symmetry_count: int = 1

    @abstractmethod
    def faces(self, nodes: Array) -> tuple[Array, Array]:
        """Slacks (n, faces) of the constraints, positive inside, and gradients (n, faces, d)."""

    @abstractmethod
    def distance(self, nodes: Array) -> Array:
        """Distance (n,) to the nearest face, negative outside."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Random interior points (count, d), denser near the faces as good nodes are."""

    @abstractmethod
    def product_rule(self, degree: int) -> Points:
        """A positive rule of this degree that needs no elimination. Its weights sum to 1."""

    def product_size(self, degree: int) -> int:
        """The number of nodes of `product_rule`, without forming it."""
        return int((degree // 2 + 1) ** self.dim)

    def parts(self) -> tuple[Domain, ...]:
        """The lower-dimensional domains whose rules make the starting rule (Section 4)."""
        return ()

    def starting_rule(self, degree: int, parts: Sequence[Points]) -> Points:
        """The rule from which elimination starts, given rules on `parts()`."""
        return self.product_rule(degree)

    def markers(self) -> Array:
        """Points (k, d) that span the space and that every symmetry permutes."""
        return np.vstack([np.eye(self.dim), np.zeros(self.dim)])

    def is_kept_by(self, matrix: Array) -> bool:
        """Whether an integer matrix, acting on (x, 1), maps the domain onto itself. Exact."""
        return bool((matrix == np.eye(self.dim + 1)).all())

    def bulk_metric(self) -> Array:
        """The part (d, d) of the method fast's step metric that does not depend on the faces."""
        return np.zeros((self.dim, self.dim))

    def exact_volume(self) -> Any:
        """The volume as a Fraction, or as a flint number at the working precision."""
        return Fraction(self.volume)

    @property
    def working_volume(self) -> float:
        """The region's volume in working coordinates."""
        return self.volume

    def equations(self, degree: int) -> int:
        """M, the dimension of the polynomials up to `degree`."""
        return comb(degree + self.dim, self.dim)

    def n_opt(self, degree: int) -> int:
        """The fewest nodes that give as many unknowns as equations."""
        return -(-self.equations(degree) // (self.dim + 1))

    def __repr__(self) -> str:
        return f"<domain {self.name}>"


class Convex(Domain):
    """The polytope of the points with `normals @ x + offsets >= 0`."""

    normals: Array
    offsets: Array

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        slack = nodes @ self.normals.T + self.offsets
        return slack, np.repeat(self.normals[None], len(nodes), axis=0)

    def distance(self, nodes: Array) -> Array:
        slack = nodes @ self.normals.T + self.offsets
        return (slack / np.linalg.norm(self.normals, axis=1)).min(axis=1)


def lifted_parts(domain: Domain) -> list[str]:
    """The names of the domains whose rules must be built for the starting rule: not intervals."""
    return sorted({part.name for part in domain.parts() if part.dim > 1})
