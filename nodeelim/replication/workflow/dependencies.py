"""A step's inputs: the project's modules that it imports, and the data files that those name."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PINS = "envs/requirements.txt"
SCRIPTS = Path("workflow/scripts")
STAMP = Path(".snakemake/clone.stamp")


def code(script: str, *modules: str) -> list[str]:
    """The inputs of a rule whose script is <script>.py, and which loads `modules` by name."""
    if not STAMP.exists():  # newer than all that a fresh clone holds, so that all is computed there
        STAMP.parent.mkdir(exist_ok=True)
        STAMP.touch()
    return [*_code_of(script, *modules), str(STAMP)]


@cache
def digest(script: str, options: str = "") -> str:
    """Names checkpoints, so that an edited solver never resumes from an old one."""
    sources = (Path(file).read_bytes() for file in _code_of(script))
    return hashlib.sha256(b"".join(sources) + options.encode()).hexdigest()[:12]


@cache
def _code_of(script: str, *modules: str) -> list[str]:
    """Imports count wherever they stand in a module, unless only a type checker sees them."""
    files = [SCRIPTS / f"{script}.py", SCRIPTS / "job.py"]
    files += [path for name in modules for path in _module_files(name) if path.is_file()]
    for file in files:
        if file.suffix == ".py":
            files += [found for found in _named_in(file) if found not in files]
    return [*sorted({file.as_posix() for file in files}), PINS]


@cache
def _named_in(file: Path) -> list[Path]:
    found: list[Path] = []
    for node in _run(ast.parse(file.read_bytes(), file)):
        if isinstance(node, ast.Import):
            found += [path for alias in node.names for path in _module_files(alias.name)]
        elif isinstance(node, ast.ImportFrom):
            found += [path for a in node.names for path in _module_files(f"{node.module}.{a.name}")]
        elif isinstance(node, ast.Constant) and str(node.value).endswith(".csv"):
            found += [file.parent / folder / str(node.value) for folder in ("", "data")]
    return [path for path in dict.fromkeys(found) if path.is_file()]


def _run(node: ast.AST) -> Iterator[ast.AST]:
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _run(child)


def _module_files(name: str) -> Iterator[Path]:
    """The files that could hold a module, or a package on the way to it."""
    parts = name.split(".")
    for end in range(1, len(parts) + 1 if parts[0] == "nodeelim" else 0):
        yield Path(*parts[:end], "__init__.py")
        yield Path(*parts[:end]).with_suffix(".py")
