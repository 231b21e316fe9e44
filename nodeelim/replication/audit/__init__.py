"""`nodeelim audit`: check a run's files against its settings, their checksums and each other.

The recomputations do not rely on the checksums, so they also catch a change that was followed by
a new manifest.
"""

from collections.abc import Callable
from pathlib import Path

from nodeelim.replication.audit import format1, format2
from nodeelim.replication.audit.ledger import Ledger


def audit(
    results: Path, proofs: bool = True, progress: Callable[[str], None] | None = None
) -> Ledger:
    """What passed, what failed and what was left out."""
    ledger = Ledger(results, progress)
    if ledger.manifest["format"] == 1:
        format1.check(ledger)
    else:
        format2.check(ledger, proofs)
    ledger.left_out.append("the rules were verified, but not built again; the workflow does that")
    return ledger
