"""The catalogue's files and their index. Fully symmetric rules have their own folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from nodeelim.common.errors import InputError
from nodeelim.common.records import read_rows, write_rows, yes_or_no
from nodeelim.domains import as_domain
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule
from nodeelim.symmetry.lower_bounds import lower_bound

DATA = Path(__file__).parent / "data"
INDEX = "index.csv"
ANY, FULL = SYMMETRIES = "auto", "full"


class Entry(NamedTuple):
    """A row of the index. `route` names the groups under which the rule was built, in turn."""

    domain: str
    degree: int
    symmetric: bool
    nodes: int
    proved: bool
    method: str
    route: str

    @property
    def rank(self) -> tuple[int, int, bool, bool]:
        """The key by which `get` chooses among rules: it returns the least."""
        return self.nodes, -self.degree, not self.proved, not self.symmetric

    def is_minimal(self, degree: int) -> bool:
        """Whether the rule is proved to exist, and no rule of `degree` can have fewer nodes."""
        return self.proved and self.nodes == lower_bound(as_domain(self.domain), degree)


def check_symmetry(symmetry: str) -> None:
    if symmetry not in SYMMETRIES:
        raise InputError(f"the catalogue knows the symmetries auto and full, not {symmetry!r}")


def smallest(entries: Iterable[Entry], degree: int) -> Entry | None:
    """The smallest rule of at least `degree`; of two as small, the higher degree."""
    enough = (entry for entry in entries if entry.degree >= degree)
    return min(enough, key=lambda entry: entry.rank, default=None)


class Store:
    """The catalogue in a folder. It reads the index once, and does not see later changes."""

    def __init__(self, folder: Path = DATA) -> None:
        self.folder = folder
        self.index = folder / INDEX
        self.entries = [
            Entry(
                row["domain"],
                int(row["degree"]),
                row["symmetric"] == "yes",
                int(row["nodes"]),
                row["proved"] == "yes",
                row["method"],
                row["route"],
            )
            for row in (read_rows(self.index) if self.index.exists() else [])
        ]

    def write_index(self, entries: Iterable[Entry]) -> None:
        self.entries = sorted(entries, key=lambda e: (as_domain(e.domain).dim, e))
        flags = "symmetric", "proved"
        rows = (e._asdict() | {k: yes_or_no(getattr(e, k)) for k in flags} for e in self.entries)
        write_rows(self.index, rows)

    def path(self, entry: Entry) -> Path:
        subfolder = "symmetric" if entry.symmetric else "rules"
        return self.folder / subfolder / entry.domain / f"{entry.degree}.json"

    def load(self, entry: Entry) -> Rule:
        return load(self.path(entry))

    def held(self, symmetry: str = ANY) -> dict[str, list[Entry]]:
        """For each domain, the best entry of each degree that has one."""
        check_symmetry(symmetry)
        best: dict[str, dict[int, Entry]] = {}
        for entry in self.entries:
            if entry.symmetric or symmetry == ANY:
                by_degree = best.setdefault(entry.domain, {})
                by_degree[entry.degree] = min(
                    entry, by_degree.get(entry.degree, entry), key=lambda e: e.rank
                )
        return {name: list(by_degree.values()) for name, by_degree in best.items()}

    def served(self, name: str, degree: int, symmetry: str = ANY) -> Entry | None:
        """The entry of the rule that `get` returns, if there is one."""
        return smallest(self.held(symmetry).get(name, []), degree)
