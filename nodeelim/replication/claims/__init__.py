"""The paper's claims, each with a verdict that is computed from runs of the paper's own method."""

from pathlib import Path

from nodeelim.common.records import Row, read_rows
from nodeelim.replication.claims import accuracy, corrector, tables, triangles
from nodeelim.replication.stored import stored_rules, study_rows


def all_claims(results: Path) -> list[Row]:
    """The rows of claims.csv."""
    rules, study = stored_rules(results), study_rows(results)
    claims = [
        *tables.counts(read_rows(results / "replicated.csv")),
        *tables.arithmetic(),
        *corrector.claims(list(rules.values()), study),
        *triangles.claims(rules, study),
        *accuracy.claims(read_rows(results / "errors.csv")),
    ]
    return [claim._asdict() for claim in claims]
