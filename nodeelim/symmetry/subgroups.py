"""Lists of subgroups of a domain's symmetry group, with one subgroup of each kind."""

from collections import Counter
from functools import cache
from random import Random

import numpy as np

from nodeelim.domains.base import Domain, Permutation
from nodeelim.symmetry.group import Group, marker_frame
from nodeelim.symmetry.permutations import closure, compose, order_of

LARGEST = 60  # larger groups leave too few orbits to choose the node count finely
DRAWS = 400  # random elements of a group that is too large to list
LARGE_DRAWS = 600
LARGEST_DRAWN = 2000
PAIR_WORK = 20_000  # thins out the pairs in high dimensions, where each costs more


def central_element(domain: Domain) -> Permutation | None:
    """The reflection in the centre, where the domain has one."""
    markers = domain.markers()
    mirrored = 2 * markers.mean(axis=0) - markers
    matches = abs(mirrored[:, None] - markers[None]).max(axis=2) < 1e-12
    if not domain.generators or not matches.any(axis=1).all():
        return None
    return tuple(matches.argmax(axis=1).tolist())


@cache
def small_subgroups(domain: Domain) -> list[Group]:
    """Subgroups with one or two generators, and those with the central reflection added.

    Two count as one kind when their elements have the same traces and cycle lengths. The draw
    is seeded, so the list is the same in every run; it is complete only for small groups.
    """
    size = len(domain.markers())
    elements = _some_elements(domain.generators, size)
    central = central_element(domain)
    points, inverse = marker_frame(domain)
    shares = (inverse @ points).tolist()  # a map's trace is the sum of these along its permutation

    @cache
    def kind(element: Permutation) -> tuple[int, ...]:
        moved = sum(image != point for point, image in enumerate(element))
        return round(sum(map(list.__getitem__, shares, element))), moved, order_of(element)

    found: dict[frozenset[tuple[tuple[int, ...], int]], tuple[Permutation, ...]] = {}

    def consider(*candidate: Permutation) -> None:
        members = closure(candidate, size, LARGEST)
        if members is not None and len(members) > 1:
            found.setdefault(frozenset(Counter(map(kind, members)).items()), candidate)

    for element in elements:
        consider(element)
    for (first,) in list(found.values()):
        for second in elements[:: 1 + len(elements) * domain.dim**2 // PAIR_WORK]:
            if _may_be_small(first, second):
                consider(first, second)
    if central is not None:
        for candidate in list(found.values()):
            consider(*candidate, central)
    return [Group(domain, candidate) for candidate in found.values()]


@cache
def _powers(element: Permutation) -> frozenset[Permutation]:
    return frozenset(closure([element], len(element), 10**6) or ())


def _may_be_small(first: Permutation, second: Permutation) -> bool:
    """A cheap filter: nearly every small group has two generators whose product has a low order."""
    return second not in _powers(first) and order_of(compose(first, second)) <= 6


def _some_elements(generators: tuple[Permutation, ...], size: int) -> list[Permutation]:
    whole = closure(generators, size, 3 * DRAWS)
    if whole is not None:
        return whole
    draw = Random(0)
    element = generators[0]
    drawn: set[Permutation] = set()
    while len(drawn) < DRAWS:
        for _ in range(3 * size):
            element = compose(generators[int(draw.random() * len(generators))], element)
        element = compose(generators[int(draw.random() * 2)], element)
        drawn.update(sorted(_powers(element))[:12])
    return sorted(drawn)


def large_subgroups(domain: Domain) -> list[Group]:
    """The whole group and a seeded sample of its subgroups, if their order exceeds LARGEST."""
    whole = Group(domain, domain.generators)
    drawn = subgroups_of(domain, whole, np.random.default_rng(0), LARGE_DRAWS)
    return [group for group in (whole, *drawn) if group.order > LARGEST]


def cyclic_subgroups(domain: Domain, group: Group) -> list[Group]:
    """The proper, nontrivial cyclic subgroups: one for each order and trace of the generator."""
    traces = group.maps.trace(axis1=1, axis2=2)
    kinds = {(order_of(g), trace): g for g, trace in zip(group.elements, traces, strict=True)}
    return [Group(domain, [g]) for (order, _), g in kinds.items() if 1 < order < group.order]


def subgroups_of(
    domain: Domain, group: Group, rng: np.random.Generator, draws: int = 40
) -> list[Group]:
    """Proper subgroups from random generators, in random order, and the trivial one last.

    Two count as one kind when they have as many invariants of each low degree.
    """
    found: dict[bytes, Group] = {}
    for _ in range(draws):
        chosen = (group.elements[k] for k in rng.integers(group.order, size=rng.integers(1, 4)))
        # Powers have lower orders, without which nearly every pair generates the whole.
        powers = [sorted(_powers(element)) for element in chosen]
        generators = [some[rng.integers(len(some))] for some in powers]
        members = closure(generators, len(generators[0]), min(group.order // 2, LARGEST_DRAWN))
        if members is not None and len(members) > 1:
            subgroup = Group(domain, [g for g in generators if list(g) != sorted(g)])
            found.setdefault(subgroup.invariant_counts(8).tobytes(), subgroup)
    return [*found.values(), Group(domain)] if group.order > 1 else []
