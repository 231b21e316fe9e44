"""Check that the cached files have this code's keys and are internally consistent."""

from collections.abc import Iterator
from pathlib import Path

from nodeelim.replication.audit import consistency
from nodeelim.replication.audit.ledger import Check, Ledger
from nodeelim.replication.filenames import (
    AS_PRINTED_FILE,
    AUTHORS_FILE,
    INDEX_FILE,
    REPLICATION,
    ROUNDING_FILE,
    case_of,
    rule_file,
    study_file,
    trail_files,
)
from nodeelim.replication.schemas import AUTHORS, PRINTED_RUNS, ROUNDING_RUNS
from nodeelim.replication.sources import RunData, read_study
from nodeelim.replication.stored.cache import select_cached
from nodeelim.replication.stored.trail import Trail
from nodeelim.rules.loading import load


def check(ledger: Ledger, data: RunData) -> None:
    results = ledger.results
    contents = data.contents

    def check_files(success: str, names: list[str], find_faults: Check) -> None:
        ledger.check(success, [f"results/{name}" for name in names], find_faults)

    def find_index_faults(path: Path) -> Iterator[str]:
        for entry in sorted(set(contents.entries) - select_cached(results, contents.entries)):
            yield f"it does not list {entry.name} with its current digest and this code's key"

    def find_trail_faults(path: Path) -> Iterator[str]:
        case = case_of(path)
        trail = Trail.read(results, case)
        if path.suffix == ".npz":
            return consistency.find_waypoint_faults(trail)
        return consistency.find_log_faults(trail, load(results / rule_file(REPLICATION, case)))

    check_files("every cached file has the key of this code", [INDEX_FILE], find_index_faults)
    check_files(
        "{} replicated rules have the expected method, starting rule and number of removals",
        [rule_file(REPLICATION, case) for case in contents.replicated_cases],
        lambda path: consistency.find_rule_faults(load(path)),
    )
    check_files(
        "{} trail files are consistent with each other and with their rules",
        [name for case in contents.replicated_cases for name in trail_files(case)],
        find_trail_faults,
    )
    check_files(
        "{} files of variants have the expected starts and numbers of removals",
        [*map(study_file, contents.study_cases), *contents.own_study_files],
        lambda path: consistency.find_study_faults(read_study([path])),
    )
    check_files(
        f"{AS_PRINTED_FILE} has a consistent row for each small rule",
        [AS_PRINTED_FILE],
        lambda path: consistency.find_as_printed_faults(
            PRINTED_RUNS.read(path), contents.small_cases
        ),
    )
    check_files(
        f"{ROUNDING_FILE} has a consistent row for each seed and small rule",
        [ROUNDING_FILE],
        lambda path: consistency.find_rounding_faults(
            ROUNDING_RUNS.read(path), contents.small_cases
        ),
    )
    check_files(
        f"{AUTHORS_FILE} has a consistent row, with its source, for each rule of Tables 1-4",
        [AUTHORS_FILE],
        lambda path: consistency.find_authors_faults(AUTHORS.read(path)),
    )
    ledger.leave_out("cached studies were not run again; the target whole_replication does that")
    ledger.leave_out("other seeds of our solver were not run again; the target seeds does that")
    ledger.leave_out("the authors' files were not measured again; the target authors does that")
