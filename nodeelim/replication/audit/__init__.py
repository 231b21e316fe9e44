"""`nodeelim audit`: check a run's files against its settings, their checksums and each other.

If this code made the run, every derived file is recomputed, so an altered file is detected even if
its checksum was updated. Otherwise only the checksums, the rules and their proofs can be checked.
"""

from collections.abc import Callable
from pathlib import Path

from nodeelim.common.errors import InputError
from nodeelim.replication.audit import cached, derived, files, replays, rules, typeset
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import Contents
from nodeelim.replication.sources import RunData


def audit(
    results: Path,
    repeat_proofs: bool = True,
    progress: Callable[[str], None] | None = None,
    replay: int | None = None,
    seed: int | None = None,
) -> Ledger:
    """Audit the run in the folder `results`, and return the outcome of each check.

    `replay` is the number of random waypoints from each of which one removal is repeated. They are
    drawn with `seed`, or with a random seed if that is None.
    """
    _check_options(replay, seed)
    ledger = Ledger(results, progress)
    if not ledger.is_by_this_code:
        files.check(ledger, required=set())
        rules.check_validity(ledger)
        rules.check_proofs_of_other_code(ledger, repeat_proofs)
        return ledger

    try:
        contents = Contents(ledger.manifest["settings"])
        required = set(contents.list_files())
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise InputError(f"{results}/manifest.json has invalid settings: {error!r}") from error
    data = RunData(results, contents)
    files.check(ledger, required)
    rules.check_validity(ledger)
    cached.check(ledger, data)
    replays.check(ledger, contents, replay, seed)
    derived.check(ledger, data)
    typeset.check(ledger, data)
    rules.check_proofs(ledger, contents, repeat_proofs)
    ledger.leave_out("the rules were verified but not rebuilt; the workflow rebuilds them")
    ledger.leave_out("the numbers that README.md quotes were not checked; the tests check them")
    return ledger


def _check_options(replay: int | None, seed: int | None) -> None:
    if replay is not None and replay < 1:
        raise InputError(f"--replay takes a number of waypoints, 1 or more, not {replay}")
    if seed is not None and replay is None:
        raise InputError("--seed selects the waypoints of --replay, so it needs that option")
    if seed is not None and seed < 0:
        raise InputError(f"--seed takes a number, 0 or more, not {seed}")
