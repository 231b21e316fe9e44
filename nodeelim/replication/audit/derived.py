"""Recompute each derived CSV file from its sources, and compare the two."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.cases import paper_cases
from nodeelim.replication.results import ERRORS, Result
from nodeelim.replication.sources import RunData


def check(ledger: Ledger, data: RunData) -> None:
    def find_faults(result: Result, path: Path) -> Iterator[str]:
        found = result.read(path)
        expected = result.compute(data)
        if result.columns == ERRORS.columns:
            expected = differences.ignore_rounding(found, expected)
        return differences.compare_frame(result, found, expected)

    for result in data.contents.results.values():
        success = f"{result.file} agrees with a recomputation from its sources"
        ledger.check(success, [f"results/{result.file}"], partial(find_faults, result))
    if data.contents.cases != paper_cases():
        ledger.leave_out("the run's cases are not the paper's, and only its own were checked")
