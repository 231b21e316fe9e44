"""The option --replay, which repeats single removals of the replicated rules."""

import random
import secrets

from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.cases import Case
from nodeelim.replication.contents import Contents
from nodeelim.replication.filenames import trail_files
from nodeelim.replication.stored import replaying
from nodeelim.replication.stored.trail import Trail


def check(ledger: Ledger, contents: Contents, count: int | None, seed: int | None) -> None:
    """Repeat one removal from each of `count` random waypoints, with native arithmetic."""
    if count is None:
        ledger.leave_out("no removal was repeated; --replay does that")
        return
    waypoints = _list_waypoints(ledger, contents)
    if not waypoints:
        ledger.leave_out("the run has no waypoint from which to repeat a removal")
        return
    seed = secrets.randbelow(10**6) if seed is None else seed
    drawn = random.Random(seed).sample(waypoints, min(count, len(waypoints)))
    ledger.passed.append(f"--seed {seed} drew {len(drawn)} of the {len(waypoints)} waypoints")
    for case, start in drawn:
        _replay_removal(ledger, case, start)


def _list_waypoints(ledger: Ledger, contents: Contents) -> list[tuple[Case, int]]:
    found = []
    for case in contents.replicated_cases:
        try:
            trail = Trail.read(ledger.results, case)
        except (ValueError, LookupError):  # already reported by the check of the trails
            continue
        found += [(case, start) for start in sorted(trail.waypoints) if start < trail.removals]
    return found


def _replay_removal(ledger: Ledger, case: Case, start: int) -> None:
    title = f"removal {start + 1} on {case[0]} degree {case[1]}"
    log = ledger.results / trail_files(case)[0]
    ledger.report(f"repeating {title}")
    try:
        row = replaying.replay(ledger.results, case, start, whole_segment=False, exact=False)
    except (ValueError, LookupError) as error:
        ledger.faults.append(f"{log}: {title} cannot be repeated: {error}")
        return
    if row["outcome"] == replaying.DIFFERS:
        ledger.faults.append(f"{log}: {title} differs from the log: {row['remark']}")
    elif row["outcome"] == replaying.SENSITIVE:
        ledger.leave_out(f"{title} is too sensitive to rounding to be checked: {row['remark']}")
    else:
        tie = f", apart from a near tie: {row['remark']}" if row["remark"] else ""
        ledger.passed.append(f"{title} agrees with the log to {row['gap']:.0e}{tie}")
