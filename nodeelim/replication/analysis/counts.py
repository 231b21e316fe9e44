"""counts.csv: the numbers behind Tables 1-4."""

from collections.abc import Iterable

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.standings import cases_with
from nodeelim.catalog.store import ANY
from nodeelim.replication.results import NODE_COUNTS
from nodeelim.replication.schemas import CASE
from nodeelim.rules.rule import Rule, route

#: Columns of records.csv, and their names here.
FROM_RECORDS = {
    "best_known": "best_known",
    "nodes": "catalog",
    "route": "catalog_symmetry",
    "proved": "catalog_proved",
}


def counts(rules: Iterable[Rule], replicated: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """A row for each rule of our solver, with the counts of all other sources beside it."""
    papers = {case: known.paper for case, known in published_counts().items()}
    frame = NODE_COUNTS.frame(
        {
            "domain": rule.domain,
            "degree": rule.degree,
            "n_tp": rule.region.product_size(rule.degree),
            "n_opt": rule.region.n_opt(rule.degree),
            "n_elim": len(rule),
            "method": rule.provenance["method"],
            "symmetry": route(rule),
            "published": papers.get((rule.domain, rule.degree)),
        }
        for rule in rules
    )
    frame = frame.drop(columns=[*FROM_RECORDS.values(), "replicated"])
    catalogue = cases_with(records, ANY)[[*CASE, *FROM_RECORDS]].rename(columns=FROM_RECORDS)
    by_paper = replicated[[*CASE, "nodes"]].rename(columns={"nodes": "replicated"})
    return NODE_COUNTS.typed(frame.merge(catalogue, "left", CASE).merge(by_paper, "left", CASE))
