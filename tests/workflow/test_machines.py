"""A reviewer's machine is not ours."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from projects import OUT, QUICK, ROOT, command, copy_project, git, run

from nodeelim.replication.machine import commit

NO_FLOCK = """
import errno, fcntl, runpy, sys

def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")

fcntl.flock, sys.argv = refuse, ["", "--list-rules"]
runpy.run_module("snakemake", run_name="__main__")
"""


@pytest.mark.slow
def test_a_clone_with_autocrlf_has_the_same_bytes(tmp_path):
    (source := tmp_path / "source").mkdir()
    git(copy_project(source), "init", "-q")
    git(source, "add", ".")
    git(source, "commit", "-qm", "all")
    git(tmp_path, "-c", "core.autocrlf=true", "clone", "-q", "source", "clone")
    for name in git(source, "ls-files").splitlines():
        assert (tmp_path / "clone" / name).read_bytes() == (source / name).read_bytes(), name


def test_an_archive_inside_another_repository_has_no_commit(tmp_path, monkeypatch):
    git(tmp_path, "init", "-q")
    git(tmp_path, "commit", "-qm", "theirs", "--allow-empty")
    (tmp_path / "archive").mkdir()
    monkeypatch.chdir(tmp_path)
    assert commit()["commit"] == git(tmp_path, "rev-parse", "HEAD").strip()
    monkeypatch.chdir(tmp_path / "archive")
    assert commit() == {"commit": None, "code_differs_from_commit": None}


def test_a_file_system_without_flock(tmp_path):
    command = [sys.executable, "-c", NO_FLOCK]
    done = subprocess.run(command, cwd=copy_project(tmp_path), capture_output=True, text=True)
    assert done.returncode == 0 and "has no flock" in done.stderr


@pytest.mark.slow
def test_no_run_harms_a_live_one(tmp_path):
    project = copy_project(tmp_path)
    (project / "scripts/steps/derive.py").write_text(
        "import job; job.start()\nopen(snakemake.output[0], 'w').write(open('gate').read())"
    )
    os.mkfifo(project / "gate")
    target, partial = f"{OUT}/results/records.csv", project / "results/.counts.csv.0123.partial"
    with subprocess.Popen(command(target, *QUICK), cwd=project, stderr=subprocess.DEVNULL) as live:
        try:
            while not (project / OUT / "logs/records.log").exists() and live.poll() is None:
                time.sleep(0.05)
            partial.touch()
            locks = set((project / ".snakemake/locks").iterdir())
            run(project, "--dry-run")
            assert "cannot be locked" in run(project, target, *QUICK, status=1)
            assert locks == set((project / ".snakemake/locks").iterdir()) != set()
            assert partial.exists()
        finally:
            if live.poll() is None:
                (project / "gate").write_text("go on")
    assert live.returncode == 0 and (project / target).read_text() == "go on"


def test_a_home_folder_that_cannot_be_written_to(tmp_path):
    project = copy_project(tmp_path)
    (project / "scripts/environment.sh").write_text("install_requirements() { :; }")
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    done = subprocess.run(
        [project / "scripts/reproduce", "paper", "--dry-run"],
        env={"HOME": "/dev/null", "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr


def pretend(path, version, system="Linux", machine="x86_64"):
    """An interpreter that reports another version or platform."""
    disguise = (
        f"import platform, sys; sys.version_info = {version};"
        f"platform.python_version = lambda: '{version[0]}.{version[1]}';"
        f"platform.system = lambda: '{system}'; platform.machine = lambda: '{machine}';"
        "exec(sys.argv[1])"
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {sys.executable} -c "{disguise}" "$2"\n')
    path.chmod(0o755)


def choose(folder, **environment):
    script = f'. "{ROOT}/scripts/environment.sh"; choose_python; echo "$python"'
    environment = {"PATH": str(folder / "bin")} | environment
    done = subprocess.run(
        ["/bin/sh", "-c", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    return done.returncode, (done.stdout + done.stderr).strip()


def test_a_supported_interpreter_is_chosen(tmp_path):
    pretend(tmp_path / "bin/python3", (3, 14))
    assert "needs a C compiler" in choose(tmp_path)[1]
    pretend(tmp_path / "bin/cc", (0, 0))
    assert choose(tmp_path) == (0, "python3")
    pretend(tmp_path / "bin/python3", (3, 15))
    status, text = choose(tmp_path)
    assert status == 2 and "3.14 is needed" in text and "python3 is Python 3.15" in text
    pretend(tmp_path / "bin/python3.12", (3, 12))
    assert choose(tmp_path) == (0, "python3.12")
    pretend(tmp_path / ".venv/bin/python", (3, 11))
    assert choose(tmp_path) == (0, ".venv/bin/python")
    assert choose(tmp_path, PYTHON="python3.12") == (0, "python3.12")
    assert choose(tmp_path, PYTHON="python3")[0] == 2


@pytest.mark.parametrize(("machine", "status"), [("x86_64", 2), ("arm64", 0)])
def test_intel_macs_are_told_before_pip_fails(tmp_path, machine, status):
    pretend(tmp_path / "bin/python3", (3, 12), "Darwin", machine)
    found, text = choose(tmp_path)
    assert found == status and ("Intel Macs" in text) == bool(status)
