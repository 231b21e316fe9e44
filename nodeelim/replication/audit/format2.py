"""The audit of a run with a manifest of today's format."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from nodeelim.common.files import read_bytes
from nodeelim.common.records import csv_text, read_rows
from nodeelim.replication.audit import differences, pictures
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.claims import all_claims
from nodeelim.replication.contents import PROOFS, STORED, rule_file, stored_cells, stored_files
from nodeelim.replication.counts import count_rows
from nodeelim.replication.design import Cell
from nodeelim.replication.error_study import error_rows
from nodeelim.replication.findings import all_findings
from nodeelim.replication.iterations import iteration_rows
from nodeelim.replication.printed import cell_of, paper_cells
from nodeelim.replication.proofs import proof_row
from nodeelim.replication.replicated import replicated_rows
from nodeelim.replication.standings import catalog_digest, standings
from nodeelim.replication.stored import stored_rules, study_rows
from nodeelim.replication.typesetting.numbers import numbers
from nodeelim.replication.typesetting.stamp import stamp
from nodeelim.replication.typesetting.tables import table
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule

RADIUS_STEP = 1.1  # a radius is rounded up to two digits, and another BLAS may tip the second


def check(ledger: Ledger, proofs: bool) -> None:
    stored = [f"results/{name}" for name in stored_files(ledger.results)]
    lost = [
        name
        for name in ledger.checksums
        if name.startswith(f"results/{STORED}/") and not ledger.path(name).exists()
    ]
    required = [*ledger.contents.made_files(), *stored, *lost]
    ledger.check_files(required)
    ledger.check(
        "{} rules are valid", (n for n in required if n.endswith(".json")), differences.of_rule
    )
    _data(ledger)
    _typeset(ledger)
    pictures.check(ledger)
    _proofs(ledger, proofs)
    held = stored_cells(ledger.results)
    if absent := [cell for cell in paper_cells() if cell not in held]:
        cells = ", ".join(f"{domain} degree {degree}" for domain, degree in absent)
        ledger.left_out.append(f"the replication has stored no rule for {cells}")
    ledger.left_out.append(
        "the stored iteration counts and runs of variants were not repeated; "
        "the target replication does that"
    )
    if "degrees" in ledger.settings:
        ledger.left_out.append("the run has its own list of cells, and was held to that")


def _data(ledger: Ledger) -> None:
    results, settings = ledger.results, ledger.settings

    def rules() -> list[Rule]:
        return [load(results / rule_file("rules", cell)) for cell in ledger.contents.cells]

    def replicated() -> list[Rule]:
        return list(stored_rules(results).values())

    def exactly(name: str, rows: Callable[[], Iterable[Mapping[str, Any]]]) -> None:
        ledger.check(
            f"{name}.csv follows from its sources",
            [f"results/{name}.csv"],
            lambda path: differences.of_text(path, csv_text(rows())),
        )

    exactly("replicated", lambda: replicated_rows(results))
    exactly("counts", lambda: count_rows(rules(), results))
    ledger.check(
        "errors.csv matches a new study",
        ["results/errors.csv"],
        lambda path: differences.of_errors(
            path, error_rows(rules(), settings["samples"], settings["study_seed"], replicated())
        ),
    )
    exactly("iterations", lambda: iteration_rows(replicated()))
    exactly("claims", lambda: all_claims(results))
    exactly(
        "findings", lambda: all_findings(study_rows(results), read_rows(results / "errors.csv"))
    )
    if ledger.manifest.get("catalog") == catalog_digest():
        exactly("records", standings)
    else:
        ledger.left_out.append(
            "records.csv has only its checksum, since the run saw another catalogue"
        )


def _typeset(ledger: Ledger) -> None:
    def text(path: Path) -> Iterator[str]:
        is_table = path.stem != "numbers"
        expected = (
            table(path.stem, ledger.results)
            if is_table
            else numbers(ledger.results, ledger.settings)
        )
        return differences.of_text(path, expected)

    names = ledger.contents.made_files()
    ledger.check(
        "{} tables match the data", (name for name in names if name.endswith(".tex")), text
    )

    def stamped(path: Path) -> Iterator[str]:
        content = read_bytes(path)
        if not content.rstrip().endswith(b"%%EOF"):
            yield "it is cut short"
        if (
            stamp(ledger.path(n) for n in names if n.endswith((".tex", ".pdf"))).encode()
            not in content
        ):
            yield "it was not made from the run's tables and figures"

    ledger.check(
        "report.pdf bears the mark of these tables and figures", ["paper/report.pdf"], stamped
    )
    has_report = ledger.path("paper/report.pdf").is_file()
    ledger.left_out.append(
        "the pages of report.pdf were not read" if has_report else "the run has no report.pdf"
    )


def _proofs(ledger: Ledger, repeat: bool) -> None:
    def against(
        family: str, cells: Callable[[Path], list[Cell]]
    ) -> Callable[[Path], Iterator[str]]:
        def check(path: Path) -> Iterator[str]:
            for row, cell in differences.paired(path, cells(path)):
                rule = load(ledger.results / rule_file(family, cell))
                fresh: dict[str, Any] = {"domain": cell[0], "degree": cell[1], "nodes": len(rule)}
                if repeat:
                    ledger.report(f"proving {rule_file(family, cell)}")
                    fresh = proof_row(rule)
                    if not fresh["proved"] == row["proved"] == "yes":
                        del fresh["reason"]  # which hypothesis fails first is up to rounding
                    elif fresh["radius"] <= RADIUS_STEP * float(row["radius"]):
                        del fresh["radius"]
                yield from differences.of_row(row, fresh)

        return check

    outcome = "was proved again" if repeat else "names the right rules"
    ledger.check(
        f"proofs.csv {outcome}",
        ["results/proofs.csv"],
        against("rules", lambda _: ledger.contents.cells),
    )
    ledger.check(
        f"{PROOFS} {outcome}",
        [f"results/{PROOFS}"],
        against(STORED, lambda path: list(map(cell_of, read_rows(path)))),
    )
    if not repeat:
        ledger.left_out.append("the proofs were not repeated")
