"""replicated.csv: the stored rules, each verified again."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.exact.validity import is_valid
from nodeelim.replication.contents import STORED, equations, rule_file
from nodeelim.replication.design import Cell
from nodeelim.replication.schemas import CELL, REPLICATED
from nodeelim.replication.stored.provenance import method_faults
from nodeelim.replication.stored.reading import removals
from nodeelim.rules.rule import Rule


def replicated(stored: Mapping[Cell, Rule], proofs: pd.DataFrame) -> pd.DataFrame:
    proved = set(proofs.loc[proofs.proved, [*CELL, "nodes"]].itertuples(index=False))
    return REPLICATED.frame(
        _row(cell, rule) | {"proved": (*cell, len(rule)) in proved} for cell, rule in stored.items()
    )


def _row(cell: Cell, rule: Rule) -> dict[str, Any]:
    name = rule_file(STORED, cell)
    if (rule.domain, rule.degree) != cell or not is_valid(rule):
        raise InputError(f"{name} is no valid rule of degree {cell[1]} on {cell[0]}")
    if fault := next(method_faults(rule), None):
        raise InputError(f"{name}: {fault}")
    return {
        "domain": rule.domain,
        "degree": rule.degree,
        "equations": equations(cell),
        "candidates": rule.provenance["options"]["candidates"],
        "start": len(rule) + len(removals(rule)["iterations"]),
        "nodes": len(rule),
        "published": published_counts()[cell].paper,
        "commit": rule.provenance["commit"],
    }
