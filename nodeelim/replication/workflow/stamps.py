"""Store keys in files, so that Snakemake reruns a step exactly when its key has changed.

Snakemake knows only whether an input is newer than an output. So each step has a *stamp* among its
inputs: a file that holds its key, and that is written only when that key changes.
"""

import time
from pathlib import Path
from typing import Any

from nodeelim.common.files import checksum, write_atomically
from nodeelim.replication.keys import digest


class Stamps:
    """The stamps of the run in `root`. Only Snakemake's main process, `is_writer`, updates them.

    After a clone or a `git restore`, the manifest differs from the last one that the workflow wrote
    here. The file `epoch`, which enters every stamp, is then renewed, so that all steps run again.
    """

    def __init__(self, root: str, is_writer: bool) -> None:
        self._folder = Path(root, ".work/stamps")
        self._manifest = Path(root, "results/manifest.json")
        self._is_writer = is_writer
        if is_writer:
            self._folder.mkdir(parents=True, exist_ok=True)
            is_foreign = self._manifest.is_file() and checksum(self._manifest) != self._read("seen")
            if is_foreign or not self._read("epoch"):
                write_atomically(self._folder / "epoch", str(time.time_ns()))
                self.note_manifest()

    def note_manifest(self) -> None:
        """Record the checksum of the current manifest, so that it does not renew the epoch."""
        if self._manifest.is_file():
            write_atomically(self._folder / "seen", checksum(self._manifest))

    def update(self, name: str, key: Any, force: bool = False) -> str:
        """The path of a stamp that holds `key`. With `force`, its step runs in any case."""
        path = self._folder / name.replace("/", "-")
        text = digest([key, self._read("epoch")])
        if self._is_writer and (force or self._read(path.name) != text):
            write_atomically(path, f"{text}\n{time.time_ns() if force else ''}")
        return str(path)

    def _read(self, name: str) -> str:
        path = self._folder / name
        return path.read_text().partition("\n")[0] if path.is_file() else ""
