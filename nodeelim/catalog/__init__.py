"""The best rule that this code has found for each domain and degree."""

import os
from pathlib import Path

from nodeelim.common.errors import InputError, MissingRuleError
from nodeelim.common.limits import checked_degree
from nodeelim.domains import DomainLike, as_domain
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule

FOLDER = Path(__file__).parent / "data" / "rules"


def domains(folder: Path = FOLDER) -> list[str]:
    """The names of the domains that have rules, by dimension."""
    names = {path.parent.name for path in folder.glob("*/*.json")}
    return sorted(names, key=lambda name: (as_domain(name).dim, name))


def degrees(name: str, folder: Path = FOLDER) -> list[int]:
    """The degrees that a domain has rules for."""
    return sorted(int(path.stem) for path in (folder / name).glob("*.json"))


def entry(name: str, degree: int, folder: Path = FOLDER) -> Rule:
    """The rule that is filed under exactly this degree."""
    return load(folder / name / f"{degree}.json")


def get(domain: DomainLike, degree: int) -> Rule:
    """The catalogue's smallest rule of at least `degree`; of two as small, the higher degree."""
    name, degree = as_domain(domain).name, checked_degree(degree)
    held = degrees(name)
    rules = [entry(name, p) for p in held if p >= degree]
    if not rules:
        exists = f"it goes up to degree {held[-1]}" if held else f"it has {', '.join(domains())}"
        raise MissingRuleError(
            f"the catalogue has no rule of degree {degree} on {name}; {exists}. "
            f"Build one with: nodeelim build {name} {degree} -o rule.json"
        )
    return min(rules, key=lambda rule: (len(rule), -rule.degree))


def admit(rule: Rule, folder: Path = FOLDER) -> bool:
    """File a rule if it is valid and smaller than the one held. Safe to call in parallel."""
    import fcntl

    from nodeelim.exact.validity import is_valid

    if rule.region.shape is not None:
        raise InputError("the catalogue holds named domains only")
    if not is_valid(rule):
        return False
    path = folder / rule.domain / f"{rule.degree}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = os.open(path.parent, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        smaller = not path.exists() or len(rule) < len(load(path))
        if smaller:
            rule.save(path)
        return smaller
    finally:
        os.close(lock)
