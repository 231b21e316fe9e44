"""The lists of proofs, against the rules."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import PROOFS
from nodeelim.replication.proofs import proofs
from nodeelim.replication.schemas import CASE
from nodeelim.replication.schemas import PROOFS as SCHEMA
from nodeelim.rules.rule import Rule

RADIUS_STEP = 1.1  # a radius is rounded up to two digits, and another BLAS may tip the second


def check(ledger: Ledger, repeat: bool) -> None:
    def announced(rules: Sequence[Rule]) -> Iterator[Rule]:
        for rule in rules:
            ledger.report(f"proving {rule!r}")
            yield rule

    def against(path: Path, rules: Sequence[Rule]) -> Iterator[str]:
        found = SCHEMA.read(path)
        named = [(rule.domain, rule.degree, len(rule)) for rule in rules]
        fresh = pd.DataFrame(named, columns=[*CASE, "nodes"])
        if repeat and len(found) == len(fresh):
            fresh = proofs(announced(rules))
            # Which hypothesis fails first is up to rounding.
            fresh["reason"] = fresh.reason.where(fresh.proved & found.proved, found.reason)
            near = fresh.radius <= RADIUS_STEP * found.radius
            fresh["radius"] = fresh.radius.mask(near, found.radius)
        return differences.of_frame(SCHEMA, found, fresh)

    outcome = "was proved again" if repeat else "names the right rules"
    ledger.check(
        f"proofs.csv {outcome}", ["results/proofs.csv"], lambda path: against(path, ledger.rules)
    )
    ledger.check(
        f"{PROOFS} {outcome}",
        [f"results/{PROOFS}"],
        lambda path: against(path, list(ledger.stored_rules.values())),
    )
    if not repeat:
        ledger.left_out.append("the proofs were not repeated")
