"""The options --recompute and --replay, which repeat stored runs in whole or in part."""

import os
import random
import secrets
import subprocess
import sys
from pathlib import Path

import nodeelim
from nodeelim.replication.arithmetic import PORTABLE, Arithmetic
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.cases import REBUILT_UP_TO, Case, equations
from nodeelim.replication.filenames import AS_PRINTED_FILE, case_of, trail_files
from nodeelim.replication.stored import outcomes, rebuilding, replaying
from nodeelim.replication.stored.trail import Trail
from nodeelim.solver.paper.factoring import ITERATED_FROM


def recompute(ledger: Ledger, most_equations: int | None) -> None:
    """Make the stored rules and variants up to a size again, and compare their bytes."""
    contents = ledger.run.contents
    names = [*contents.stored_rules, *contents.study_files]
    chosen = [name for name in names if equations(case_of(name)) <= (most_equations or 0)]
    if AS_PRINTED_FILE in contents.stored_files:
        names.append(AS_PRINTED_FILE)
        if (most_equations or 0) >= REBUILT_UP_TO:
            chosen.append(AS_PRINTED_FILE)
    if len(chosen) < len(names):
        count = len(names) - len(chosen)
        ledger.leave_out(f"{count} stored files were not made again; --recompute does that")

    # A large rule without a trail is from release 1.1, whose linear algebra rounded otherwise.
    older = [
        name
        for name in chosen
        if name in contents.stored_rules
        and equations(case_of(name)) >= ITERATED_FROM
        and case_of(name) not in contents.trail_cases
    ]
    if older:
        ledger.leave_out(f"{len(older)} stored rules can be made again only by release 1.1")
    _make_again(ledger, [name for name in chosen if name not in older])


def _make_again(ledger: Ledger, names: list[str]) -> None:
    results = ledger.run.results
    arithmetic = Arithmetic(PORTABLE, os.environ)
    found = []
    for name in names:
        ledger.report(f"making {name} again")
        try:
            if outcomes.has_the_kernels_of(results, name) or arithmetic.obstacle:
                found.append(rebuilding.make_again(results, name))
            else:
                found.append(_make_again_apart(results, name, arithmetic))
        except (ValueError, LookupError) as error:
            ledger.faults.append(f"{results / name}: cannot be made again: {error}")
            continue
        if found[-1] == outcomes.DIFFERS:
            ledger.faults.append(f"{results / name}: it has other bytes when it is made again")
    if count := found.count(outcomes.IDENTICAL):
        ledger.passed.append(f"{count} stored files have the same bytes when they are made again")
    if count := found.count(outcomes.OTHER_KERNELS):
        cause = arithmetic.obstacle or "other kernels made them"
        ledger.leave_out(f"{count} stored files could not be made again: {cause}")


def _make_again_apart(results: Path, name: str, arithmetic: Arithmetic) -> str:
    """In another process, since the libraries choose their kernels when they are loaded."""
    code = {"PYTHONPATH": str(Path(nodeelim.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-P", "-m", rebuilding.__name__, results.resolve(), name],
        env=os.environ | arithmetic.variables | code,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise ValueError(done.stderr.strip().rpartition("\n")[2])
    return done.stdout.strip()


def replay(ledger: Ledger, count: int | None, seed: int | None) -> None:
    """Repeat one removal from each of `count` waypoints, with this processor's own kernels."""
    if count is None:
        ledger.leave_out("no stored removal was repeated; --replay does that")
        return
    waypoints = _waypoints(ledger)
    if not waypoints:
        ledger.leave_out("the run has no waypoint from which to repeat a removal")
        return
    seed = secrets.randbelow(10**6) if seed is None else seed
    drawn = random.Random(seed).sample(waypoints, min(count, len(waypoints)))
    ledger.passed.append(f"--seed {seed} drew {len(drawn)} of the {len(waypoints)} waypoints")
    for case, start in drawn:
        _replay_one(ledger, case, start)


def _waypoints(ledger: Ledger) -> list[tuple[Case, int]]:
    found = []
    for case in ledger.run.contents.trail_cases:
        try:
            trail = Trail.read([ledger.run.results / name for name in trail_files(case)])
        except ValueError:  # the check of the trails has named it
            continue
        found += [(case, start) for start in sorted(trail.waypoints) if start < trail.removals]
    return found


def _replay_one(ledger: Ledger, case: Case, start: int) -> None:
    title = f"removal {start + 1} on {case[0]} degree {case[1]}"
    log = ledger.run.results / trail_files(case)[0]
    ledger.report(f"repeating {title}")
    try:
        row = replaying.replay(ledger.run.results, case, start, whole_stretch=False, exact=False)
    except (ValueError, LookupError) as error:
        ledger.faults.append(f"{log}: {title} cannot be repeated: {error}")
        return
    if row["outcome"] == outcomes.DIFFERS:
        ledger.faults.append(f"{log}: {title} is not as logged: {row['remark']}")
    elif row["outcome"] == outcomes.UNSTABLE:
        ledger.leave_out(f"{title} amplifies rounding too much to be judged: {row['remark']}")
    else:
        tie = f", but for a near tie: {row['remark']}" if row["remark"] else ""
        ledger.passed.append(f"{title} agrees with the log to {row['gap']:.0e}{tie}")
