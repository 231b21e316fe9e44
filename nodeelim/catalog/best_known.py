"""Other people's node counts, for labelled comparisons. No solver reads them."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Published(NamedTuple):
    """The paper's count, if it has one, and the fewest nodes in the surveyed sources."""

    paper: int | None
    best_known: int
    source: str


@cache
def published_counts() -> dict[tuple[str, int], Published]:
    """By domain and degree. data/README.md credits the sources."""
    with open(Path(__file__).parent / "data" / "node_counts.csv", encoding="utf-8") as file:
        return {
            (row["domain"], int(row["degree"])): Published(
                int(row["paper"]) if row["paper"] else None, int(row["best_known"]), row["source"]
            )
            for row in csv.DictReader(file)
        }
