"""A name for the numbers that the method paper computes, which only an edit to them changes."""

import ast
import hashlib
import io
import tokenize
from functools import cache
from pathlib import Path

#: The modules whose code computes a number on the way from Section 4's start to a dead end.
MODULES = (
    "solver/paper/*.py",
    "solver/starts.py",
    "solver/system.py",
    "basis/jacobi.py",
    "basis/kernels.py",
    "domains/base.py",
    "domains/gauss.py",
    "domains/nested.py",
    "domains/product.py",
    "common/indices.py",
    "common/jit.py",
)
PACKAGES = ("llvmlite", "numba", "numpy", "scipy")


@cache
def method_fingerprint(project: Path = Path(), arithmetic: str = "") -> str:
    """A digest of the statements of MODULES, the pins of PACKAGES, and the key of an arithmetic."""
    paths = (path for pattern in MODULES for path in sorted(project.glob(f"nodeelim/{pattern}")))
    pins = (project / "envs/requirements.txt").read_text().splitlines()
    parts = [_statements(path.read_text(encoding="utf-8")) for path in paths]
    parts += [pin for pin in pins if pin.partition("==")[0] in PACKAGES]
    return hashlib.sha256("\n".join([*parts, arithmetic]).encode()).hexdigest()[:12]


def _statements(source: str) -> str:
    """The lines of code without comments and docstrings. `ast.unparse` would vary with Python."""
    lines = source.split("\n")
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT:
            number, column = token.start
            lines[number - 1] = lines[number - 1][:column]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            for number in range(node.lineno, (node.end_lineno or node.lineno) + 1):
                lines[number - 1] = ""
    return "\n".join(line.rstrip() for line in lines if line.strip())
