"""Which symmetries of its domain a rule has."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_GROUP_ORDER
from nodeelim.domains.base import Domain, Permutation
from nodeelim.symmetry.group import Group, abstract_name, affine_maps
from nodeelim.symmetry.permutations import closure

ROUNDING = 1e-11  # the tolerance for the symmetries of a rule in double precision


class Symmetry(NamedTuple):
    """One map that takes node k to node `targets[k]`."""

    element: Permutation
    matrix: Array
    targets: Array


@lru_cache(maxsize=8)
def whole_group(domain: Domain) -> tuple[list[Permutation], Array] | None:
    """Every symmetry with its matrix; None where they are unknown or too many."""
    elements = closure(domain.generators, len(domain.markers()), MAX_GROUP_ORDER)
    if elements is None or not domain.generators:
        return None
    return elements, affine_maps(domain, elements)


def symmetries(
    domain: Domain, nodes: Array, weights: Array, tolerance: float
) -> Iterator[Symmetry]:
    """The maps that leave the rule unchanged, to within `tolerance`."""
    group = whole_group(domain)
    if group is None:
        return
    elements, maps = group
    tree = KDTree(nodes)
    possible = np.arange(len(maps))
    for node in nodes[:: len(nodes) // 4 + 1]:
        possible = possible[tree.query(maps[possible, :-1] @ (*node, 1))[0] <= tolerance]
    for k in possible:
        misfit, targets = _mapped(tree, weights, maps[k])
        if misfit <= tolerance:
            yield Symmetry(elements[k], maps[k], targets)


def _mapped(tree: KDTree, weights: Array, matrix: Array) -> tuple[float, Array]:
    """How far a rule's image is from the rule, and the node nearest to each node's image."""
    distances, targets = tree.query(tree.data @ matrix[:-1, :-1].T + matrix[:-1, -1])
    return max(distances.max(), abs(weights[targets] - weights).max()), targets


def generating_set(found: Iterable[Symmetry]) -> list[Permutation]:
    """A few of the elements, which generate them all."""
    generators: list[Permutation] = []
    spanned: set[Permutation] = set()
    for element in (symmetry.element for symmetry in found):
        if element not in spanned and list(element) != sorted(element):
            generators.append(element)
            spanned = set(closure(generators, len(element), MAX_GROUP_ORDER) or ())
    return generators


def describe_symmetry(domain: Domain, nodes: Array, weights: Array, tolerance: float) -> str:
    """A rule's symmetry: "none", the group's name and order, or "not examined" if too costly."""
    group = whole_group(domain)
    if group is None or len(group[0]) * len(nodes) > 5e7 or abs(nodes).max() > 1e50:
        return "not examined"
    found = [symmetry.element for symmetry in symmetries(domain, nodes, weights, tolerance)]
    if len(found) <= 1:
        return "none"
    name = "full" if len(found) == len(group[0]) else abstract_name(found)
    return f"{name} (order {len(found)})"


def own_group(domain: Domain, nodes: Array, weights: Array, tolerance: float = ROUNDING) -> Group:
    """The group of a rule's symmetries, to within `tolerance`. The weights must sum to 1."""
    return Group(domain, generating_set(symmetries(domain, nodes, weights, tolerance)))


def is_fully_symmetric(domain: Domain, nodes: Array, weights: Array) -> bool:
    return bool(domain.generators) and keeps(domain, domain.generators, nodes, weights)


def keeps(domain: Domain, elements: Sequence[Permutation], nodes: Array, weights: Array) -> bool:
    """Whether each element leaves a rule in double precision unchanged. The weights sum to 1."""
    tree = KDTree(nodes)
    return not elements or all(
        _mapped(tree, weights, matrix)[0] <= ROUNDING for matrix in affine_maps(domain, elements)
    )
