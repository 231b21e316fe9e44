"""results/records.csv: the catalogue against the best known counts."""

import hashlib
from collections.abc import Iterable
from typing import Any

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.store import SYMMETRIES, Store, smallest
from nodeelim.common.records import Row, as_row, yes_or_no

CONTESTED = "read"  # the `rivals` of a cell whose main published tables were seen


def standings() -> list[Row]:
    """A row for each degree that `get` serves, with and without full symmetry."""
    store, rows = Store(), []
    for symmetry in SYMMETRIES:
        for name, held in store.held(symmetry).items():
            for degree in range(1, held[-1].degree + 1):
                entry = smallest(held, degree)
                assert entry is not None
                known = published_counts(symmetry).get((name, degree))
                row: dict[str, Any] = {"symmetry": symmetry, "domain": name, "degree": degree}
                row |= {"nodes": entry.nodes, "proved": yes_or_no(entry.proved)}
                row |= {"rule_degree": entry.degree, "method": entry.method, "route": entry.route}
                for key in ("best_known", "source", "rivals", "paper"):
                    row[key] = known and getattr(known, key)
                rows.append(as_row(row))
    return rows


def cells_with(rows: Iterable[Row], symmetry: str, contested: bool) -> list[Row]:
    """Records are counted apart by symmetry, and by how hard others have tried."""
    return [r for r in rows if (r["symmetry"], r["rivals"] == CONTESTED) == (symmetry, contested)]


def tally(
    rows: Iterable[Row], ours: str = "nodes", theirs: str = "best_known"
) -> tuple[int, int, int]:
    """In how many cells our count is below, at and above theirs."""
    gaps = [int(row[ours]) - int(row[theirs]) for row in rows if row[ours] and row[theirs]]
    return sum(gap < 0 for gap in gaps), gaps.count(0), sum(gap > 0 for gap in gaps)


def catalog_digest() -> str:
    """Tells whether a run saw the catalogue and the survey as they are now."""
    return hashlib.sha256(repr(standings()).encode()).hexdigest()[:16]
