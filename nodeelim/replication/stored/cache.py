"""The cache of expensive results, which is the folder results/replication/ itself.

Its index, cache.csv, has a row for each entry: the key under which the entry was computed, a digest
of its files, and where and how long that took. An entry is used if its key and its digest match.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from nodeelim.common.files import checksum, read_bytes, write_atomically
from nodeelim.common.locking import exclusive
from nodeelim.common.records import Row, read_rows, write_rows
from nodeelim.replication import design, keys, machine
from nodeelim.replication.arithmetic import instruction_sets
from nodeelim.replication.cases import Case
from nodeelim.replication.filenames import (
    AS_PRINTED_FILE,
    INDEX_FILE,
    REPLICATION,
    ROUNDING_FILE,
    rule_file,
    study_file,
    trail_files,
)


class Entry(NamedTuple):
    """The files that one job makes, relative to results/, and their key under the present code."""

    files: tuple[str, ...]
    key: str

    @property
    def name(self) -> str:
        return self.files[0]


def rule_entry(case: Case) -> Entry:
    return Entry((rule_file(REPLICATION, case), *trail_files(case)), keys.rule_key(case))


def study_entry(case: Case) -> Entry:
    return Entry((study_file(case),), keys.variants_key([case], design.studied_variants()))


def as_printed_entry(cases: Sequence[Case]) -> Entry:
    return Entry((AS_PRINTED_FILE,), keys.variants_key(cases, [design.AS_PRINTED]))


def rounding_entry(cases: Sequence[Case]) -> Entry:
    return Entry((ROUNDING_FILE,), keys.rounding_key(cases))


def read_index(results: Path) -> dict[str, Row]:
    """The rows of a run's cache.csv, by the name of their entry."""
    path = results / INDEX_FILE
    return {row["file"]: row for row in read_rows(path)} if path.is_file() else {}


def select_cached(results: Path, entries: Iterable[Entry]) -> set[Entry]:
    """The entries that the index of `results` lists with their key and their files' digest."""
    index = read_index(results)
    return {
        entry
        for entry in entries
        if index.get(entry.name, {}).get("key") == entry.key
        and all((results / name).is_file() for name in entry.files)
        and index[entry.name].get("digest") == _digest_files(results, entry)
    }


def record_entry(results: Path, entry: Entry, seconds: float, commit: str | None = None) -> None:
    """Record in the index an entry that this process has just computed. If its key and its bytes
    are unchanged, the existing row is kept, so that an exact reproduction modifies no file."""
    if not select_cached(results, [entry]):
        row = {"file": entry.name, "key": entry.key, "digest": _digest_files(results, entry)}
        row["commit"] = commit or machine.describe_commit(machine.commit())
        row |= {"processor": machine.processor(), "instruction_sets": instruction_sets()}
        _write_row(results, row | {"seconds": f"{seconds:.0f}"})


def copy_entry(source: Path, target: Path, entry: Entry) -> None:
    """Copy an entry, with its row, from one folder of results to another."""
    for name in entry.files:
        write_atomically(target / name, read_bytes(source / name))
    _write_row(target, read_index(source)[entry.name])


def _write_row(results: Path, row: Row) -> None:
    with exclusive(results / INDEX_FILE):
        rows = read_index(results) | {row["file"]: row}
        write_rows(results / INDEX_FILE, (rows[name] for name in sorted(rows)))


def _digest_files(results: Path, entry: Entry) -> str:
    return keys.digest([checksum(results / name) for name in entry.files])
