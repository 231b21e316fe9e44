"""A run under audit, and the outcome of each check."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from nodeelim.common.errors import InputError
from nodeelim.common.files import checksum, read_json
from nodeelim.replication import design, schemas
from nodeelim.replication.contents import STORED, Contents, rule_file
from nodeelim.replication.manifest import FORMAT
from nodeelim.replication.printed import paper_cases
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule

FOLDERS = ("results", "figures", "paper/tables")
#: Files that no manifest lists, since they are timed, or made only on request.
APART = (
    "results/timings.csv", "results/report.html", "results/benchmark/*", "results/errors_plain.csv",
    "results/plain/*/*", "results/by_paper/*/*", "results/symmetric/*/*", "*/comparison*",
)  # fmt: skip

SINCE_FORMAT_3 = ("rebuilt", "blocks", "orientations", "excess", "ratios")
RELEASED_QUICK = {"T2": [3, 5, 7, 9], "T3": [5, 7], "T4": [3, 5], "T2xT2": [3, 5]}


def _upgraded(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Formats 1 and 2 have the paper's integrand alone, and list only unusual degrees."""
    full = {name: [p for d, p in paper_cases() if d == name] for name, _ in paper_cases()}
    degrees = settings.get("degrees") or {"full": full, "quick": RELEASED_QUICK}[settings["scope"]]
    implied = {"integrands": {design.PAPERS_INTEGRAND: list(degrees)}, "own_variants": []}
    return {**settings, **implied, "degrees": degrees}


class Ledger:
    """Names of files are as in the manifest: relative to the folder that holds results/."""

    def __init__(self, results: Path, progress: Callable[[str], None] | None) -> None:
        self.results, self._progress = results, progress
        self.root = results.parent if results.name not in ("", "..") else results / ".."
        self.passed: list[str] = []
        self.faults: list[str] = []
        self.left_out: list[str] = []
        path = results / "manifest.json"
        self.manifest = read_json(path)
        self.checksums: dict[str, str] = self.manifest.get("checksums", [])
        self.format = self.manifest.get("format")
        if self.format not in range(1, FORMAT + 1) or not isinstance(self.checksums, dict):
            raise InputError(f"{path} is not a manifest of format 1 to {FORMAT}")
        self.is_current = self.format == FORMAT
        try:
            settings = self.manifest["settings"]
            self.settings = settings if self.is_current else _upgraded(settings)
            without = () if self.is_current else SINCE_FORMAT_3
            self.contents = Contents(self.settings, results, without)
            names = [*self.checksums, *self.contents.made_files()]
        except (LookupError, TypeError, AttributeError) as error:
            raise InputError(f"{path} does not give the run's settings: {error!r}") from error
        if any(PurePosixPath(name).is_absolute() or ".." in name for name in names):
            raise InputError(f"{path} lists a file outside the run")
        #: Whether this code declares the run's integrands, and the same variants of a user's own.
        self.knows_the_design = set(self.contents.integrands) <= set(design.INTEGRANDS) and (
            self.contents.own_variants in ([], design.variants(design.OWN))
        )

    @cached_property
    def rules(self) -> list[Rule]:
        return [load(self.results / rule_file("rules", case)) for case in self.contents.cases]

    @cached_property
    def stored_rules(self) -> dict[design.Case, Rule]:
        return {c: load(self.results / rule_file(STORED, c)) for c in self.contents.stored_cases}

    def read(self, name: str) -> pd.DataFrame:
        return schemas.read(self.results / self.contents.data[name])

    def __str__(self) -> str:
        lines = [*(f"FAULT {fault}" for fault in self.faults), *self.passed]
        lines += [f"left out: {text}" for text in self.left_out]
        return "\n".join([*lines, f"the audit {'fails' if self.faults else 'passes'}"])

    def path(self, name: str) -> Path:
        first, _, rest = name.partition("/")
        return self.results / rest if first == "results" else self.root / name

    def report(self, text: str) -> None:
        if self._progress is not None:
            self._progress(text)

    def check(
        self, outcome: str, names: Iterable[str], check: Callable[[Path], Iterable[str]]
    ) -> None:
        """Run one check on each file that is there. `outcome` may hold {} for their number."""
        wanted, before = [self.path(name) for name in names], len(self.faults)
        paths = [path for path in wanted if path.is_file()]
        for path in paths:
            self.report(f"checking {path}")
            try:
                self.faults += [f"{path}: {fault}" for fault in check(path)]
            except (ValueError, LookupError, TypeError, ArithmeticError, OSError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else error
                self.faults.append(f"{path}: cannot be checked: {cause}")
        if paths and paths == wanted and len(self.faults) == before:
            self.passed.append(outcome.format(len(paths)))

    def check_files(self, required: Sequence[str]) -> None:
        """The run has these files and no others, and the manifest has their checksums."""
        present, before = set(self._present()) - {"results/manifest.json"}, len(self.faults)
        apart = {n for n in present - set(required) if any(map(PurePosixPath(n).match, APART))}
        for name in sorted({*required, *self.checksums, *present - apart}):
            if name not in required:
                self.faults.append(
                    f"{self.path(name)}: extra; the run's settings make no such file"
                )
            elif name not in present:
                self.faults.append(f"{self.path(name)}: missing")
            elif name not in self.checksums:
                self.faults.append(f"{self.path(name)}: missing from the manifest")
        if len(self.faults) == before:
            self.passed.append(f"the run has the {len(required)} files that its settings call for")
        if apart:
            kinds = sorted({"/".join(name.split("/")[:2]) for name in apart})
            self.left_out.append(f"timed, or made on request: {', '.join(kinds)}")
        listed = {self.path(name): value for name, value in self.checksums.items()}

        def unchanged(path: Path) -> Iterator[str]:
            if checksum(path) != listed[path]:
                yield "its checksum differs from the manifest's"

        self.check("{} files match their checksums", self.checksums, unchanged)

    def _present(self) -> Iterator[str]:
        for folder in FOLDERS:
            for path in self.path(folder).rglob("*"):
                if path.is_file() and not path.name.startswith("."):
                    yield f"{folder}/{path.relative_to(self.path(folder)).as_posix()}"
