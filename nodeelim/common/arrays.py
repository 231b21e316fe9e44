"""Type names for arrays, and the validation of arrays from users."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nodeelim.common.errors import InputError

Array = NDArray[Any]
Points = tuple[Array, Array]  # nodes (n, d) and weights (n,)


def are_doubles_of(doubles: Array, decimals: Array) -> bool:
    """Whether two tables agree to within a few units in the last place of a double."""
    if doubles.shape != decimals.shape:
        return False
    return bool((abs(decimals.astype(float) - doubles) <= 1e-15 * abs(doubles)).all())


def finite_array(name: str, values: Any, ndim: int) -> Array:
    """A float copy of `values`, or an error that says what is wrong with them."""
    form = "a list of numbers" if ndim == 1 else "a list of rows of numbers, all of one length"
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO" or (
            given.dtype.kind == "O" and any(isinstance(x, str | bool) for x in given.flat)
        ):
            raise TypeError
        array = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be {form}") from error
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if array.ndim != ndim:
        raise InputError(f"{name} must be {form}")
    if not np.isfinite(array).all():
        row = np.argwhere(~np.isfinite(array))[0, 0] + 1
        raise InputError(f"{name}: entry {row} is not a finite number")
    return array
