"""A quick start and end, for the command, for Snakemake and for its jobs."""

import atexit
import gc


def defer_garbage_collection() -> None:
    """numba and scipy load many objects that live to the end. Searching them for garbage, again
    and again and at the exit, took a third of a small build's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
