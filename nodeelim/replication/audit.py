"""`nodeelim audit`: check a run's files against their checksums, and against each other.

The recomputations do not rely on the checksums, so they also catch a change that was followed by
a new manifest.
"""

from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.files import read_json
from nodeelim.inspection.verification import verify
from nodeelim.replication import tables
from nodeelim.replication.claims import all_claims
from nodeelim.replication.counts import own_columns, published_columns
from nodeelim.replication.error_study import error_rows
from nodeelim.replication.manifest import FORMAT, checksum
from nodeelim.replication.records import Row, csv_text, read_rows, read_text
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule

ERROR_TOLERANCE = 1e-9  # relative change of an error that another BLAS may cause
ROUNDING = 2e-14  # and its change relative to the integral


def audit(results: Path) -> tuple[list[str], list[str]]:
    """A line for each kind of check that passed, and one for each fault, naming the file."""
    run = _Run(results)
    checks: list[tuple[str, str, Callable[[Path], Iterator[str]]]] = [
        ("files match their checksums", "*", run.check_checksum),
        ("rules are valid", "results/*/*/*.json", run.check_rule),
        ("file of counts matches the rules", "results/counts.csv", run.check_counts),
        ("files of errors match a new study", "results/errors*.csv", run.check_errors),
        ("file of claims matches the data", "results/claims.csv", run.check_claims),
        ("tables match the data", "paper/tables/*.tex", run.check_table),
    ]
    passed: list[str] = []
    faults: list[str] = []
    for outcome, pattern, check in checks:
        paths, before = run.paths(pattern), len(faults)
        for path in paths:
            try:
                faults += [f"{path}: {fault}" for fault in check(path)]
            except (ValueError, LookupError, TypeError, ArithmeticError) as error:
                faults.append(f"{path}: cannot be checked: {error}")
        if paths and len(faults) == before:
            passed.append(f"{len(paths)} {outcome}")
    return passed, faults


class _Run:
    def __init__(self, results: Path) -> None:
        self.results = results
        self.root = results.parent if results.name not in ("", "..") else results / ".."
        self.manifest = read_json(results / "manifest.json")
        listed = self.manifest.get("checksums")
        if (
            self.manifest.get("format") != FORMAT
            or not isinstance(listed, dict)
            or "results/counts.csv" not in listed
        ):
            raise InputError(f"{results / 'manifest.json'} is not a manifest of format {FORMAT}")
        if any(PurePosixPath(name).is_absolute() or ".." in name for name in listed):
            raise InputError(f"{results / 'manifest.json'} lists a file outside the run")
        self.checksums = {self._locate(name): value for name, value in listed.items()}

    def _locate(self, name: str) -> Path:
        first, _, rest = name.partition("/")
        return self.results / rest if first == "results" else self.root / name

    def paths(self, pattern: str) -> list[Path]:
        return [
            self._locate(n) for n in self.manifest["checksums"] if PurePosixPath(n).match(pattern)
        ]

    def _counted_rules(self) -> list[Rule]:
        rows = read_rows(self.results / "counts.csv")
        return [
            load(self.results / "rules" / r["domain"] / f"{int(r['degree'])}.json") for r in rows
        ]

    def check_checksum(self, path: Path) -> Iterator[str]:
        if checksum(path) != self.checksums[path]:
            yield "its checksum differs from the manifest's"

    def check_rule(self, path: Path) -> Iterator[str]:
        report = verify(load(path), path.parent.name, int(path.stem))
        yield from (finding.text for finding in report.findings)

    def check_counts(self, path: Path) -> Iterator[str]:
        for row, rule in zip(read_rows(path), self._counted_rules(), strict=True):
            yield from _differences(row, own_columns(rule) | published_columns(rule))

    def check_errors(self, path: Path) -> Iterator[str]:
        if path.name == "errors.csv":
            rules = self._counted_rules()
        else:
            rules = [load(self.results / name) for name in self.manifest["claims"]["plain"]]
        settings, stored = self.manifest["settings"], read_rows(path)
        for row, fresh in zip(
            stored, error_rows(rules, settings["samples"], settings["study_seed"]), strict=True
        ):
            slack = ERROR_TOLERANCE + ROUNDING / max(fresh["relative"], 1e-300)
            for key in ("absolute", "relative"):
                if abs(float(row[key]) - fresh[key]) <= slack * fresh[key]:
                    fresh[key] = row[key]
            yield from _differences(row, fresh)

    def check_claims(self, path: Path) -> Iterator[str]:
        rules = self.manifest["claims"]
        yield from _changed_line(
            path, csv_text(all_claims(self.results, rules["plain"], rules["triangles"]))
        )

    def check_table(self, path: Path) -> Iterator[str]:
        yield from _changed_line(
            path, tables.render(path.stem, self.results, self.manifest["settings"])
        )


def _differences(row: Row, fresh: dict[str, Any]) -> Iterator[str]:
    for key, value in fresh.items():
        if row[key] != ("" if value is None else str(value)):
            cell = f"{fresh['domain']} degree {fresh['degree']}"
            yield f"{cell} has {key} = {row[key]}, but should have {value}"


def _changed_line(path: Path, expected: str) -> Iterator[str]:
    pairs = zip([*read_text(path).splitlines(), ""], [*expected.splitlines(), ""], strict=False)
    for number, (found, wanted) in enumerate(pairs, start=1):
        if found != wanted:
            yield f"line {number} should read: {wanted}"
            return
