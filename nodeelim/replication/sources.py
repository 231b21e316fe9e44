"""What results, tables and figures are made from: for each source, its files and its value."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from nodeelim.common.errors import InputError
from nodeelim.common.frames import Schema
from nodeelim.replication import filenames, schemas
from nodeelim.replication.cases import Case
from nodeelim.replication.contents import REPORT_SOURCE, Contents
from nodeelim.replication.filenames import REPLICATION, SOLVER, case_of, rule_file, study_file
from nodeelim.replication.keys import seeds_key
from nodeelim.replication.results import ERRORS, errors_of
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule


class Source(NamedTuple):
    """`files` names the files within results/. `read` gives the value, from their paths."""

    files: Callable[[Contents], list[str]]
    read: Callable[[Sequence[Path], Contents], Any]


def _read_rules(paths: Sequence[Path], run: Contents) -> list[Rule]:
    rules = [load(path) for path in paths]
    for path, rule in zip(paths, rules, strict=True):
        if (rule.domain, rule.degree) != case_of(path):
            raise InputError(f"{path} holds {rule!r}")
    return rules


def read_study(paths: Sequence[Path], run: Contents | None = None) -> pd.DataFrame:
    """The runs of variants, with their iterations as tuples of counts."""
    runs = schemas.STUDY.joined(paths)
    for name in ("iterations", "monomial_iterations"):
        runs[name] = [tuple(map(int, text.split())) for text in runs[name].fillna("")]
    return runs


def _read_errors(paths: Sequence[Path], run: Contents) -> pd.DataFrame:
    """The column `error` repeats the one that the setting `error` names."""
    rows = ERRORS.joined(paths)
    return rows.assign(error=rows[run.settings["error"]])


def _read_all_errors(paths: Sequence[Path], run: Contents) -> dict[str, pd.DataFrame]:
    pairs = zip(run.integrands, paths, strict=True)
    return {integrand: _read_errors([path], run) for integrand, path in pairs}


def _read_seeds(paths: Sequence[Path], run: Contents) -> pd.DataFrame:
    """Only the rows that this code has measured with the run's options."""
    rows = schemas.SEEDS.read(*paths)
    return rows[rows.key == seeds_key(run.settings)]


def _rules(folder: str, cases: Callable[[Contents], list[Case]]) -> Source:
    return Source(lambda run: [rule_file(folder, case) for case in cases(run)], _read_rules)


def _rows(schema: Schema, name: str) -> Source:
    return Source(lambda run: [name], lambda paths, run: schema.read(*paths))


SOURCES = {
    "solver_rules": _rules(SOLVER, lambda run: run.cases),
    "replicated_rules": _rules(REPLICATION, lambda run: run.replicated_cases),
    "drawn_triangles": _rules(REPLICATION, lambda run: run.drawn_cases),
    "perturbed_rules": Source(lambda run: run.perturbed_rules, _read_rules),
    "proofs": _rows(schemas.PROOFS, "proofs.csv"),
    "replicated_proofs": _rows(schemas.PROOFS, filenames.REPLICATED_PROOFS_FILE),
    "authors": _rows(schemas.AUTHORS, filenames.AUTHORS_FILE),
    "as_printed": _rows(schemas.PRINTED_RUNS, filenames.AS_PRINTED_FILE),
    "rounding": _rows(schemas.ROUNDING_RUNS, filenames.ROUNDING_FILE),
    "seeds": Source(lambda run: [filenames.SEEDS_FILE], _read_seeds),
    "study": Source(lambda run: list(map(study_file, run.study_cases)), read_study),
    "own_study": Source(lambda run: run.own_study_files, read_study),
    "all_errors": Source(lambda run: [errors_of(n).file for n in run.integrands], _read_all_errors),
    "report_text": Source(
        lambda run: [f"../{REPORT_SOURCE}"], lambda paths, run: paths[0].read_text(encoding="utf-8")
    ),
    "sampling": Source(lambda run: [], lambda paths, run: run.sampling),
}


def find_source(name: str, run: Contents) -> Source:
    """An entry of SOURCES, or a result as a data frame."""
    if name in SOURCES:
        return SOURCES[name]
    if name not in run.results:
        raise InputError(f"the source {name!r} is neither a result nor in sources.py")
    result = run.results[name]
    if result.columns == ERRORS.columns:
        return Source(lambda run: [result.file], _read_errors)
    return _rows(result, result.file)


class RunData(dict[str, Any]):
    """The value of each source, which is read from a folder of results when it is first needed."""

    def __init__(self, results: Path, contents: Contents) -> None:
        super().__init__()
        self.results = results
        self.contents = contents

    def __missing__(self, name: str) -> Any:
        files, read = find_source(name, self.contents)
        self[name] = read([self.results / file for file in files(self.contents)], self.contents)
        return self[name]
