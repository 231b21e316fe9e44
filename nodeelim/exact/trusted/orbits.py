"""Exactly symmetric rules, and the number of equations that they must solve, in integers."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_GROUP_ORDER
from nodeelim.domains.base import Domain
from nodeelim.exact.trusted import require


def exact_group(domain: Domain, generators: Sequence[Array]) -> Array:
    """The integer matrices (order, d + 1, d + 1), acting on (x, 1), that `generators` span.

    Each maps the domain onto itself, so it keeps every integral.
    """
    identity = np.eye(domain.dim + 1, dtype=np.int64)
    maps = [_symmetry(domain, generator) for generator in generators]
    elements = [identity]
    seen = {identity.tobytes()}
    for element in elements:
        for product in (matrix @ element for matrix in maps):
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                elements.append(product)
        require(len(elements) <= MAX_GROUP_ORDER, f"the group's order exceeds {MAX_GROUP_ORDER}")
    return np.array(elements)


def _symmetry(domain: Domain, generator: Array) -> Array:
    given = np.array(generator)
    size = domain.dim + 1
    refusal = f"a generator is not a symmetry of {domain.name}"
    require(given.shape == (size, size) and given.dtype.kind in "if", refusal)
    require(((given > -(2**20)) & (given < 2**20)).all(), refusal)  # false for NaN too
    matrix = given.astype(np.int64)
    affine = (matrix == given).all() and (matrix[-1] == np.eye(size)[-1]).all()
    require(affine and domain.is_kept_by(matrix), refusal)
    return matrix


def invariant_dimensions(group: Array, degree: int) -> list[int]:
    """For k = 0 to `degree`, the dimension of the invariant polynomials up to degree k.

    It is the mean trace of the group on those polynomials (Molien), and each trace follows from
    the traces of the matrix's powers by Newton's identities.
    """
    power = group
    traces = [[0] * len(group)]
    for _ in range(degree):
        traces.append(np.trace(power, axis1=1, axis2=2).tolist())
        power = power @ group
    totals = [0] * (degree + 1)
    for sums, copies in Counter(zip(*traces, strict=True)).items():
        characters = [1]
        for k in range(1, degree + 1):
            characters.append(sum(sums[j] * characters[k - j] for j in range(1, k + 1)) // k)
        totals = [total + copies * trace for total, trace in zip(totals, characters, strict=True)]
    return [total // len(group) for total in totals]


class SymmetricRules:
    """A family of rules, with a row of parameters (v, w) for each orbit.

    An orbit's nodes are g S (v, 1) for all g in the group, where S is the mean of some elements:
    those that fix its first node, if the guess is good. Equal matrices g S give one node, of
    weight w. The group permutes the distinct ones, whatever S is, so every rule is symmetric.
    """

    def __init__(self, group: Array, fixing: Array) -> None:
        """`fixing` has, for each orbit, a mask of the elements that go into S."""
        orbits = [np.unique(group @ group[mask].sum(axis=0), axis=0) for mask in fixing]
        self.group = group
        #: The orbit (n,) of each node, in rising order.
        self.owners = np.repeat(np.arange(len(orbits)), list(map(len, orbits)))
        #: Node k is numerators[k] @ (v, 1) / denominators[k].
        self.numerators = np.concatenate(orbits)[:, :-1]
        self.denominators = np.concatenate(orbits)[:, -1, -1]

    def table(self, parameters: Array) -> Array:
        """Rows (n, d + 1) of coordinates and weight, in the arithmetic of `parameters`."""
        by_node = parameters[self.owners]
        matrices = self.numerators.astype(parameters.dtype)
        nodes = (matrices[:, :, :-1] * by_node[:, None, :-1]).sum(axis=2) + matrices[:, :, -1]
        return np.column_stack(
            [nodes / self.denominators[:, None].astype(by_node.dtype), by_node[:, -1]]
        )

    def stretch(self) -> int:
        """No coordinate or weight changes more than this many times as much as a parameter."""
        sums = abs(self.numerators[:, :, :-1]).sum(axis=2).max(axis=1)
        return max(1, int((-(-sums // self.denominators)).max()))
