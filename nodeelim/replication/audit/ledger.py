"""The outcome of each check of a run."""

from collections.abc import Callable, Iterable
from pathlib import Path

from nodeelim.replication.keys import run_keys
from nodeelim.replication.machine import describe_commit
from nodeelim.replication.manifest import read_manifest

# The exit statuses of the audit.
PASSED = 0
FAILED = 1
OTHER_CODE = 3

Check = Callable[[Path], Iterable[str]]  # gives the faults of one file


class Ledger:
    """The checks of one audit that passed, failed or were left out.

    Files are named as in the manifest, relative to the folder that contains results/.
    """

    def __init__(self, results: Path, progress: Callable[[str], None] | None) -> None:
        self.results = results
        self.manifest = read_manifest(results)
        self.checksums: dict[str, str] = self.manifest["checksums"]
        self.is_by_this_code = self.manifest["keys"] == run_keys()
        self.passed: list[str] = []
        self.faults: list[str] = []
        self.left_out: list[str] = []
        self.report = progress or (lambda text: None)

    def path(self, name: str) -> Path:
        first, _, rest = name.partition("/")
        root = self.results.parent if self.results.name not in ("", "..") else self.results / ".."
        return self.results / rest if first == "results" else root / name

    def leave_out(self, text: str) -> None:
        self.left_out.append(text)

    def check(self, success: str, names: Iterable[str], check: Check) -> None:
        """Apply `check` to each named file that exists, and record its faults. If all files exist
        and pass, record the line `success`, in which {} is replaced by their number."""
        wanted = list(map(self.path, names))
        present = [path for path in wanted if path.is_file()]
        faults_before = len(self.faults)
        for path in present:
            self.report(f"checking {path}")
            try:
                self.faults += [f"{path}: {fault}" for fault in check(path)]
            except (ValueError, LookupError, TypeError, ArithmeticError, OSError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else error
                self.faults.append(f"{path}: cannot be checked: {cause}")
        if wanted and present == wanted and len(self.faults) == faults_before:
            self.passed.append(success.format(len(wanted)))

    @property
    def status(self) -> int:
        """The exit status of the audit."""
        if self.faults:
            return FAILED
        return PASSED if self.is_by_this_code else OTHER_CODE

    def __str__(self) -> str:
        lines = [f"FAULT {fault}" for fault in self.faults]
        lines += self.passed
        lines += [f"left out: {text}" for text in self.left_out]
        if not self.is_by_this_code:
            lines.append(
                "This run was made with different code or package versions, so no result, table "
                f"or figure was recomputed. Check out commit {describe_commit(self.manifest)} in "
                "another folder, install its pinned packages, and audit this run from there."
            )
        endings = {PASSED: "passes", FAILED: "fails", OTHER_CODE: "is incomplete"}
        return "\n".join([*lines, f"the audit {endings[self.status]}"])
