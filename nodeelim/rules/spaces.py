"""The polynomial spaces on which a rule of degree p is exact.

The space "total" holds the polynomials of total degree p. The space "element" is what finite
element codes mean by degree p. On a product of simplices it holds the polynomials of degree p on
each factor. On the pyramid it holds those of degree p in each of the collapsed coordinates
x_1, x_2 / x_1 and x_3 / x_1. It contains the space "total", and equals it on a simplex.
"""

from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DEGREE, whole_number
from nodeelim.domains import ALIASES, DomainLike
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product
from nodeelim.domains.pyramid import Pyramid

TOTAL, ELEMENT = SPACES = "total", "element"
MAX_INTERVAL_DEGREE = 1999  # 1000 nodes

#: The domains of the quadrilateral, hexahedral, prismatic and pyramidal elements.
ELEMENT_DOMAINS = ("C2", "C3", "T2xC1", "pyramid")
_ELEMENT_NAMES = {alias for name in ELEMENT_DOMAINS for alias in ALIASES[name.lower()]}
_ELEMENT_NAMES -= {"square", "cube"}


def get_default_space(domain: DomainLike) -> str:
    """The space "element" for the name of a finite element, such as "hex", and else "total"."""
    is_element = isinstance(domain, str) and domain.strip().lower() in _ELEMENT_NAMES
    return ELEMENT if is_element else TOTAL


def check_space(domain: Domain, space: object) -> str:
    """Validate the space for the domain, and return it. On a simplex it is always "total"."""
    if not isinstance(space, str) or space not in SPACES:
        raise InputError(f'the space is "total" or "element", not {space!r:.40}')
    if space == ELEMENT and not isinstance(domain, Product | Pyramid):
        raise InputError(
            f"the space element exists on products of simplices and on the pyramid, "
            f"not on {domain.name}"
        )
    is_simplex = isinstance(domain, Product) and len(domain.factors) == 1
    return TOTAL if is_simplex else space


def get_max_degree(domain: Domain) -> int:
    """The highest degree that a rule on the domain may have."""
    return MAX_INTERVAL_DEGREE if domain.name == "C1" else MAX_DEGREE


def check_degree(domain: Domain, degree: object) -> int:
    """Return the degree as an int, or raise InputError if it exceeds the domain's limit."""
    return whole_number("the degree", degree, 0, get_max_degree(domain))
