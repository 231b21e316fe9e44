"""Each CSV file against a new computation from its sources."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from nodeelim.catalog.standings import catalog_digest, standings
from nodeelim.replication import schemas
from nodeelim.replication.analysis.blocks import blocks
from nodeelim.replication.analysis.counts import counts
from nodeelim.replication.analysis.errors import errors, with_authors
from nodeelim.replication.analysis.findings import findings
from nodeelim.replication.analysis.iterations import iterations
from nodeelim.replication.analysis.orientations import orientations
from nodeelim.replication.analysis.replicated import replicated
from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.claims import claims
from nodeelim.replication.contents import AUTHORS, OWN_VARIANTS, PROOFS, errors_name
from nodeelim.replication.design import INTEGRANDS, PAPERS_INTEGRAND
from nodeelim.replication.printed import paper_cases
from nodeelim.rules.rule import Rule


def check(ledger: Ledger) -> None:
    contents, read = ledger.contents, ledger.read

    def follows(name: str, expected: Callable[[], pd.DataFrame]) -> None:
        ledger.check(
            f"{name}.csv follows from its sources",
            [f"results/{name}.csv"],
            lambda path: differences.of_frame(schemas.schema_of(path), read(name), expected()),
        )

    def stored() -> list[Rule]:
        return list(ledger.stored_rules.values())

    def study() -> pd.DataFrame:
        return schemas.STUDY.joined(ledger.results / name for name in contents.study_files)

    def new_findings() -> pd.DataFrame:
        by_integrand = {name: read(errors_name(name)) for name in contents.integrands}
        fresh = findings(
            study(), by_integrand, read(OWN_VARIANTS) if contents.own_variants else None
        )
        return fresh if ledger.is_current else read("findings")[["id", "measure"]].merge(fresh)

    def new_study(name: str, path: Path) -> Iterator[str]:
        fresh = errors(INTEGRANDS[name], ledger.rules, stored(), *sampling)
        authors = schemas.read_if_any(ledger.results / AUTHORS)
        return differences.of_errors(path, with_authors(fresh, authors, name, *sampling))

    sampling = ledger.settings["samples"], ledger.settings["study_seed"]
    proofs = ledger.results / PROOFS
    follows("replicated", lambda: replicated(ledger.stored_rules, schemas.read_if_any(proofs)))
    follows("counts", lambda: counts(ledger.rules, read("replicated"), read("records")))
    for name in contents.integrands:
        file = f"{errors_name(name)}.csv"
        if name in INTEGRANDS:
            ledger.check(
                f"{file} matches a new study", [f"results/{file}"], partial(new_study, name)
            )
        else:
            ledger.left_out.append(f"{file} has only its checksum; this code lacks its integrand")
    follows("iterations", lambda: iterations(stored()))
    if ledger.is_current:
        follows("claims", lambda: claims(stored(), read("replicated"), study(), read("errors")))
        follows("blocks", lambda: blocks(INTEGRANDS[PAPERS_INTEGRAND], stored(), *sampling))
        follows("orientations", lambda: orientations(stored(), *sampling))
    else:
        ledger.left_out.append("claims.csv has only its checksum; this release judges otherwise")
    if ledger.knows_the_design:
        follows("findings", new_findings)
    else:
        ledger.left_out.append("findings.csv has only its checksum; this code has another design")
    if ledger.manifest.get("catalog") == catalog_digest():
        follows("records", lambda: schemas.RECORDS.typed(standings()))
    else:
        ledger.left_out.append("records.csv has only its checksum; the run saw another catalogue")
    if contents.own_variants:
        ledger.left_out.append(f"the runs in {OWN_VARIANTS}.csv were not repeated")
    if contents.cases != paper_cases():
        ledger.left_out.append(
            "the run has another list of cases than the paper, and was held to it"
        )
