"""results/manifest.json: what made the results, and their checksums."""

import json
from pathlib import Path

from nodeelim.catalog.standings import catalog_digest
from nodeelim.common.files import checksum
from nodeelim.replication import machine
from nodeelim.replication.contents import Contents

FORMAT = 3  # `audit.ledger` says how the earlier ones differ


def manifest_text(root: Path, contents: Contents, kernels: str, committed: str | None) -> str:
    """If the `committed` manifest lists the very same results, it stands, with its commit."""
    names = sorted([*contents.made_files(), *(f"results/{n}" for n in contents.stored_files)])
    outcome = {
        "format": FORMAT,
        "kernels": kernels,
        "seeds": {"rules": contents.settings["seed"], "study": contents.settings["study_seed"]},
        "settings": contents.settings,
        "catalog": catalog_digest(),
        "checksums": {name: checksum(root / name) for name in names},
    }
    if committed is not None and outcome.items() <= json.loads(committed).items():
        return committed
    return json.dumps({"format": FORMAT} | machine.description() | outcome, indent=1) + "\n"
