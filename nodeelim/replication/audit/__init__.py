"""`nodeelim audit`: check a run's files against its settings, their checksums and each other.

The recomputations do not rely on the checksums, so they also catch a change that was followed by
a new manifest.
"""

from collections.abc import Callable
from pathlib import Path

from nodeelim.common.errors import InputError
from nodeelim.replication.audit import derived, differences, format1, proofs, stored, typeset
from nodeelim.replication.audit.ledger import Ledger


def audit(
    results: Path,
    repeat_proofs: bool = True,
    progress: Callable[[str], None] | None = None,
    recompute: int | None = None,
) -> Ledger:
    """What passed, what failed and what was left out. The stored results with `recompute`
    equations at most are made again."""
    if recompute is not None and recompute < 1:
        raise InputError(f"--recompute takes a number of equations, 1 or more, not {recompute}")
    ledger = Ledger(results, progress)
    if ledger.format == 1:
        format1.check(ledger)
        ledger.left_out += ["the run has no stored results to recompute"] * bool(recompute)
    else:
        required = [*ledger.contents.made_files(), *stored.required(ledger)]
        ledger.check_files(required)
        rules = (name for name in required if name.endswith(".json"))
        ledger.check("{} rules are valid", rules, differences.of_rule)
        stored.check(ledger, recompute)
        derived.check(ledger)
        typeset.check(ledger)
        proofs.check(ledger, repeat_proofs)
    ledger.left_out += [
        "the run's own rules were verified, but not built again; the workflow does that",
        "the figures that README.md quotes were not checked; the project's tests do that",
    ]
    return ledger
