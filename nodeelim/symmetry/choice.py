"""From the option `symmetry` to groups."""

from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.permutations import read_generators
from nodeelim.symmetry.subgroups import central_element, small_subgroups


def groups_for(domain: Domain, degree: int, symmetry: str) -> list[Group]:
    """The groups that the option `symmetry`, in lower case, selects on this domain."""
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
            raise InputError(f"{domain.name} has no central symmetry; only cubes and balls do")
        return [Group(domain, [element])]
    if symmetry.startswith("("):
        return [Group(domain, read_generators(symmetry, len(domain.markers())))]
    subgroups = small_subgroups(domain)
    if symmetry == "auto":
        return [Group(domain), *subgroups]
    name = {"s2": "c2", "s3": "d3", "d2": "v4"}.get(symmetry, symmetry)
    named = [group for group in subgroups if group.name.lower() == name]
    if not named:
        names = dict.fromkeys(group.name for group in sorted(subgroups, key=lambda g: g.order))
        raise InputError(
            f"unknown symmetry {symmetry[:40]!r} for {domain.name}; use none, auto, full, "
            f"{'central, ' if central_element(domain) else ''}{', '.join(names)}, "
            "or generators such as '(0 1 2)'"
        )
    return named
