"""Copies of the project, and the workflow run in them."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nodeelim

ROOT = Path(__file__).parents[2]
PARTS = "nodeelim scripts envs profiles paper results figures docs Snakefile config.yaml"
PARTS += " pyproject.toml .gitignore .gitattributes"
# A short search is enough to test the plumbing. Native arithmetic sets no variable of OpenBLAS.
QUICK = ["--config", "scope=quick", "effort=0.2", "arithmetic=native"]
OUT = "runs/scope-quick_effort-0.2_arithmetic-native"


def copy_project(folder):
    """With no Snakemake state, as a clone has; but with numba's cache, to save time."""
    for method in ("fast", "paper"):
        nodeelim.build("T2", 4, method=method, effort=0.01)
    for name in PARTS.split():
        source = ROOT / name
        (shutil.copytree if source.is_dir() else shutil.copy2)(source, folder / name)
    return folder


def committing_natively(project, degrees):
    """Make a copy of the project one whose reference run is a few cases, with native arithmetic."""
    settings = project / "nodeelim/replication/workflow/settings.py"
    edit(project / "config.yaml", r"(full:\n +degrees:)\n(      T.*\n)+", rf"\1 {degrees}\n")
    edit(project / "config.yaml", "arithmetic: portable", "arithmetic: native")
    edit(settings, '"portable"', '"native"')
    edit(settings, r"cases_of\(.*\) != paper_cases..", "0")
    edit(settings, "return design.STUDY_DEGREES", 'return {"T2": [5]}')
    return project


def lighten(project):
    """Give the study of touching triangles fewer pairs."""
    edit(project / "nodeelim/replication/analysis/touching.py", "PAIRS = 20", "PAIRS = 1")
    return project


def edit(path, pattern, new):
    text, count = re.subn(pattern, new, path.read_text())
    assert count == 1, pattern
    path.write_text(text)


def recipe(section):
    """The text of a section of docs/extending.md."""
    page = (ROOT / "docs/extending.md").read_text()
    return re.search(rf"## {section}\n(.*?)(\n## |\Z)", page, re.DOTALL)[1]


def follow(project, section):
    """Append each block of Python, and apply each diff, to the file that the recipe last named."""
    pieces = re.finditer(r"```(\w+)\n(.*?)```|`(\S+\.(?:py|yaml))`", recipe(section), re.DOTALL)
    for language, code, name in (piece.groups() for piece in pieces):
        if name:
            path = project / name
        elif language == "python":
            with open(path, "a") as file:
                file.write(code)
        elif language == "diff":
            lines = code.splitlines()
            old, new = ("\n".join(s[1:] for s in lines if s[0] != sign) for sign in "+-")
            edit(path, re.escape(old), new)


def command(*arguments):
    return [sys.executable, "-m", "snakemake", *arguments]


def run(project, *arguments, status=0, env=None):
    done = subprocess.run(command(*arguments), cwd=project, capture_output=True, text=True, env=env)
    assert done.returncode == status, done.stderr[-3000:]
    return done.stdout + done.stderr


def planned(project, *arguments):
    """The number of jobs of each rule that a run would start."""
    _, found, table = run(project, "--dry-run", *arguments).rpartition("Job stats:")
    jobs = re.findall(r"^(\w+) +(\d+)$", table if found else "", re.MULTILINE)
    return {name: int(count) for name, count in jobs if name not in ("all", "total", *arguments)}


def git(folder, *arguments):
    settings = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    done = subprocess.run(
        ["git", *settings, *arguments], cwd=folder, capture_output=True, text=True, check=True
    )
    return done.stdout


@contextmanager
def changed(path, change):
    """`change` maps the file's bytes to others, or to None for no file."""
    before, stat = path.read_bytes(), path.stat()
    after = change(before)
    assert after != before
    path.unlink() if after is None else path.write_bytes(after)
    try:
        yield
    finally:
        path.write_bytes(before)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def snapshot(folder, pattern="*"):
    return {path: path.stat().st_mtime_ns for path in folder.rglob(pattern) if path.is_file()}
