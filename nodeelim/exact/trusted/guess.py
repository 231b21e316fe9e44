"""The inputs of the existence theorem, and the type checks on which its error bounds rely."""

from collections.abc import Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.exact.trusted import require


class Proposition(NamedTuple):
    """A rule of this degree exists, with `nodes` distinct interior nodes and positive weights."""

    domain: Domain
    degree: int
    nodes: int
    fully_symmetric: bool = False  # and it has every symmetry of the domain


class Guess(NamedTuple):
    """What the untrusted code supplies for a proof. theorem.py defines P and R, and orbits.py S."""

    generators: Sequence[Array]  # of the group: matrices that act on (x, 1)
    fixing: Array  # (orbits, order): the elements of `exact_group` that go into each S
    centre: Array  # (orbits, d + 1), of Arb's numbers
    rows: Array  # P: the places (m,) of the chosen moment errors
    inverse: Array  # R, of doubles: (orbits (d + 1), m)
    margin: float  # the nodes stay inside when they move by twice this along each axis
    order: Array  # (nodes,): for each node of the result, its place in the family's table


def check_guess(guess: Guess, claim: Proposition, order: int, equations: int) -> Guess:
    """Copy a guess, checking its types, shapes and ranges. The group has `order` elements."""
    dim = claim.domain.dim
    orbits = len(guess.centre)
    fixing = _array(guess.fixing, np.bool_, (orbits, order))
    centre = _array(guess.centre, np.object_, (orbits, dim + 1))
    rows = _array(guess.rows, np.intp, (equations,))
    inverse = _array(guess.inverse, np.float64, (centre.size, equations))
    places = _array(guess.order, np.intp, (claim.nodes,))
    require(orbits and fixing.any(axis=1).all(), "an orbit has no element of the group")
    require(all(type(x) is arb for x in centre.flat), "a guess has the wrong type")
    require(type(guess.margin) is float, "a guess has the wrong type")
    finite = all(x.is_finite() for x in centre.flat) and np.isfinite(inverse).all()
    require(finite and isfinite(guess.margin), "a number is not finite")
    moments = claim.domain.equations(claim.degree)
    require(0 <= rows.min() <= rows.max() < moments, "a chosen moment does not exist")
    require(sorted(places) == list(range(claim.nodes)), "the order does not list each node once")
    exact = np.frompyfunc(arb.mid, 1, 1)(centre)
    return Guess(guess.generators, fixing, exact, rows, inverse, guess.margin, places)


def _array(values: Any, dtype: type, shape: tuple[int, ...]) -> Array:
    array = np.array(values)
    require(array.shape == shape, "a guess has the wrong shape")
    require(array.dtype == dtype, "a guess has the wrong type")
    return array
