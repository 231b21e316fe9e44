"""results/manifest.json: the code, settings and machine of a run, and the checksums of its files.

Format 5 records the keys of the code. Formats 1 to 4 have no keys, so their runs count as made by
other code.
"""

import json
from pathlib import Path, PurePosixPath
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.files import checksum, read_json
from nodeelim.replication import machine
from nodeelim.replication.contents import Contents
from nodeelim.replication.filenames import INDEX_FILE
from nodeelim.replication.keys import run_keys

FORMAT = 5


def format_manifest(
    root: Path, contents: Contents, instruction_sets: str, reference: str | None
) -> str:
    """The text of the manifest of the run in `root`.

    If the `reference` manifest has the same keys, settings and checksums, it is returned unchanged,
    so that an exact reproduction modifies no file.
    """
    names = sorted([*contents.list_files(), f"results/{INDEX_FILE}"])
    outcome = {
        "format": FORMAT,
        "instruction_sets": instruction_sets,
        "settings": contents.settings,
        "keys": run_keys(),
        "checksums": {name: checksum(root / name) for name in names},
    }
    if reference is not None and outcome.items() <= json.loads(reference).items():
        return reference
    return json.dumps({"format": FORMAT} | machine.description() | outcome, indent=1) + "\n"


def read_manifest(results: Path) -> dict[str, Any]:
    """Read a manifest of any format. Its file names are relative to the parent of `results`."""
    path = results / "manifest.json"
    manifest = {"keys": {}} | read_json(path)
    has_its_parts = all(isinstance(manifest.get(part), dict) for part in ("checksums", "keys"))
    if manifest.get("format") not in range(1, FORMAT + 1) or not has_its_parts:
        raise InputError(f"{path} is not a manifest of format 1 to {FORMAT}")
    if any(PurePosixPath(name).is_absolute() or ".." in name for name in manifest["checksums"]):
        raise InputError(f"{path} lists a file outside the run")
    return manifest
