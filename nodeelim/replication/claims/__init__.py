"""The paper's claims, each with a verdict that is computed from runs without symmetry."""

from collections.abc import Sequence
from pathlib import Path

from nodeelim.replication.claims import accuracy, algorithm, printed, triangles
from nodeelim.replication.claims.verdict import Claim
from nodeelim.replication.records import Row, read_rows
from nodeelim.rules.loading import load


def all_claims(results: Path, plain: Sequence[str], triangle_paths: Sequence[str]) -> list[Row]:
    """The rows of claims.csv. Paths of rules are relative to `results`."""
    rules = [load(results / path) for path in plain]
    claims: list[Claim] = [
        *printed.claims(rules),
        *triangles.claims(
            [load(results / path) for path in triangle_paths], load(results / "symmetric/T2/9.json")
        ),
        *algorithm.claims(read_rows(results / "comparison.csv")),
        *accuracy.claims(read_rows(results / "errors_plain.csv")),
    ]
    return [claim._asdict() for claim in claims]
