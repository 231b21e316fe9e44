"""Check that the rules of a run are valid, and repeat their proofs."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from nodeelim.inspection.verification import verify
from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.cases import Case
from nodeelim.replication.contents import Contents
from nodeelim.replication.filenames import (
    REPLICATED_PROOFS_FILE,
    REPLICATION,
    SOLVER,
    case_of,
    rule_file,
)
from nodeelim.replication.proofs import prove_rules
from nodeelim.replication.schemas import CASE, PROOFS
from nodeelim.rules.loading import load

RADIUS_STEP = 1.1  # a radius is rounded up to two digits; another BLAS may change the second
PROOF_LISTS = {SOLVER: "proofs.csv", REPLICATION: REPLICATED_PROOFS_FILE}  # by folder of rules


def check_validity(ledger: Ledger) -> None:
    def find_faults(path: Path) -> Iterator[str]:
        report = verify(load(path), *case_of(path))
        return (finding.text for finding in report.findings)

    ledger.check("{} rules are valid", _list_rules(ledger), find_faults)


def check_proofs(ledger: Ledger, contents: Contents, repeat: bool) -> None:
    """Compare each list of proofs with its rules."""
    success = "agrees with new proofs" if repeat else "lists the run's rules"
    for folder, cases in ((SOLVER, contents.cases), (REPLICATION, contents.replicated_cases)):
        name = PROOF_LISTS[folder]
        find_faults = partial(_find_faults_of_list, ledger, folder, cases, repeat)
        ledger.check(f"{name} {success}", [f"results/{name}"], find_faults)
    if not repeat:
        ledger.leave_out("the proofs were not repeated")


def _find_faults_of_list(
    ledger: Ledger, folder: str, cases: list[Case], repeat: bool, path: Path
) -> Iterator[str]:
    found = PROOFS.read(path)
    paths = [ledger.results / rule_file(folder, case) for case in cases]
    if repeat and len(found) == len(paths):
        fresh = PROOFS.typed(prove_rules(_announce(ledger, paths)))
        # The reason for a failed proof depends on rounding, so it is not compared.
        fresh["reason"] = fresh.reason.where(fresh.proved & found.proved, found.reason)
        is_near = fresh.radius <= RADIUS_STEP * found.radius
        fresh["radius"] = fresh.radius.mask(is_near, found.radius)
    else:
        rows = [(rule.domain, rule.degree, len(rule)) for rule in map(load, paths)]
        fresh = pd.DataFrame(rows, columns=[*CASE, "nodes"])
    return differences.compare_frame(PROOFS, found, fresh)


def check_proofs_of_other_code(ledger: Ledger, repeat: bool) -> None:
    """Try to prove every rule of a run that other code made. It is a fault if the run lists a rule
    as proved and the proof now fails. The radii are not compared."""
    if not repeat or ledger.faults:
        ledger.leave_out("the proofs were not repeated")
        return
    paths = list(map(ledger.path, _list_rules(ledger)))
    proved = dict(zip(paths, prove_rules(_announce(ledger, paths)).proved, strict=True))
    ledger.passed.append(f"{sum(proved.values())} of {len(proved)} rules were proved to exist")

    def find_faults(folder: str, path: Path) -> Iterator[str]:
        for row in PROOFS.read(path).query("proved").itertuples():
            if not proved.get(ledger.results / rule_file(folder, (row.domain, row.degree))):
                yield f"the proof for {row.domain} degree {row.degree} cannot be repeated"

    for folder, name in PROOF_LISTS.items():
        success = f"every proof in {name} was repeated"
        ledger.check(success, [f"results/{name}"], partial(find_faults, folder))


def _list_rules(ledger: Ledger) -> list[str]:
    return [name for name in ledger.checksums if re.fullmatch(r"results/\w+/\w+/\d+\.json", name)]


def _announce(ledger: Ledger, paths: list[Path]) -> Iterator[Path]:
    for path in paths:
        ledger.report(f"proving {path}")
        yield path
