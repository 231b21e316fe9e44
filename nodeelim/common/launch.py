"""Faster start-up and exit for the command, for Snakemake and for its jobs."""

import atexit
import gc


def defer_garbage_collection() -> None:
    """Collect garbage rarely, and not at exit. numba and scipy load many long-lived objects, and
    scanning those would take a third of a small build's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
