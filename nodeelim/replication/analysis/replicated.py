"""replicated.csv: the replicated rules, each verified again."""

from collections.abc import Sequence

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.exact.validity import is_valid
from nodeelim.replication.cases import equations
from nodeelim.replication.results import REPLICATED
from nodeelim.replication.schemas import CASE
from nodeelim.rules.rule import Rule


def replicated(rules: Sequence[Rule], proofs: pd.DataFrame) -> pd.DataFrame:
    """A row for each rule."""
    proved = proofs.set_index(CASE).proved
    rows = []
    for rule in rules:
        case = rule.domain, rule.degree
        if not is_valid(rule):
            raise InputError(f"the replicated rule {rule!r} is not valid")
        rows.append(
            {
                "domain": rule.domain,
                "degree": rule.degree,
                "equations": equations(case),
                "candidates": rule.provenance["options"]["candidates"],
                "start": len(rule) + len(rule.provenance["removals"]["iterations"]),
                "nodes": len(rule),
                "published": published_counts()[case].paper,
                "proved": proved[case],
            }
        )
    return REPLICATED.frame(rows)
