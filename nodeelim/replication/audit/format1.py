"""The audit of a run with a manifest of format 1."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from nodeelim.common.records import read_text
from nodeelim.replication.analysis.counts import own_counts
from nodeelim.replication.analysis.errors import errors
from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import rule_file
from nodeelim.replication.design import INTEGRANDS, PAPERS_INTEGRAND
from nodeelim.replication.schemas import NODE_COUNTS
from nodeelim.rules.loading import load

#: How the label of each row of a table of counts ends.
LABELS = {
    "n_tp": "tp}$",
    "published": "elim}$, published",
    "n_elim": "elim}$, this run",
    "n_opt": "n_\\mathrm{opt}$",
}


def _required(ledger: Ledger) -> list[str]:
    """This format does not record the cases of the claims, so those rules are taken as listed."""
    contents, with_claims = ledger.contents, ledger.settings["rules"] == "build"
    data = ["counts", "errors", *["claims", "comparison", "errors_plain", "timings"] * with_claims]
    tables = [*contents.domains, "numbers", *["claims", "comparison"] * with_claims]
    figures = [name for name in contents.figures if name != "records"] + [
        "comparison"
    ] * with_claims
    names = [
        *(f"results/{rule_file('rules', case)}" for case in contents.built),
        *(f"results/{name}.csv" for name in data),
        *(f"paper/tables/{name}.tex" for name in tables),
        *(f"figures/{name}.{kind}" for name in figures for kind in ("pdf", "png")),
        *(name for name in ledger.checksums if re.fullmatch(r"results/\w+/\w+/\d+\.json", name)),
    ]
    return list(dict.fromkeys(names))


def check(ledger: Ledger) -> None:
    required, settings = _required(ledger), ledger.settings

    def counted(path: Path) -> Iterator[str]:
        fresh = own_counts(ledger.rules)
        found = NODE_COUNTS.only(fresh.columns).typed(pd.read_csv(path))
        return differences.of_frame(NODE_COUNTS, found, fresh)

    def studied(path: Path) -> Iterator[str]:
        rules = ledger.rules
        if path.name != "errors.csv":
            rules = [load(ledger.results / name) for name in ledger.manifest["claims"]["plain"]]
        integrand = INTEGRANDS[PAPERS_INTEGRAND]
        fresh = errors(integrand, rules, [], settings["samples"], settings["study_seed"])
        return differences.of_errors(path, fresh[fresh.rule != "triangle-product"])

    ledger.check_files(required)
    ledger.check(
        "{} rules are valid", (n for n in required if n.endswith(".json")), differences.of_rule
    )
    ledger.check("the counts match the rules", ["results/counts.csv"], counted)
    ledger.check(
        "{} files of errors match a new study",
        (n for n in required if n.startswith("results/errors")),
        studied,
    )
    check_count_tables(ledger)
    ledger.left_out.append(
        "a manifest of format 1 comes with no proofs and no replication; its claims, comparison, "
        "other tables, figures and catalogue counts have only their checksums, and report.pdf none"
    )


def check_count_tables(ledger: Ledger) -> None:
    """By their numbers alone, so that it holds for the tables of any release."""

    def table(path: Path) -> Iterator[str]:
        counts = own_counts(rule for rule in ledger.rules if rule.domain == path.stem)
        for key, label in LABELS.items():
            cases = " ".join(re.findall(re.escape(label) + " &(.*)", read_text(path)))
            if list(map(int, re.findall(r"\d+", cases))) != counts[key].dropna().tolist():
                yield f"its row of {key} does not match the rules"

    names = (f"paper/tables/{domain}.tex" for domain in ledger.contents.domains)
    ledger.check("{} tables of counts match the rules", names, table)
