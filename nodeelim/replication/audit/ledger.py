"""The outcome of each check of a run."""

from collections.abc import Callable, Iterable
from pathlib import Path

from nodeelim.replication.recorded import RecordedRun

MOST_NAMED = 12  # of the files that have only their checksums

Check = Callable[[Path], Iterable[str]]  # gives the faults of one file


class Ledger:
    """Files are named as in the manifest: relative to the folder that holds results/."""

    def __init__(self, run: RecordedRun, progress: Callable[[str], None] | None) -> None:
        self.run = run
        self.passed: list[str] = []
        self.faults: list[str] = []
        self.left_out: list[str] = []
        #: The files of which more than the checksum was checked.
        self.examined: set[str] = set()
        self._progress = progress

    def report(self, text: str) -> None:
        """Show progress."""
        if self._progress is not None:
            self._progress(text)

    def leave_out(self, text: str) -> None:
        self.left_out.append(text)

    def check(self, success: str, names: Iterable[str], check: Check) -> None:
        """Check the content of each file. `success` is noted if all are there and pass, and may
        hold {} for their number."""
        wanted = list(names)
        present = [name for name in wanted if self.run.path(name).is_file()]
        faults_before = len(self.faults)
        for name in present:
            self._check_file(self.run.path(name), check)
        self.examined.update(wanted)
        if wanted and present == wanted and len(self.faults) == faults_before:
            self.passed.append(success.format(len(wanted)))

    def _check_file(self, path: Path, check: Check) -> None:
        self.report(f"checking {path}")
        try:
            self.faults += [f"{path}: {fault}" for fault in check(path)]
        except (ValueError, LookupError, TypeError, ArithmeticError, OSError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            self.faults.append(f"{path}: cannot be checked: {cause}")

    @property
    def status(self) -> int:
        """The exit status of the audit."""
        return 1 if self.faults else 0

    def unexamined(self) -> list[str]:
        """The files of which only the checksum was checked."""
        return [name for name in self.run.checksums if name not in self.examined]

    def __str__(self) -> str:
        lines = [f"FAULT {fault}" for fault in self.faults]
        lines += self.passed
        lines += [f"left out: {text}" for text in self.left_out]
        unexamined = self.unexamined()
        if unexamined:
            cause = "this code would not make these as the run did"
            lines.append(f"left out: {cause}: {_summary(unexamined)}")
        if self.faults:
            lines.append("the audit fails")
        elif unexamined:
            share = f"{len(unexamined)} of {len(self.run.checksums)} files"
            lines.append(f"the audit passes in part: {share} have only their checksums")
        else:
            lines.append("the audit passes")
        return "\n".join(lines)


def _summary(names: list[str]) -> str:
    """The files; or, if they are many, those of results/ itself and the folders of the others."""
    if len(names) <= MOST_NAMED:
        return ", ".join(names)
    places = []
    for name in names:
        parts = Path(name).parts
        is_result = parts[0] == "results" and len(parts) == 2
        places.append(name if is_result else f"files in {Path(*parts[:-1][:2]).as_posix()}/")
    return ", ".join(dict.fromkeys(places))
