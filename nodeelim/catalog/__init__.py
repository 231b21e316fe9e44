"""The best rule that this code has found for each domain and degree."""

from nodeelim.catalog.store import ANY, FULL, Store
from nodeelim.common.errors import MissingRuleError
from nodeelim.common.limits import checked_degree
from nodeelim.domains import DomainLike, as_domain
from nodeelim.rules.rule import Rule


def get(domain: DomainLike, degree: int, *, symmetry: str = ANY) -> Rule:
    """The catalogue's smallest rule of at least `degree`; of two as small, the higher degree.

    With symmetry="full", the smallest that has every symmetry of the domain.
    """
    name, degree, store = as_domain(domain).name, checked_degree(degree), Store()
    if (entry := store.served(name, degree, symmetry)) is not None:
        return store.load(entry)
    held = store.held(symmetry)
    exists = f"it has {', '.join(held)}"
    if name in held:
        exists = f"it goes up to degree {held[name][-1].degree}"
    kind, flag = ("fully symmetric ", " --symmetry full") if symmetry == FULL else ("", "")
    raise MissingRuleError(
        f"the catalogue has no {kind}rule of degree {degree} on {name}; {exists}. "
        f"Build one with: nodeelim build {name} {degree}{flag} -o rule.json"
    )
