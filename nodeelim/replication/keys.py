"""The key of each kind of result: a digest of the code, parameters and packages that it depends on.

Code enters a key without its comments, docstrings and blank lines. A package enters by its
installed version, which under scripts/reproduce is its pin.
"""

import ast
import hashlib
import inspect
import io
import json
import tokenize
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from nodeelim.replication import design
from nodeelim.replication.cases import Case, candidates, equations, paper_cases, starts_in_tables
from nodeelim.replication.integrands import Sampling

PACKAGE = Path(__file__).parents[1]

# The modules that each computation executes. The tests trace the computations to check these lists.
# fmt: off
PAPER_METHOD = (
    "solver/paper/*.py", "solver/starts.py", "solver/system.py", "basis/jacobi.py",
    "basis/kernels.py", "domains/base.py", "domains/gauss.py", "domains/nested.py",
    "domains/product.py", "common/arrays.py", "common/indices.py", "common/jit.py",
    "common/lanes.py",
)
VARIANTS = (*PAPER_METHOD, "replication/stored/variants.py", "replication/stored/triangles.py")
ROUNDING = (*PAPER_METHOD, "replication/stored/rounding.py")
BALL = ("domains/ball.py",)
ERRORS = (
    "study.py", "replication/integrands.py", "replication/analysis/largest_errors.py",
    "domains/base.py", "domains/gauss.py", "domains/nested.py", "domains/product.py",
    "common/arrays.py",
)
FOUNDATION = ("exact/**/*.py", "symmetry/*.py", "rules/*.py", "domains/*.py", "common/*.py")
SOLVER = ("solver/*.py", "solver/fast/*.py", "basis/*.py", *FOUNDATION)
PROVER = ("inspection/*.py", "readers/*.py", "replication/proofs.py", *FOUNDATION)
# fmt: on
PRESENTATION = ("plotting.py", "replication/figures/*.py", "replication/typesetting/*.py")
NOT_IN_A_RUN = ("__main__.py", "cli/*.py", "replication/audit/*.py")

NUMERICAL_PACKAGES = ("llvmlite", "numba", "numpy", "scipy")
EXACT_PACKAGES = (*NUMERICAL_PACKAGES, "python-flint")


def rule_key(case: Case) -> str:
    """The key of a replicated rule and its trail."""
    return _make_key(_find(PAPER_METHOD), NUMERICAL_PACKAGES, _parameters(case))


def _parameters(case: Case) -> list[Any]:
    starts = [_parameters(start) for start in starts_in_tables(case)]
    return [*case, candidates(equations(case)), starts]


def variants_key(cases: Sequence[Case], names: Sequence[str]) -> str:
    """The key of runs of some variants. A setting that is a function brings in its whole file."""
    has_ball = any(domain.startswith("B") for domain, _ in cases)
    files = _find(VARIANTS + BALL if has_ball else VARIANTS)
    settings = {}
    for name in names:
        settings[name] = dict(design.VARIANTS[name].settings)
        for field, value in design.VARIANTS[name].settings.items():
            if callable(value):
                files.append(Path(inspect.getfile(value)))
                settings[name][field] = value.__qualname__
    starts = [design.starts_of(case) for case in cases]
    return _make_key(files, NUMERICAL_PACKAGES, [cases, settings, starts])


def rounding_key(cases: Sequence[Case]) -> str:
    """The key of the runs from starts that are perturbed at the level of rounding errors."""
    return _make_key(_find(ROUNDING), NUMERICAL_PACKAGES, cases)


def errors_key(sampling: Sampling) -> str:
    """The key of the errors that were measured on the authors' rules."""
    return _make_key(_find(ERRORS), ("numpy", "scipy"), sampling)


def solver_key() -> str:
    """The key of our solver's code."""
    return _make_key(_find(SOLVER), EXACT_PACKAGES)


def seeds_key(settings: Mapping[str, Any]) -> str:
    """The key of our solver's counts with other seeds than that of a run with these settings."""
    return digest([solver_key(), settings["rules"], settings["symmetry"], settings["effort"]])


def prover_key() -> str:
    """The key of the prover's code."""
    return _make_key(_find(PROVER), EXACT_PACKAGES)


def run_keys() -> dict[str, str]:
    """The keys that a manifest records: of the two methods, of all that makes the files in
    results/, and of all that makes a run."""
    everything = _find(["**/*.py", "*/*.csv", "catalog/data/*.csv", "catalog/data/*/*/*.json"])
    presentation = _find(PRESENTATION)
    others = {*presentation, *_find(NOT_IN_A_RUN)}
    results = _make_key([f for f in everything if f not in others], (*EXACT_PACKAGES, "pandas"))
    return {
        "paper": digest([rule_key(case) for case in paper_cases()]),
        "solver": solver_key(),
        "results": results,
        "run": _make_key(presentation, ["matplotlib"], results),
    }


def digest(value: Any) -> str:
    """Sixteen hexadecimal digits that identify a value which JSON can hold."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _make_key(files: Iterable[Path], packages: Iterable[str], parameters: Any = None) -> str:
    return digest([list(map(digest_file, files)), list(map(_version, packages)), parameters])


_version = cache(version)


def _find(patterns: Iterable[str]) -> list[Path]:
    return [path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]


@cache
def digest_file(path: Path) -> str:
    """A digest of the statements of a Python file, or of the bytes of any other file."""
    if path.suffix != ".py":
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return digest(strip_comments(path.read_text(encoding="utf-8")))


def strip_comments(source: str) -> list[str]:
    """The lines of code without comments and docstrings. `ast.unparse` would vary with Python."""
    lines = source.split("\n")
    if "#" in source:
        for token in tokenize.generate_tokens(io.StringIO(source).readline):
            if token.type == tokenize.COMMENT:
                number, column = token.start
                lines[number - 1] = lines[number - 1][:column]
    blocks: list[Any] = [ast.parse(source)]
    for block in blocks:  # the list grows as it is read
        blocks += [n for n in block.body if isinstance(n, ast.ClassDef | ast.FunctionDef)]
        if ast.get_docstring(block, clean=False) is not None:
            first, last = block.body[0].lineno - 1, block.body[0].end_lineno
            if not lines[first][: block.body[0].col_offset].strip():  # no code shares its line
                lines[first:last] = [""] * (last - first)
    return [line.rstrip() for line in lines if line.strip()]
