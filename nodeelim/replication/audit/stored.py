"""The stored results: that all are there, that the declared method made them, and their bytes."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import nodeelim
from nodeelim.replication import design, schemas
from nodeelim.replication.arithmetic import PORTABLE, Arithmetic
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import (
    AUTHORS,
    MADE,
    PROOFS,
    STORED,
    equations,
    rule_file,
    study_file,
)
from nodeelim.replication.printed import paper_cases
from nodeelim.replication.stored import outcomes, provenance, rebuilding
from nodeelim.rules.loading import load

RELEASED_UP_TO = 2600  # equations, of the stored cases of a manifest of format 2


def required(ledger: Ledger) -> list[str]:
    """Those that the design calls for, and any others that the run has or lists."""
    cases = [c for c in paper_cases() if ledger.is_current or equations(c) <= RELEASED_UP_TO]
    names = [rule_file(STORED, case) for case in cases]
    names += [*map(study_file, design.STUDY_CASES), PROOFS, MADE, *ledger.contents.stored_files]
    names += [AUTHORS] * ledger.is_current
    listed = (name for name in ledger.checksums if name.startswith(f"results/{STORED}/"))
    lost = (name for name in listed if not ledger.path(name).exists())
    return list(dict.fromkeys([*(f"results/{name}" for name in names), *lost]))


def check(ledger: Ledger, recompute: int | None) -> None:
    contents = ledger.contents
    files = [*contents.stored_rules, *contents.study_files]

    def accounted_for(path: Path) -> Iterator[str]:
        made = set(contents.stored_files) - {PROOFS, MADE}
        if unlike := made ^ set(outcomes.made_in(ledger.results).file):
            yield f"it must have a row for each stored file and no other; see {min(unlike)}"

    def belonging(path: Path) -> Iterator[str]:
        for name in outcomes.files_with(outcomes.DIFFERS, schemas.read(path)):
            yield f"the run's code does not give the stored {name}"

    ledger.check(
        "{} stored rules have the declared method, start and removals",
        (f"results/{name}" for name in contents.stored_rules),
        lambda path: provenance.rule_faults(load(path), ledger.stored_rules),
    )
    ledger.check(
        "{} files of variants have the declared starts, and their removals add up",
        (f"results/{name}" for name in contents.study_files),
        lambda path: provenance.study_faults(schemas.STUDY.read(path), _case(path)),
    )
    if AUTHORS in contents.stored_files:
        ledger.check(
            f"{AUTHORS} has a credited and consistent row for each rule of Tables 1-4",
            [f"results/{AUTHORS}"],
            lambda path: provenance.authors_faults(schemas.read(path)),
        )
        ledger.left_out.append(
            "the authors' files are not part of a run, and were not measured again; the target "
            "authors does that"
        )
    ledger.check(f"{MADE} lists every stored file", [f"results/{MADE}"], accounted_for)
    ledger.check("the run found no stale stored rule", ["results/rebuilt.csv"], belonging)
    small = [name for name in files if equations(_case(Path(name))) <= (recompute or 0)]
    _recompute(ledger, small)
    if len(small) < len(files):
        ledger.left_out.append(
            f"{len(files) - len(small)} stored files, with their iteration counts, were not made "
            "again; --recompute EQUATIONS does that"
        )
    if absent := [case for case in paper_cases() if case not in contents.stored_cases]:
        cases = ", ".join(f"{domain} degree {degree}" for domain, degree in absent)
        ledger.left_out.append(f"the replication has stored no rule for {cases}")


def _case(path: Path) -> design.Case:
    return path.parent.name, int(path.stem)


def _recompute(ledger: Ledger, names: list[str]) -> None:
    arithmetic, left_out = Arithmetic(PORTABLE, os.environ), []

    def same_bytes(path: Path) -> Iterator[str]:
        name, made = path.relative_to(ledger.results).as_posix(), outcomes.made_in(ledger.results)
        if outcomes.is_comparable(made, name) or arithmetic.obstacle:
            found = rebuilding.rebuilt(ledger.results, [name], made)
        else:
            found = _rebuilt_apart(ledger.results, name, arithmetic)
        left_out.extend(outcomes.files_with(outcomes.OTHER_KERNELS, found))
        if outcomes.files_with(outcomes.DIFFERS, found):
            yield "it has other bytes when it is made again"

    outcome = "{} stored files have the same bytes when they are made again"
    ledger.check(outcome, (f"results/{name}" for name in names), same_bytes)
    if left_out:
        ledger.passed = [line for line in ledger.passed if line != outcome.format(len(names))]
        cause = arithmetic.obstacle or "other kernels made them"
        ledger.left_out.append(f"{len(left_out)} stored files could not be made again: {cause}")


def _rebuilt_apart(results: Path, name: str, arithmetic: Arithmetic) -> pd.DataFrame:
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
    return schemas.REBUILT.parse(done.stdout, name)
