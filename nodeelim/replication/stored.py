"""The stored results of the target `replication`, as other runs read them."""

from pathlib import Path
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.records import Row, read_rows
from nodeelim.replication.contents import STORED, rule_file, stored_cells, study_file
from nodeelim.replication.design import STUDY_CELLS, Cell
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule


def rows_if_any(path: Path) -> list[Row]:
    return read_rows(path) if path.is_file() else []


def stored_rules(results: Path) -> dict[Cell, Rule]:
    return {cell: load(results / rule_file(STORED, cell)) for cell in stored_cells(results)}


def study_rows(results: Path) -> list[Row]:
    """One for each cell, perturbed start and variant."""
    return [row for cell in STUDY_CELLS for row in rows_if_any(results / study_file(cell))]


def removals(rule: Rule) -> dict[str, Any]:
    """The log of a rule that the method paper made."""
    if rule.provenance.get("method") != "paper" or "removals" not in rule.provenance:
        raise InputError(f"{rule!r} is stored as replicated, but has no log of the method paper")
    return dict(rule.provenance["removals"])
