"""The workflow's tests share one run of the quick scope."""

import os
import signal
import subprocess
import time

import pytest
from projects import OUT, QUICK, command, copy_project, run, snapshot

RUNS = ("history", "experiment", "committed")  # the fixtures that run the workflow


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a run must share a process. And these slow tests come first, so that no
    worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")
    for item in items:
        for fixture in set(RUNS) & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(fixture))
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def history(tmp_path_factory):
    """A quick run that is killed part way and started again, in a folder with a space."""
    project = copy_project(tmp_path_factory.mktemp("the project"))
    full_results, results = snapshot(project / "results"), project / OUT / "results"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command(*QUICK), cwd=project, start_new_session=True, **quiet) as first:
        while not (results / "replication/T2xT2/3.json").exists() and first.poll() is None:
            time.sleep(0.05)
        os.killpg(first.pid, signal.SIGKILL)
    finished = snapshot(results / "replication/T2", "3.json")  # from which that rule started
    (project / OUT / "results/.counts.csv.0123.partial").write_text("domain,deg")
    return project, finished, full_results, run(project, *QUICK)


@pytest.fixture
def project(history):
    return history[0]
