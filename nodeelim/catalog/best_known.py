"""Other people's node counts, for labelled comparisons. No solver reads them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from nodeelim.common.records import read_rows

SURVEYS = {"auto": "node_counts.csv", "full": "symmetric_counts.csv"}


class Published(NamedTuple):
    """The paper's count, if it has one, and the fewest nodes in the surveyed sources."""

    paper: int | None
    best_known: int
    source: str
    rivals: str


@cache
def published_counts(symmetry: str = "auto") -> dict[tuple[str, int], Published]:
    """By domain and degree. data/README.md credits the sources, and explains `rivals`."""
    return {
        (row["domain"], int(row["degree"])): Published(
            int(row["paper"]) if row.get("paper") else None,
            int(row["best_known"]),
            row["source"],
            row["rivals"],
        )
        for row in read_rows(Path(__file__).parent / "data" / SURVEYS[symmetry])
    }
