"""How a rule enters the catalogue."""

from pathlib import Path

from nodeelim.catalog.store import DATA, INDEX, Entry, Store
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DEGREE
from nodeelim.common.locking import exclusive
from nodeelim.exact.proving import is_proved
from nodeelim.exact.validity import is_valid
from nodeelim.rules.rule import Rule, route
from nodeelim.symmetry.detection import is_fully_symmetric
from nodeelim.symmetry.subgroups import central_element


def describe(rule: Rule, proved: bool) -> Entry:
    """The row of the index for a rule."""
    symmetric = is_fully_symmetric(rule.region, rule.nodes, rule.weights / rule.region.volume)
    made_by = rule.provenance["method"], route(rule)
    return Entry(rule.domain, rule.degree, symmetric, len(rule), proved, *made_by)


def _replaces(one: Entry, other: Entry) -> bool:
    """Whether `one` meets every request that `other` meets, and is no worse."""
    covers = one.degree >= other.degree and one.symmetric >= other.symmetric
    return one.domain == other.domain and covers and one.rank <= other.rank


def _is_gain(store: Store, new: Entry) -> bool:
    return not any(_replaces(held, new) for held in store.entries)


def _raise_degree(rule: Rule) -> Rule:
    """The rule with the next odd degree, if central symmetry makes it exact to that degree."""
    if rule.degree % 2 or rule.degree == MAX_DEGREE or central_element(rule.region) is None:
        return rule
    higher = Rule(rule.domain, rule.degree + 1, rule.nodes, rule.weights, rule.provenance)
    return higher if is_valid(higher) else rule


def admit(rule: Rule, folder: Path = DATA) -> bool:
    """Store a valid rule if `get` would then return it, and delete the rules that it replaces.

    Safe to call in parallel.
    """
    if rule.region.shape is not None:
        raise InputError("the catalogue holds named domains only")
    rule = _raise_degree(rule)
    entry = describe(rule, proved=True)
    if not _is_gain(Store(folder), entry) or not is_valid(rule):
        return False
    entry = entry._replace(proved=is_proved(rule))
    with exclusive(folder / INDEX):
        store = Store(folder)
        if not _is_gain(store, entry):
            return False
        beaten = [held for held in store.entries if _replaces(entry, held)]
        store.path(entry).parent.mkdir(parents=True, exist_ok=True)
        rule.save(store.path(entry))
        store.write_index([entry, *(held for held in store.entries if held not in beaten)])
        for path in {store.path(held) for held in beaten} - {store.path(entry)}:
            path.unlink()
    return True
