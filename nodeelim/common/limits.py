"""The limits on input. Input that exceeds one is refused before any work is done."""

from numbers import Integral

from nodeelim.common.errors import InputError

MAX_DIMENSION = 24
MAX_DEGREE = 100
MAX_DIGITS = 100
MAX_GROUP_ORDER = 50_000
MAX_FILE_BYTES = 256 * 2**20  # JSON, which may carry a measure
MAX_TABLE_BYTES = 32 * 2**20
MAX_NODES = 100_000  # of a rule to verify
MAX_CHECKED_EQUATIONS = 200_000
MAX_CHECKED_VALUES = 10**9  # nodes times equations
MAX_PROVED_VALUES = 10**8  # nodes times equations
MAX_PROVED_ENTRIES = 5 * 10**7  # of the Jacobian with respect to the orbits' unknowns
MAX_SHAPE_DIMENSION = 6
MAX_SHAPE_ROWS = 2_000  # vertices or inequalities
MAX_SHAPE_EQUATIONS = 1_000


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """`value` as an int, or an error that names it and its range."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r:.40}")
    return int(value)


def checked_degree(degree: object) -> int:
    """`degree` as an int within the limit."""
    return whole_number("the degree", degree, 0, MAX_DEGREE)
