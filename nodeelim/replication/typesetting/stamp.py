"""The mark by which the report's PDF tells what went into it."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from nodeelim.common.files import checksum


def stamp(inputs: Iterable[Path]) -> str:
    """For the tables, and the figures as PDF."""
    digest = hashlib.sha256("".join(sorted(map(checksum, inputs))).encode())
    return f"inputs {digest.hexdigest()}"
