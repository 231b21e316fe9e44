"""The numbers behind Tables 1-4."""

from typing import Any

from nodeelim import catalog
from nodeelim.catalog.best_known import published_counts
from nodeelim.rules.rule import Rule, route


def own_columns(rule: Rule) -> dict[str, Any]:
    """What follows from the rule alone."""
    return {
        "domain": rule.domain,
        "degree": rule.degree,
        "n_tp": rule.region.product_size(rule.degree),
        "n_opt": rule.region.n_opt(rule.degree),
        "n_elim": len(rule),
        "method": rule.provenance["method"],
        "symmetry": route(rule),
    }


def published_columns(rule: Rule) -> dict[str, Any]:
    known = published_counts().get((rule.domain, rule.degree))
    return {"published": known and known.paper, "best_known": known and known.best_known}


def count_row(rule: Rule) -> dict[str, Any]:
    """One row of counts.csv. The catalogue's count is a snapshot, since the catalogue improves."""
    held = rule.degree in catalog.degrees(rule.domain)
    entry = catalog.entry(rule.domain, rule.degree) if held else None
    snapshot = {"catalog": entry and len(entry), "catalog_symmetry": entry and route(entry)}
    return own_columns(rule) | published_columns(rule) | snapshot
