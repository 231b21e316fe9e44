"""results/manifest.json: what made the results, and their checksums."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nodeelim.common.files import checksum
from nodeelim.replication import machine
from nodeelim.replication.contents import Contents, stored_files
from nodeelim.replication.standings import catalog_digest

FORMAT = 2


def manifest_text(root: Path, settings: Mapping[str, Any], committed: str | None) -> str:
    """If the `committed` manifest lists the very same results, it stands, with its commit."""
    stored = [f"results/{name}" for name in stored_files(root / "results")]
    names = sorted([*Contents(settings).made_files(), *stored])
    outcome = {
        "format": FORMAT,
        "seeds": {"rules": settings["seed"], "study": settings["study_seed"]},
        "settings": settings,
        "catalog": catalog_digest(),
        "checksums": {name: checksum(root / name) for name in names},
    }
    if committed is not None and outcome.items() <= json.loads(committed).items():
        return committed
    return json.dumps({"format": FORMAT} | machine.description() | outcome, indent=1) + "\n"
