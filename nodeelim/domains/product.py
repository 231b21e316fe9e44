"""Simplices, cubes and their products, in the paper's coordinates."""

from collections.abc import Sequence
from itertools import accumulate, combinations, groupby
from itertools import product as choices
from math import factorial, prod

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.domains.base import Domain, Permutation
from nodeelim.domains.gauss import duffy, tensor
from nodeelim.domains.nested import ONE, Nested


class Product(Nested):
    """A product of simplices with the dimensions `factors`. A cube is a product of intervals."""

    def __init__(self, factors: tuple[int, ...]) -> None:
        self.factors = factors
        ceilings: list[int] = []
        for size in factors:
            ceilings += [ONE, *range(len(ceilings), len(ceilings) + size - 1)]
        super().__init__(_name(factors), tuple(ceilings))
        self.generators = _generators(factors)
        # Each factor's vertices are permuted, and so are equal factors.
        equal = map(factors.count, set(factors))
        self.symmetry_count = prod(map(factorial, [*(size + 1 for size in factors), *equal]))

    def parts(self) -> tuple[Domain, ...]:
        if len(self.factors) > 1:
            return Product(self.factors[:-1]), Product(self.factors[-1:])
        return (Product((self.dim - 1,)),) if self.dim > 1 else ()

    def starting_rule(self, degree: int, parts: Sequence[Points]) -> Points:
        if len(parts) == 2:
            return tensor(*parts)
        return duffy(parts[0], degree) if parts else self.product_rule(degree)

    def barycentric(self, nodes: Array) -> Array:
        """Barycentric coordinates (n, d + factors), factor by factor."""
        return nodes @ self.normals.T + self.offsets

    def cartesian(self, barycentric: Array) -> Array:
        """The inverse of `barycentric`; the first coordinate of each factor is not read."""
        blocks = np.split(barycentric, np.cumsum(np.add(self.factors, 1))[:-1], axis=1)
        return np.hstack([np.cumsum(block[:, :0:-1], axis=1)[:, ::-1] for block in blocks])

    def vertices(self) -> Array:
        """The vertices (k, d), the origin first."""
        corners = choices(*(np.eye(size + 1) for size in self.factors))
        return self.cartesian(np.array([np.concatenate(corner) for corner in corners]))

    def markers(self) -> Array:
        """For each barycentric coordinate, its vertex in its factor and the others' centres."""
        centre = np.concatenate([np.full(size + 1, 1 / (size + 1)) for size in self.factors])
        points = np.tile(centre, (len(centre), 1))
        for block in _blocks(self.factors):
            points[np.ix_(block, block)] = np.eye(len(block))
        return self.cartesian(points)


def _name(factors: tuple[int, ...]) -> str:
    names: list[str] = []
    for size, run in groupby(factors):
        count = len(list(run))
        names += [f"C{count}"] if size == 1 else [f"T{size}"] * count
    return "x".join(names)


def _blocks(factors: tuple[int, ...]) -> list[list[int]]:
    ends = accumulate(size + 1 for size in factors)
    return [list(range(end - size - 1, end)) for size, end in zip(factors, ends, strict=True)]


def _generators(factors: tuple[int, ...]) -> tuple[Permutation, ...]:
    blocks = _blocks(factors)
    moves = [(block[:2], block[1::-1]) for block in blocks]
    moves += [(block, block[1:] + block[:1]) for block in blocks if len(block) > 2]
    moves += [(a + b, b + a) for a, b in combinations(blocks, 2) if len(a) == len(b)]
    images = [dict(zip(source, target, strict=True)) for source, target in moves]
    return tuple(tuple(image.get(i, i) for i in range(blocks[-1][-1] + 1)) for image in images)
