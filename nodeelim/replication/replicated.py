"""results/replicated.csv: the stored rules, each verified again."""

from pathlib import Path
from typing import Any

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.exact.validity import is_valid
from nodeelim.replication.contents import PROOFS, STORED, rule_file
from nodeelim.replication.design import candidates
from nodeelim.replication.printed import cell_of
from nodeelim.replication.stored import removals, rows_if_any, stored_rules


def replicated_rows(results: Path) -> list[dict[str, Any]]:
    proofs, rows = {cell_of(row): row for row in rows_if_any(results / PROOFS)}, []
    for cell, rule in stored_rules(results).items():
        equations, log = rule.region.equations(rule.degree), removals(rule)
        path, wide = results / rule_file(STORED, cell), candidates(equations)
        if (rule.domain, rule.degree) != cell or not is_valid(rule):
            raise InputError(f"{path} is no valid rule of degree {cell[1]} on {cell[0]}")
        if rule.provenance["options"]["candidates"] != wide:
            raise InputError(f"{path} was not made with K = {wide}")
        proof = proofs.get(cell, {})
        rows.append(
            {
                "domain": rule.domain,
                "degree": rule.degree,
                "equations": equations,
                "candidates": wide,
                "start": len(rule) + len(log["iterations"]),
                "nodes": len(rule),
                "published": published_counts()[cell].paper,
                "proved": proof["proved"] if proof.get("nodes") == str(len(rule)) else "no",
                "commit": rule.provenance["commit"],
            }
        )
    return rows
