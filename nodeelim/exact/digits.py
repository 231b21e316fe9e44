"""Limits and conversions for rules with more digits than a double holds."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIGITS, whole_number
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact import moments
from nodeelim.exact.numbers import precision, to_arb, to_decimals, to_fractions

LEAST_DIGITS = 18  # fewer fit in a float


def check_digits(domain: Domain, degree: int, count: int, digits: int) -> None:
    """Refuse a refinement that cannot be done."""
    whole_number("digits", digits, 1, MAX_DIGITS)
    if digits >= LEAST_DIGITS:
        if isinstance(domain, Measure):
            raise InputError("a measure is given in double precision, so it cannot be refined")
        moments.require_checkable(domain, degree, count, digits)


def digits_needed(domain: Domain) -> int:
    """The digits that locate a node to double precision relative to a thin or distant shape."""
    if domain.frame is None:
        return LEAST_DIGITS
    return LEAST_DIGITS + len(str(int(domain.frame.amplification)))


def world_table(domain: Domain, nodes: Array, weights: Array, digits: int) -> Array:
    """Convert working coordinates and unit-volume weights to Decimal rows on the user's domain."""
    with precision(digits):
        scaled = to_arb(weights) * to_arb(domain.exact_volume())
    if domain.frame is not None:
        nodes = domain.frame.to_world(to_fractions(nodes))
    return to_decimals(np.column_stack([nodes, scaled]), digits)
