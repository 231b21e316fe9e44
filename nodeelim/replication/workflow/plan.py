"""Decide which results a run computes, and which it takes from the cache."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from nodeelim.common.files import checksum
from nodeelim.common.records import read_rows
from nodeelim.domains import as_domain
from nodeelim.replication import design, keys
from nodeelim.replication.arithmetic import Arithmetic
from nodeelim.replication.cases import Case, equations, paper_cases, with_starts
from nodeelim.replication.contents import Contents
from nodeelim.replication.filenames import (
    AS_PRINTED_FILE,
    AUTHORS_FILE,
    REPLICATION,
    ROUNDING_FILE,
    case_of,
    rule_file,
)
from nodeelim.replication.manifest import read_manifest
from nodeelim.replication.sources import find_source
from nodeelim.replication.stored.cache import Entry, read_index, select_cached
from nodeelim.replication.workflow.settings import check_config, choose_root, select_run_settings
from nodeelim.replication.workflow.stamps import Stamps
from nodeelim.solver.memory import needed_bytes

PROJECT_RESULTS = Path("results")  # the runs under runs/ use its cache too
MAIN_TARGETS = {"all", "whole_replication", "paper", "figures", "html_report"}
BATCHED_UP_TO = 1600  # equations; such rules of our solver share a job, to save start-up time
SNAKEMAKE_MEGABYTES = 350  # for the processes that wrap a job on a cluster


class Plan:
    """The work of one run of the workflow.

    `targets` are the Snakemake rules and files that the user named. `is_writer` is true in
    Snakemake's main process, which alone writes the stamps (see stamps.py).
    """

    def __init__(
        self, config: Mapping[str, Any], targets: Sequence[str] = (), is_writer: bool = False
    ) -> None:
        self.config = check_config(config)
        self.settings = select_run_settings(self.config)
        self.contents = Contents(self.settings)
        self.root = choose_root(self.settings)
        self.results = Path(self.root, "results")
        self.arithmetic = Arithmetic(self.settings["arithmetic"], os.environ)
        self.keys = keys.run_keys()
        self.stamps = Stamps(self.root, is_writer)
        self.ignores_cache = "whole_replication" in targets
        #: Whether the tables and figures are drawn without first updating the results.
        self.only_draws = MAIN_TARGETS & set(targets) == {"figures"} and self._has_current_results()

        #: The entries of the cache that the run computes, each with its stamp, and those that it
        #: copies from the project's cache. It has all the others already.
        self.computed: dict[str, str] = {}
        self.copied: list[Entry] = []
        named = set(map(os.path.normpath, targets))
        self._small = [rule_file(REPLICATION, case) for case in self.contents.small_cases]
        if self.settings["scope"] == "quick":
            self._small += [AS_PRINTED_FILE, ROUNDING_FILE]  # they then have only a few small cases
        in_run = select_cached(self.results, self.contents.entries)
        missing = set(self.contents.entries) - in_run
        self._outdated = {entry.name for entry in missing - select_cached(PROJECT_RESULTS, missing)}
        for entry in self.contents.entries:
            is_requested = self.ignores_cache or str(self.results / entry.name) in named
            if is_requested or entry.name in self._small or entry.name in self._outdated:
                key = entry.key, self.arithmetic.key
                self.computed[entry.name] = self.stamps.update(entry.name, key, entry in missing)
            elif entry in missing:
                self.copied.append(entry)

    def _has_current_results(self) -> bool:
        if not (self.results / "manifest.json").is_file():
            return False
        manifest = read_manifest(self.results)
        made_by = manifest["keys"].get("results"), manifest.get("settings")
        paths = {name: Path(self.root, name) for name in self.contents.list_results()}
        return made_by == (self.keys["results"], self.settings) and all(
            path.is_file() and checksum(path) == manifest["checksums"].get(name)
            for name, path in paths.items()
        )

    def update_stamp(self, name: str, *parts: Any) -> str:
        """Update the stamp of steps that are not cached, and return its path. Its key covers
        `parts`, the arithmetic and the job scripts."""
        scripts = list(map(keys.digest_file, sorted(Path("scripts/steps").glob("*.py"))))
        return self.stamps.update(name, [parts, self.arithmetic.key, scripts])

    def match_computed(self, folder: str) -> str:
        """A regular expression for the cases, such as T3/15, that the run computes in `folder`."""
        names = [name for name in self.computed if Path(name).parents[1] == Path(folder)]
        return "|".join("{}/{}".format(*case_of(name)) for name in names) or "none"

    def list_sources(self, names: Iterable[str]) -> list[str]:
        """The paths of the files that hold the named sources (see sources.py)."""
        files = (file for n in names for file in find_source(n, self.contents).files(self.contents))
        return list(dict.fromkeys(os.path.normpath(self.results / file) for file in files))

    def list_batches(self) -> dict[str, list[Case]]:
        """For each domain, the cases of our solver that share a job."""
        cases = [case for case in self.contents.cases if equations(case) <= BATCHED_UP_TO]
        return {name: [case for case in cases if case[0] == name] for name, _ in cases}

    def list_own_study(self) -> tuple[list[Case], list[str]]:
        """The cases and the variants of the comparison of a user's own variants."""
        cases = [case for case in self.contents.study_cases if case in self.contents.cases]
        return cases, design.variants(design.BASELINE, design.OWN)

    def has_own_authors(self) -> bool:
        """Whether the run's folder has errors of the authors' rules for the run's settings."""
        return self._has_authors_errors(self.results)

    def _has_authors_errors(self, results: Path) -> bool:
        path = results / AUTHORS_FILE
        key = keys.errors_key(self.contents.sampling)
        return path.is_file() and any(row.get("errors_key") == key for row in read_rows(path))

    def describe_start(self, outputs: Iterable[str]) -> list[str]:
        """The notices that a run prints at its start, given the files that it will make."""
        lines = self.arithmetic.list_notices()
        names = {os.path.relpath(output, self.results) for output in outputs}
        if expensive := (names & set(self.computed)) - set(self._small):
            lines.append(self._describe_cost(expensive))
        has_errors = self.has_own_authors() or self._has_authors_errors(PROJECT_RESULTS)
        if "errors.csv" in names and not has_errors:
            lines.append(
                "The errors of the authors' rules are left out, since they were measured with "
                "other settings or code. The target `authors` measures them again from their files."
            )
        return lines

    def _describe_cost(self, names: set[str]) -> str:
        """The notice that these entries must be computed, with the time that cache.csv records."""
        index = read_index(PROJECT_RESULTS)
        minutes = sum(float(index[name]["seconds"]) for name in names & set(index)) / 60
        text = f"The cache is not used for {len(names)} of the expensive results"
        if names & self._outdated:
            text += ", since it has none that match the current code, parameters and packages"
        if minutes < 2:
            return f"{text}."
        time = f"{minutes / 60:.1f} hours" if minutes > 90 else f"{minutes:.0f} minutes"
        return (
            f"{text}. Computing them takes about {time} on one core. To run less, use "
            "`scripts/reproduce paper --config scope=quick`, or scope=small."
        )


def estimate_megabytes(case: Case, method: str, is_symmetric: bool = False) -> int:
    """The memory that a job needs. For a symmetric rule the group is not known in advance, so the
    estimate assumes order 2."""
    solved = equations(case) // (2 if is_symmetric else 1)
    return SNAKEMAKE_MEGABYTES + (needed_bytes(as_domain(case[0]), case[1], solved, method) >> 20)


def rank_urgency(case: Case) -> int:
    """The number of equations of the largest case that is this one or starts from its rule."""
    return max(equations(other) for other in paper_cases() if case in with_starts([other]))
