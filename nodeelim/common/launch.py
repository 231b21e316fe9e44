"""SCRIPT ARGUMENT ...: runs a step of the workflow with the command's own quick start and end."""

import atexit
import gc
import runpy
import sys


def spare_the_collector() -> None:
    """numba and scipy load many objects that live to the end. Searching them for garbage, again
    and again and at the exit, took a third of a small build's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


if __name__ == "__main__":
    spare_the_collector()
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
