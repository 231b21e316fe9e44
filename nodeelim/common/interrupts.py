"""Ctrl-C within compiled code."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """Turn any exception that was caused by a KeyboardInterrupt back into a KeyboardInterrupt.

    numba calls back into Python as it returns an array. An interrupt that lands there comes out
    wrapped in a SystemError.
    """
    try:
        yield
    except Exception as error:
        cause: BaseException | None = error
        while cause is not None:
            if isinstance(cause, KeyboardInterrupt):
                raise KeyboardInterrupt from None
            cause = cause.__cause__ or cause.__context__
        raise
