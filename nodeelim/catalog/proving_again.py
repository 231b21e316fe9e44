"""The target `prove_catalog`: every proof of the catalogue is tried again."""

from collections.abc import Callable
from pathlib import Path

from nodeelim.catalog.admission import describe
from nodeelim.catalog.store import DATA, Entry, Store
from nodeelim.common.files import checksum
from nodeelim.common.locking import exclusive
from nodeelim.common.records import read_rows, write_rows, yes_or_no
from nodeelim.exact.proving import is_proved


def prove_again(
    name: str, checkpoint: Path, progress: Callable[[str], None], folder: Path = DATA
) -> list[Entry]:
    """Try the proof of each rule on one domain, and update the index from the files.

    Each outcome is kept in `checkpoint` under the checksum of the rule's file, so a second call
    tries only the proofs that are left. `progress` gets a line for each proof that is tried.
    """
    store = Store(folder)
    held = [entry for entry in store.entries if entry.domain == name]
    rows = read_rows(checkpoint) if checkpoint.exists() else []
    outcomes = {row["sha256"]: row["proved"] == "yes" for row in rows}
    fresh = {}
    for number, entry in enumerate(held, start=1):
        key = checksum(store.path(entry))
        rule = store.load(entry)
        if key not in outcomes:
            outcomes[key] = is_proved(rule)
            rows.append({"sha256": key, "proved": yes_or_no(outcomes[key])})
            write_rows(checkpoint, rows)
            outcome = "proved" if outcomes[key] else "not proved"
            progress(f"{name} degree {entry.degree}: {outcome} ({number} of {len(held)})")
        fresh[entry] = describe(rule, outcomes[key])
    with exclusive(store.index):
        store = Store(folder)
        store.write_index(fresh.get(entry, entry) for entry in store.entries)
    return list(fresh.values())
