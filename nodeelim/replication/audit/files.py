"""Check that a run has exactly the expected files, and that they match their checksums."""

from nodeelim.common.files import checksum
from nodeelim.replication.audit.ledger import Ledger

FOLDERS = ("results", "figures", "paper/tables")
UNLISTED = ("results/manifest.json", "results/report.html", "results/benchmark/")


def check(ledger: Ledger, required: set[str]) -> None:
    """Report missing, extra and altered files. `required` is empty if other code made the run,
    since only its manifest then says which files it should have."""
    expected = required | set(ledger.checksums)
    extra = _find_files(ledger) - expected if required else set()
    faults = dict.fromkeys(extra, "extra; the run's settings make no such file")
    for name in expected:
        if not ledger.path(name).is_file():
            faults[name] = "missing"
        elif name not in ledger.checksums:
            faults[name] = "missing from the manifest"
        elif checksum(ledger.path(name)) != ledger.checksums[name]:
            faults[name] = "its checksum differs from the manifest's"
    ledger.faults += [f"{ledger.path(name)}: {fault}" for name, fault in sorted(faults.items())]
    if not faults:
        ledger.passed.append(f"{len(expected)} files are present and match their checksums")
    if ledger.path("results/benchmark").is_dir():
        ledger.leave_out("results/benchmark/ is not part of a run, and was not checked")


def _find_files(ledger: Ledger) -> set[str]:
    names = set()
    for folder in FOLDERS:
        for path in ledger.path(folder).rglob("*"):
            if path.is_file() and not path.name.startswith("."):
                names.add(f"{folder}/{path.relative_to(ledger.path(folder)).as_posix()}")
    return {name for name in names if not name.startswith(UNLISTED)}
