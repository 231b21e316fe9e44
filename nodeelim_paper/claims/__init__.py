"""The paper's claims, each with a verdict that is computed from runs without symmetry."""

from collections.abc import Sequence
from pathlib import Path

from nodeelim.formats.rule_file import load
from nodeelim_paper.claims import accuracy, algorithm, printed, triangles
from nodeelim_paper.claims.verdict import Claim
from nodeelim_paper.records import Row, read_rows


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
