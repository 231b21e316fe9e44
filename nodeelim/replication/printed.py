"""The cases of Tables 1-4."""

from functools import cache
from pathlib import Path

from nodeelim.common.records import read_rows
from nodeelim.replication.design import Case

#: n_tp, n_opt and i_opt as printed. The paper's node counts are with the catalogue's survey.
PRINTED_TABLES = Path(__file__).parent / "printed_tables.csv"


@cache
def paper_cases() -> list[Case]:
    """Without pandas, since the Snakefile asks."""
    return [(row["domain"], int(row["degree"])) for row in read_rows(PRINTED_TABLES)]
