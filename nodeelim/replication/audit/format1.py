"""The audit of a run with a manifest of format 1."""

import re
from collections.abc import Iterator
from pathlib import Path

from nodeelim.common.records import read_text
from nodeelim.domains import as_domain
from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import rule_file
from nodeelim.replication.counts import own_columns
from nodeelim.replication.error_study import error_rows
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule


def _required(ledger: Ledger) -> list[str]:
    """This format does not record the cells of the claims, so those rules are taken as listed."""
    contents, with_claims = ledger.contents, ledger.settings["rules"] == "build"
    data = ["counts", "errors", *["claims", "comparison", "errors_plain", "timings"] * with_claims]
    tables = [*contents.domains, "numbers", *["claims", "comparison"] * with_claims]
    figures = [name for name in contents.figures if name != "records"] + [
        "comparison"
    ] * with_claims
    names = [
        *(f"results/{rule_file('rules', cell)}" for cell in contents.built),
        *(f"results/{name}.csv" for name in data),
        *(f"paper/tables/{name}.tex" for name in tables),
        *(f"figures/{name}.{kind}" for name in figures for kind in ("pdf", "png")),
        *(name for name in ledger.checksums if re.fullmatch(r"results/\w+/\w+/\d+\.json", name)),
    ]
    return list(dict.fromkeys(names))


def check(ledger: Ledger) -> None:
    required, settings = _required(ledger), ledger.settings

    def counted() -> list[Rule]:
        return [load(ledger.results / rule_file("rules", cell)) for cell in ledger.contents.cells]

    def errors(path: Path) -> Iterator[str]:
        rules = counted()
        if path.name != "errors.csv":
            rules = [load(ledger.results / name) for name in ledger.manifest["claims"]["plain"]]
        rows = error_rows(rules, settings["samples"], settings["study_seed"])
        return differences.of_errors(path, (r for r in rows if r["rule"] != "triangle-product"))

    def table(path: Path) -> Iterator[str]:
        rules = [rule for rule in counted() if rule.region is as_domain(path.stem)]
        for label, key in (
            ("tp}$", "n_tp"),
            ("elim}$, published", "published"),
            ("elim}$, this run", "n_elim"),
            ("n_\\mathrm{opt}$", "n_opt"),
        ):
            cells = " ".join(re.findall(re.escape(label) + " &(.*)", read_text(path)))
            if re.findall(r"\d+", cells) != [
                str(n) for rule in rules if (n := own_columns(rule)[key])
            ]:
                yield f"its row of {key} does not match the rules"

    ledger.check_files(required)
    ledger.check(
        "{} rules are valid", (n for n in required if n.endswith(".json")), differences.of_rule
    )
    ledger.check(
        "the counts match the rules",
        ["results/counts.csv"],
        lambda path: differences.of_rows(path, map(own_columns, counted())),
    )
    ledger.check(
        "{} files of errors match a new study",
        (n for n in required if n.startswith("results/errors")),
        errors,
    )
    ledger.check(
        "{} tables of counts match the rules",
        (f"paper/tables/{d}.tex" for d in ledger.contents.domains),
        table,
    )
    ledger.left_out.append(
        "a manifest of format 1 comes with no proofs and no replication; its claims, comparison, "
        "other tables, figures and catalogue counts have only their checksums, and report.pdf none"
    )
