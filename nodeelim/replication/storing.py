"""How the target `replication` keeps its results, and what made each."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from nodeelim.common.files import read_bytes, write_atomically
from nodeelim.common.locking import exclusive
from nodeelim.common.records import Row, as_row, write_rows
from nodeelim.replication.contents import MADE, PROOFS
from nodeelim.replication.machine import commit, processor
from nodeelim.replication.printed import cell_of, paper_cells
from nodeelim.replication.stored import rows_if_any
from nodeelim.rules.loading import load


def store(source: Path, results: Path, name: str, seconds: float | None = None) -> None:
    """Keep a file, unless one with its numbers is there already; that one keeps its commit."""
    target = results / name
    if target.is_file() and _same_numbers(source, target):
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    if name.endswith(".json"):
        rule = load(source)
        _rewrite(
            results / PROOFS,
            lambda rows: (r for r in rows if cell_of(r) != (rule.domain, rule.degree)),
        )
    write_atomically(target, read_bytes(source))
    made = {"file": name, "commit": commit()["commit"], "processor": processor()}
    row = as_row(made | {"seconds": None if seconds is None else round(seconds)})
    _rewrite(
        results / MADE,
        lambda rows: sorted(
            [row, *(r for r in rows if r["file"] != name)], key=lambda r: r["file"]
        ),
    )


def store_proof(proof: dict[str, Any], results: Path) -> None:
    def with_it(rows: list[Row]) -> list[Row]:
        by_cell = {cell_of(row): row for row in (*rows, as_row(proof))}
        return [by_cell[cell] for cell in paper_cells() if cell in by_cell]

    _rewrite(results / PROOFS, with_it)


def processor_seconds() -> float:
    """Of this process so far."""
    return sum(os.times()[:2])


def _same_numbers(first: Path, second: Path) -> bool:
    try:
        return (
            load(first) == load(second)
            if first.suffix == ".json"
            else read_bytes(first) == read_bytes(second)
        )
    except ValueError:
        return False


def _rewrite(path: Path, change: Callable[[list[Row]], Iterable[Row]]) -> None:
    with exclusive(path):
        write_rows(path, change(rows_if_any(path)))
