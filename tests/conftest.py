import subprocess
import sys

import pytest

from nodeelim.cli import main
from nodeelim.common.launch import defer_garbage_collection

BUILDS = (
    "nodeelim.build('T2', 4, effort=0.01); nodeelim.build('T2', 4, method='paper')",
    "nodeelim.build({'polygon': [[0, 0], [2, 0], [1, 1], [0, 1]]}, 3, effort=0)",
)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the whole workflow, as CI does")


def pytest_configure():
    defer_garbage_collection()


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("needs --slow")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fill numba's cache before the workers start, or each would compile everything."""
    builds = [subprocess.Popen([sys.executable, "-c", f"import nodeelim; {b}"]) for b in BUILDS]
    for build in builds:
        build.wait()


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in a scratch folder. Gives the exit status, the output and the messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
