"""How the target `replication` keeps its results, and what made each."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from nodeelim.common.files import read_bytes, write_atomically
from nodeelim.common.locking import exclusive
from nodeelim.common.records import Row, as_row, read_rows, write_rows
from nodeelim.replication.arithmetic import PORTABLE_KERNELS
from nodeelim.replication.contents import MADE, PROOFS
from nodeelim.replication.printed import cell_of, paper_cells
from nodeelim.replication.proofs import proof_row
from nodeelim.replication.stored import rows_if_any
from nodeelim.rules.loading import load


def store(source: Path, made: Row, results: Path, name: str) -> str:
    """Keep a file that was `made` with portable arithmetic, and say what that changed.

    A stored file with the same numbers and kernels stays, and so keeps its commit.
    """
    target = results / name
    before = {row["file"]: row for row in rows_if_any(results / MADE)}.get(name, {})
    same = target.is_file() and _same_numbers(source, target)
    if same:
        outcome = f"the same numbers ({_size(source)})"
    elif target.is_file():
        outcome = f"other numbers ({_size(source)}, was {_size(target)})"
    else:
        outcome = f"new ({_size(source)})"
    if made["kernels"] != PORTABLE_KERNELS:
        return f"{target}: {outcome}; not stored, since the arithmetic was not portable"
    if same and before.get("kernels") == PORTABLE_KERNELS:
        return f"{target}: {outcome}; kept"

    action = "replaced" if target.is_file() else "stored"
    proof = proof_row(load(source)) if name.endswith(".json") else None
    target.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(target, read_bytes(source))
    if proof is not None:
        store_proof(proof, results)
    _rewrite(
        results / MADE,
        lambda rows: sorted(
            [{"file": name} | made, *(row for row in rows if row["file"] != name)],
            key=lambda row: row["file"],
        ),
    )
    return f"{target}: {outcome}; {action}"


def store_proof(proof: dict[str, Any], results: Path) -> None:
    def with_it(rows: list[Row]) -> list[Row]:
        by_cell = {cell_of(row): row for row in (*rows, as_row(proof))}
        return [by_cell[cell] for cell in paper_cells() if cell in by_cell]

    _rewrite(results / PROOFS, with_it)


def _size(path: Path) -> str:
    try:
        if path.suffix == ".json":
            return f"{len(load(path))} nodes"
        rows = read_rows(path)
        return f"{sum(int(row['nodes']) for row in rows)} nodes in {len(rows)} runs"
    except (ValueError, KeyError):
        return "unreadable"


def _same_numbers(first: Path, second: Path) -> bool:
    try:
        if first.suffix != ".json":
            return read_bytes(first) == read_bytes(second)
        one, other = load(first), load(second)
        return one == other and one.provenance["removals"] == other.provenance.get("removals")
    except ValueError:
        return False


def _rewrite(path: Path, change: Callable[[list[Row]], Iterable[Row]]) -> None:
    with exclusive(path):
        write_rows(path, change(rows_if_any(path)))
