"""Tables 1-4 as the paper prints them."""

from functools import cache
from pathlib import Path

from nodeelim.common.records import Row, read_rows
from nodeelim.replication.design import Cell


@cache
def printed_tables() -> list[Row]:
    """n_tp, n_opt and i_opt. The paper's node counts are with the catalogue's survey."""
    return read_rows(Path(__file__).parent / "printed_tables.csv")


def cell_of(row: Row) -> Cell:
    return row["domain"], int(row["degree"])


def paper_cells() -> list[Cell]:
    return [cell_of(row) for row in printed_tables()]
