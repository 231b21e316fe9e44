"""The columns of every CSV file of the replication. docs/workflow.md says what each file is for."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from nodeelim.common.files import PathLike
from nodeelim.common.frames import (
    COUNT,
    COUNTS,
    FLAG,
    OPTIONAL_COUNT,
    OPTIONAL_FLAG,
    OPTIONAL_TEXT,
    TEXT,
    Schema,
    number,
)

CASE = ["domain", "degree"]  # the key on which frames are joined
NOT_RUN = "not run"  # stands wherever there is no data
GAPS = ("radon_gap", "rotation_gap", "least_reflection_gap", "reflection_gap")
MEASURED_INTEGRANDS = ("exponential", "laplace", "sum")  # on the authors' rules

_CASE = {"domain": TEXT, "degree": COUNT}
_ROUNDED = number(".1e", optional=True)

PRINTED = Schema(**_CASE, n_tp=COUNT, n_opt=COUNT, i_opt=number(".2f"))
NODE_COUNTS = Schema(
    **_CASE, n_tp=COUNT, n_opt=COUNT, n_elim=COUNT, method=TEXT, symmetry=TEXT,
    published=OPTIONAL_COUNT, best_known=OPTIONAL_COUNT, catalog=OPTIONAL_COUNT,
    catalog_symmetry=OPTIONAL_TEXT, catalog_proved=OPTIONAL_FLAG, replicated=OPTIONAL_COUNT,
)  # fmt: skip
PROOFS = Schema(
    **_CASE, nodes=COUNT, proved=FLAG, radius=number(optional=True), symmetry=OPTIONAL_TEXT,
    equations=OPTIONAL_COUNT, reason=OPTIONAL_TEXT,
)  # fmt: skip
ERRORS = Schema(**_CASE, rule=TEXT, nodes=COUNT, absolute=number(), relative=number())
REPLICATED = Schema(
    **_CASE, equations=COUNT, candidates=COUNT, start=COUNT, nodes=COUNT, published=COUNT,
    proved=FLAG, commit=OPTIONAL_TEXT,
)  # fmt: skip
RECORDS = Schema(
    symmetry=TEXT, **_CASE, nodes=COUNT, proved=FLAG, rule_degree=COUNT, method=TEXT, route=TEXT,
    best_known=OPTIONAL_COUNT, source=OPTIONAL_TEXT, rivals=OPTIONAL_TEXT, paper=OPTIONAL_COUNT,
)  # fmt: skip
REBUILT = Schema(file=TEXT, outcome=TEXT)
ITERATIONS = Schema(
    equations=TEXT, test=TEXT, stage=TEXT, solves=COUNT, median=number("g"),
    percent_in_range=COUNT, most=COUNT,
)  # fmt: skip
CLAIMS = Schema(
    id=TEXT, claim=TEXT, published=TEXT, ours=TEXT, verdict=TEXT, reason=TEXT,
    turned_by=OPTIONAL_TEXT, value=number(".3g", optional=True), starts=OPTIONAL_COUNT,
    starts_met=OPTIONAL_COUNT,
)  # fmt: skip
BLOCKS = Schema(
    degree=COUNT, rule=TEXT, block=COUNT,
    **dict.fromkeys(("squared_error", "integrand_share", "correlation"), number(".5f")),
)  # fmt: skip
ORIENTATIONS = Schema(
    **_CASE, rule=TEXT, orientations=COUNT,
    **dict.fromkeys(("as_given", "least", "median", "most"), number(".3e")),
)  # fmt: skip
AUTHORS = Schema(
    **_CASE, nodes=COUNT, residual=number(".1e"), positive=FLAG, interior=FLAG, proved=FLAG,
    radius=number(optional=True), reason=OPTIONAL_TEXT, samples=COUNT, study_seed=COUNT,
    **{
        f"{name}_{error}": number(optional=True)
        for name in MEASURED_INTEGRANDS for error in ("absolute", "relative")
    },
    sha256=TEXT, source=TEXT,
)  # fmt: skip
FINDINGS = Schema(
    id=TEXT, measure=TEXT,
    **dict.fromkeys(("paper", "value", "difference", "low", "high"), number(optional=True)),
    verdict=TEXT,
)  # fmt: skip
STUDY = Schema(
    **_CASE, start=COUNT, moved=_ROUNDED, variant=TEXT, n_opt=COUNT, nodes=COUNT, solves=COUNT,
    failed_solves=COUNT, iterations=COUNTS, monomial_iterations=COUNTS,
    **dict.fromkeys(GAPS, _ROUNDED),
)  # fmt: skip
MADE = Schema(file=TEXT, commit=TEXT, processor=TEXT, kernels=TEXT, seconds=number(".0f", True))

_BY_NAME = {
    "counts": NODE_COUNTS,
    "proofs": PROOFS,
    "errors": ERRORS,
    "errors_plain": ERRORS,
    "replicated": REPLICATED,
    "rebuilt": REBUILT,
    "iterations": ITERATIONS,
    "claims": CLAIMS,
    "findings": FINDINGS,
    "records": RECORDS,
    "blocks": BLOCKS,
    "orientations": ORIENTATIONS,
    "authors": AUTHORS,
    "made": MADE,
    "own_variants": STUDY,
    "comparison": STUDY,
    "comparison_wide": STUDY,
}


def schema_of(path: PathLike) -> Schema:
    """For a file of results/. The errors of a further integrand are in errors-<its name>.csv."""
    return _BY_NAME[Path(path).stem.partition("-")[0]]


def read(path: PathLike) -> pd.DataFrame:
    return schema_of(path).read(path)


def write(path: PathLike, frame: pd.DataFrame) -> None:
    schema_of(path).write(path, frame)


def read_all(paths: Mapping[str, PathLike], folder: Path = Path()) -> dict[str, pd.DataFrame]:
    return {name: read(folder / path) for name, path in paths.items()}


def read_if_any(path: Path) -> pd.DataFrame:
    return read(path) if path.is_file() else schema_of(path).frame()
