"""Classical lower bounds on the nodes of a rule. docs/building.md states them, with sources."""

from math import comb

from nodeelim.domains.base import Domain
from nodeelim.symmetry.subgroups import central_element


def lower_bound(domain: Domain, degree: int) -> int:
    """The fewest nodes that a rule of this degree can have, by Stroud's or Moeller's bound."""
    half = degree // 2
    polynomials = domain.equations(half)  # Stroud's bound
    if degree % 2 == 0:
        return polynomials
    if domain.name == "T2":
        return polynomials + (half + 1) // 2
    if central_element(domain) is not None:
        return _centrally_symmetric(domain.dim, half)
    return polynomials


def _centrally_symmetric(dim: int, half: int) -> int:
    """Moeller's bound for the degree 2 * half + 1 on a centrally symmetric domain."""
    of_its_parity = sum(comb(k + dim - 1, k) for k in range(half % 2, half + 1, 2))
    has_a_central_node = half % 2 == 0
    return 2 * of_its_parity - has_a_central_node
