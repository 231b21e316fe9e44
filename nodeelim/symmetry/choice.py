"""From `--symmetry` to groups. `auto` ranks them by counting, and knows no answers."""

from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.symmetry.counting import likely_nodes
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.permutations import read_generators
from nodeelim.symmetry.subgroups import central_element, small_subgroups

SHORTLIST = 24  # groups whose fixed subspaces are worth enumerating
SUBSPACE_DOUBT = 0.5  # share of the saving promised by special orbits that is not realized
ROUNDING_LOSS = 0.25  # nodes lost, per element of the group, since orbits come whole
DESCENT_WORK = 500  # times the cube of the number of equations: one descent without search
SMALL_SYSTEM = 80  # equations whose cube stands for all that is not dense algebra
PRICE_OF_WORK = 0.008  # a descent that takes the whole budget counts as this share more nodes


def descent_work(group: Group, degree: int) -> float:
    """Roughly what it takes to reach the first dead end."""
    equations = float(group.invariant_counts(degree).sum())
    return DESCENT_WORK * (equations + SMALL_SYSTEM) ** 3


def _generic_nodes(domain: Domain, degree: int, group: Group) -> float:
    return float(group.invariant_counts(degree).sum()) * group.order / (domain.dim + 1)


def expected_nodes(domain: Domain, degree: int, group: Group) -> float:
    """About where a search ends."""
    likely = likely_nodes(domain, degree, group)
    doubt = SUBSPACE_DOUBT * max(_generic_nodes(domain, degree, group) - likely, 0)
    return likely + doubt + ROUNDING_LOSS * group.order


def rank(
    domain: Domain, degree: int, groups: list[Group], budget: float, target: int = 0
) -> list[Group]:
    """The most promising groups first; of those that promise the target, the cheapest first."""

    def price(group: Group) -> float:
        share = descent_work(group, degree) / budget
        return 1 + PRICE_OF_WORK * max(share, share**2)

    def roughly(group: Group) -> float:
        return _generic_nodes(domain, degree, group) * price(group) + ROUNDING_LOSS * group.order

    def place(group: Group) -> tuple[float, float]:
        nodes = expected_nodes(domain, degree, group) * price(group)
        is_safe = nodes + group.order - 1 <= target  # even if its last orbit resists
        return 0 if is_safe else nodes, descent_work(group, degree)

    shortlist = sorted(groups, key=roughly)[:SHORTLIST]
    return sorted(shortlist, key=place)


def groups_for(
    domain: Domain, degree: int, symmetry: str, budget: float, target: int = 0
) -> list[Group]:
    """The groups that a lower-case `symmetry` stands for, the most promising first."""
    plain = symmetry == "auto" and (domain.dim == 1 or degree <= 1 or not domain.generators)
    if plain or symmetry in ("none", "c1"):
        return [Group(domain)]
    if not domain.generators:
        raise InputError(f"no symmetries of this {domain.name} are known; use auto or none")
    if symmetry == "full":
        return [Group(domain, domain.generators)]
    if symmetry == "central":
        element = central_element(domain)
        if element is None:
            raise InputError(f"{domain.name} has no central symmetry; cubes and balls have")
        return [Group(domain, [element])]
    if symmetry.startswith("("):
        return [Group(domain, read_generators(symmetry, len(domain.markers())))]
    stock = small_subgroups(domain)
    if symmetry == "auto":
        return rank(domain, degree, [Group(domain), *stock], budget, target)
    name = {"s2": "c2", "s3": "d3", "d2": "v4"}.get(symmetry, symmetry)
    named = [group for group in stock if group.name.lower() == name]
    if not named:
        names = dict.fromkeys(group.name for group in sorted(stock, key=lambda g: g.order))
        raise InputError(
            f"unknown symmetry {symmetry[:40]!r} for {domain.name}; use none, auto, full, "
            f"{'central, ' if central_element(domain) else ''}{', '.join(names)}, "
            "or generators such as '(0 1 2)'"
        )
    return rank(domain, degree, named, budget, target)
