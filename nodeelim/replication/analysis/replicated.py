"""replicated.csv: the stored rules, each verified again."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.exact.validity import is_valid
from nodeelim.replication.contents import STORED, equations, rule_file
from nodeelim.replication.design import Case
from nodeelim.replication.schemas import CASE, REPLICATED
from nodeelim.replication.stored.provenance import method_faults
from nodeelim.replication.stored.reading import removals
from nodeelim.rules.rule import Rule


def replicated(stored: Mapping[Case, Rule], proofs: pd.DataFrame) -> pd.DataFrame:
    proved = set(proofs.loc[proofs.proved, [*CASE, "nodes"]].itertuples(index=False))
    return REPLICATED.frame(
        _row(case, rule) | {"proved": (*case, len(rule)) in proved} for case, rule in stored.items()
    )


def _row(case: Case, rule: Rule) -> dict[str, Any]:
    name = rule_file(STORED, case)
    if (rule.domain, rule.degree) != case or not is_valid(rule):
        raise InputError(f"{name} is no valid rule of degree {case[1]} on {case[0]}")
    if fault := next(method_faults(rule), None):
        raise InputError(f"{name}: {fault}")
    return {
        "domain": rule.domain,
        "degree": rule.degree,
        "equations": equations(case),
        "candidates": rule.provenance["options"]["candidates"],
        "start": len(rule) + len(removals(rule)["iterations"]),
        "nodes": len(rule),
        "published": published_counts()[case].paper,
        "commit": rule.provenance["commit"],
    }
