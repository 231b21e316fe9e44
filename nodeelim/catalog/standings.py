"""The catalogue against the best known counts."""

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.store import ANY, SYMMETRIES, Store, smallest
from nodeelim.domains import as_domain
from nodeelim.symmetry.lower_bounds import lower_bound

CONTESTED = "read"  # the `rivals` of a case whose main published tables were seen


def standings() -> pd.DataFrame:
    """A row for each degree that the catalogue covers, with and without full symmetry."""
    store = Store()
    rows = []
    for symmetry in SYMMETRIES:
        for name, held in store.held(symmetry).items():
            for degree in range(1, held[-1].degree + 1):
                entry = smallest(held, degree)
                known = published_counts(symmetry).get((name, degree))
                assert entry is not None
                asked = {"symmetry": symmetry, "degree": degree, "rule_degree": entry.degree}
                row = entry._asdict() | asked
                row["lower_bound"] = lower_bound(as_domain(name), degree)
                row["minimal"] = entry.is_minimal(degree)
                if known:
                    row |= known._asdict()
                rows.append(row)
    return pd.DataFrame(rows).astype({"best_known": "Int64", "paper": "Int64"})


def cases_with(records: pd.DataFrame, symmetry: str, contested: bool | None = None) -> pd.DataFrame:
    """The rows of `standings` for one symmetry; and only the contested ones, or only the others, if
    `contested` is given."""
    rows = records[records.symmetry == symmetry]
    return rows if contested is None else rows[(rows.rivals == CONTESTED) == contested]


def minimal_rules(records: pd.DataFrame) -> pd.DataFrame:
    """The rows of `standings` with a minimal rule above degree 2, one for each such rule."""
    rows = cases_with(records, ANY)
    return rows[rows.minimal & (rows.degree == rows.rule_degree) & (rows.degree > 2)]


def tally(
    counts: pd.DataFrame, ours: str = "nodes", theirs: str = "best_known"
) -> tuple[int, int, int]:
    """In how many cases our count is below, at and above theirs."""
    gaps = counts[ours] - counts[theirs]
    return int((gaps < 0).sum()), int((gaps == 0).sum()), int((gaps > 0).sum())
