"""The committed results, and how a run compares with them."""

import json
from collections.abc import Iterator
from pathlib import Path

from nodeelim.common.files import read_json, write_atomically
from nodeelim.common.records import parse_rows, read_rows, read_text
from nodeelim.replication.machine import git

COPIES = Path(".snakemake/committed")
NAMES = ("manifest.json", "counts.csv", "claims.csv")
MOST_NAMED = 4  # files


def keep_copies() -> None:
    """An unpacked archive has no history, so remember what it came with."""
    if not COPIES.exists():
        COPIES.mkdir(parents=True)
        for name in (name for name in NAMES if Path("results", name).is_file()):
            write_atomically(COPIES / name, Path("results", name).read_bytes())


def committed(name: str) -> str | None:
    """The text of a file in results/."""
    text = git("show", f"HEAD:results/{name}")
    return read_text(COPIES / name) if text is None and (COPIES / name).is_file() else text


def comparison(results: Path) -> Iterator[str]:
    """The lines with which a run ends."""
    manifest, counts, claims = map(committed, NAMES)
    if manifest is None or counts is None or claims is None:
        yield "There are no committed results to compare with."
        return
    before, now = (
        json.loads(manifest)["checksums"],
        read_json(results / "manifest.json")["checksums"],
    )
    if before == now:
        yield f"Identical to the committed results: all {len(now)} files have the same bytes."
        return
    changed = [name for name in now if before.get(name) != now[name]]
    names = ", ".join(changed[:MOST_NAMED]) + ", ..." * (len(changed) > MOST_NAMED)
    yield f"Not as committed: {len(changed)} of {len(now)} files differ ({names})."
    for title, old, name, key, column in (
        ("Node counts", counts, "counts.csv", "{domain} degree {degree}", "n_elim"),
        ("Replicated counts", counts, "counts.csv", "{domain} degree {degree}", "replicated"),
        ("Verdicts", claims, "claims.csv", "{id}", "verdict"),
    ):
        was, found = (
            {key.format(**row): row.get(column) or "none" for row in rows}
            for rows in (parse_rows(old, name), read_rows(results / name))
        )
        moved = [f"{k}: {v}, was {was.get(k, 'none')}" for k, v in found.items() if was.get(k) != v]
        yield (
            f"{title} that changed: {'; '.join(moved)}."
            if moved
            else f"{title}: all {len(found)} are as committed."
        )
