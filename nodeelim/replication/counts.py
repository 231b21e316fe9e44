"""results/counts.csv: the numbers behind Tables 1-4."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.records import read_rows
from nodeelim.replication.printed import cell_of
from nodeelim.rules.rule import Rule, route

#: Columns that change as the catalogue and the survey improve, and their names in records.csv.
SNAPSHOT = {
    "best_known": "best_known",
    "catalog": "nodes",
    "catalog_symmetry": "route",
    "catalog_proved": "proved",
}


def own_columns(rule: Rule) -> dict[str, Any]:
    """What follows from the rule and the paper alone."""
    known = published_counts().get((rule.domain, rule.degree))
    return {
        "domain": rule.domain,
        "degree": rule.degree,
        "n_tp": rule.region.product_size(rule.degree),
        "n_opt": rule.region.n_opt(rule.degree),
        "n_elim": len(rule),
        "method": rule.provenance["method"],
        "symmetry": route(rule),
        "published": known and known.paper,
    }


def count_rows(rules: Iterable[Rule], results: Path) -> list[dict[str, Any]]:
    replicated = {cell_of(row): row["nodes"] for row in read_rows(results / "replicated.csv")}
    records = {cell_of(r): r for r in read_rows(results / "records.csv") if r["symmetry"] == "auto"}
    return [
        own_columns(rule)
        | {
            new: records.get((rule.domain, rule.degree), {}).get(old)
            for new, old in SNAPSHOT.items()
        }
        | {"replicated": replicated.get((rule.domain, rule.degree))}
        for rule in rules
    ]
