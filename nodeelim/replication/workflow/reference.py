"""Read the reference results, which are those of the last commit."""

from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.machine import git

COPIES = Path(".work/reference")
NAMES = ("manifest.json", "counts.csv", "claims.csv")


def keep_copies() -> None:
    """Copy the reference files before the first run, for a project folder without git history."""
    if not COPIES.exists():
        COPIES.mkdir(parents=True)
        for name in (name for name in NAMES if Path("results", name).is_file()):
            write_atomically(COPIES / name, Path("results", name).read_bytes())


def read_reference(name: str) -> str | None:
    """The reference text of one of the files NAMES, or None if there is none."""
    text = git("show", f"HEAD:results/{name}")
    if text is None and (COPIES / name).is_file():
        return (COPIES / name).read_text(encoding="utf-8")
    return text
