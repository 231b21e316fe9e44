"""The best rule that this code has found for each domain and degree."""

from functools import cache, lru_cache

import numpy as np

from nodeelim.catalog.store import ANY, FULL, Store, check_symmetry
from nodeelim.common.errors import InputError, MissingRuleError
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product
from nodeelim.rules.elements import make_product_rule, make_pyramid_rule
from nodeelim.rules.gauss import make_gauss_rule
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import ELEMENT, TOTAL, check_degree, check_space, get_default_space

CACHED_RULES = 256
MAX_FAMILY_NODES = 10**6


def get(domain: DomainLike, degree: int, *, symmetry: str = ANY, space: str | None = None) -> Rule:
    """Return a precomputed rule from the catalogue. Repeated calls use a cache.

    Parameters
    ----------
    domain : str
        Such as "triangle", "T3", "cube", "prism" or "T2xT2". A product's factors may come in any
        order. On the interval the result is the Gauss-Legendre rule, with up to 1000 nodes.
    degree : int
        The minimum degree of the rule.
    symmetry : {"auto", "full"}
        With "full", the rule has every symmetry of the domain, so that an integral does not
        depend on the order of a cell's vertices. That usually takes more nodes.
    space : {"total", "element"}, optional
        "total" asks for the total degree. "element" asks for the degree on each factor of a
        product, or in each collapsed coordinate of the pyramid, as finite element codes do.
        The default is "element" for "quadrilateral", "hexahedron", "prism", "pyramid" and their
        aliases, and "total" for all other names, including "square", "cube" and "T2xC1".

    Returns
    -------
    Rule
        The rule with the fewest nodes. A tie goes to the higher degree.

    Raises
    ------
    MissingRuleError
        If the catalogue has no such rule. Use `build` to compute one.

    Examples
    --------
    >>> nodeelim.get("triangle", 7)
    <Rule on T2, degree 7, 12 nodes>
    >>> nodeelim.get("triangle", 7, symmetry="full")
    <Rule on T2, degree 7, 15 nodes>
    >>> nodeelim.get("prism", 4)
    <Rule on T2xC1, degree 4, element space, 18 nodes>
    >>> nodeelim.get("prism", 4, space="total")
    <Rule on T2xC1, degree 4, 10 nodes>
    """
    region = as_domain(domain)
    degree = check_degree(region, degree)
    space = check_space(region, get_default_space(domain) if space is None else space)
    check_symmetry(symmetry)
    return _get_cached_rule(region, degree, symmetry, space)


def get_family(
    domain: DomainLike, degrees: range, *, symmetry: str = ANY, space: str | None = None
) -> list[Rule]:
    """The distinct rules that `get` returns for a range of degrees, by increasing degree."""
    get(domain, degrees[-1], symmetry=symmetry, space=space)  # fail at once if it is too high
    family: list[Rule] = []
    for degree in degrees:
        if not family or family[-1].degree < degree:
            family.append(get(domain, degree, symmetry=symmetry, space=space))
        if sum(map(len, family)) > MAX_FAMILY_NODES:
            raise InputError(
                f"the family exceeds the limit of {MAX_FAMILY_NODES} nodes at degree {degree}"
            )
    return family


def lacks_proof(rule: Rule) -> bool:
    """Whether a rule from `get`, or one of its factors, has no existence proof."""
    whole = {"domain": get_catalog_name(rule.region), "degree": rule.degree, "nodes": len(rule)}
    parts = rule.provenance.get("factors", []) if rule.space == ELEMENT else [whole]
    unproved = {(e.domain, e.degree, e.nodes) for e in _open_store().entries if not e.proved}
    return any((part["domain"], part["degree"], part["nodes"]) in unproved for part in parts)


def get_catalog_name(domain: DomainLike) -> str:
    """The domain's name in the catalogue, which lists the largest factor of a product first."""
    region = as_domain(domain)
    if isinstance(region, Product):
        return Product(tuple(sorted(region.factors, reverse=True))).name
    return region.name


@cache
def _open_store() -> Store:
    return Store()


@lru_cache(maxsize=CACHED_RULES)
def _get_cached_rule(region: Domain, degree: int, symmetry: str, space: str) -> Rule:
    """Find a rule, and record the request in it, since exported code is named after the request."""
    rule = _find_rule(region, degree, symmetry, space)
    if rule.degree == degree and symmetry == ANY:
        return rule
    provenance = {**rule.provenance, "requested": {"degree": degree, "symmetry": symmetry}}
    return Rule(region, rule.degree, rule.nodes, rule.weights, provenance, space=space)


def _find_rule(region: Domain, degree: int, symmetry: str, space: str) -> Rule:
    if space == ELEMENT and isinstance(region, Product):
        factors = [_find_rule(Product((d,)), degree, symmetry, TOTAL) for d in region.factors]
        return make_product_rule(region, factors)
    if space == ELEMENT:
        return make_pyramid_rule(degree)
    if region.name == "C1":
        provenance = {"method": "Gauss", "symmetry": {"route": ["C2"], "generators": "(0 1)"}}
        return Rule(region, degree | 1, *make_gauss_rule(degree // 2 + 1), provenance)
    return _load_rule(region, degree, symmetry)


def _load_rule(region: Domain, degree: int, symmetry: str) -> Rule:
    store = _open_store()
    name = get_catalog_name(region)
    if (entry := store.served(name, degree, symmetry)) is not None:
        rule = store.load(entry)
        if isinstance(region, Product) and name != region.name:
            return _reorder_factors(rule, region)
        return rule
    held = store.held(symmetry)
    exists = f"it has {', '.join(held)}"
    if name in held:
        exists = f"it goes up to degree {held[name][-1].degree}"
    kind, flag = ("fully symmetric ", " --symmetry full") if symmetry == FULL else ("", "")
    raise MissingRuleError(
        f"the catalogue has no {kind}rule of degree {degree} on {region.name}; {exists}. "
        f"If time and memory allow, build one: nodeelim build {region.name} {degree}{flag}"
    )


def _reorder_factors(rule: Rule, region: Product) -> Rule:
    """The rule with its factors in the order of `region`."""
    columns = np.split(np.arange(region.dim), np.cumsum(region.factors)[:-1])
    nodes = np.empty_like(rule.nodes)
    nodes[:, np.concatenate(sorted(columns, key=len, reverse=True))] = rule.nodes
    # The generators refer to the original order of the coordinates.
    symmetry = {k: v for k, v in rule.provenance["symmetry"].items() if k != "generators"}
    provenance = {**rule.provenance, "symmetry": symmetry, "built_on": rule.domain}
    return Rule(region, rule.degree, nodes, rule.weights, provenance)
