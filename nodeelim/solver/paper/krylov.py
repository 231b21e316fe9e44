"""The projections of a large Jacobian by iteration, so that one factorization serves a removal.

The method is block GCR, a form of GMRES, on the equations that `preconditioner.py` states. Their
residual is taken in double precision with the true J, so the preconditioner decides only the time.
"""

from contextlib import suppress

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.paper import products
from nodeelim.solver.paper.linear_algebra import ACCURACY, ROUNDING, Factorization, Projections
from nodeelim.solver.paper.preconditioner import Preconditioner
from nodeelim.solver.system import Tally

EQUATIONS_PER_ITERATION = 50  # a factorization costs about M / 50 iterations
FEWEST_ITERATIONS = 30  # that any preconditioner is allowed
SLOW_START = 1e3  # by this factor the residual may lag behind a steady pace
MOST_CALLS = 16  # near a dead end every predictor is formed, and a factorization pays
MOST_ERROR = 0.5  # relative, of a factor from which lengths in the null space are bounded


class Iteration(Projections):
    """Projections for the Jacobian at z, with the preconditioner of a `nearby` one or its own.

    Its own is computed in single precision and, if that is too poor, in double. Where no
    preconditioner serves, a Factorization takes over.
    """

    def __init__(
        self, jacobian: Array, z: Array, tally: Tally, nearby: Preconditioner | None = None
    ) -> None:
        self.jacobian = jacobian
        self.preconditioner = nearby
        self._z = z
        self._tally = tally
        self._untried: list[type[np.floating]] = []
        self._direct: Factorization | None = None
        self._calls = 0
        self.batch = 1
        if nearby is None:
            self._untried = [np.float32, np.float64]
            self._improve()

    def _improve(self) -> None:
        self.preconditioner = None
        while self._untried and self.preconditioner is None:
            self._tally.factorizations += 1
            with suppress(np.linalg.LinAlgError):
                self.preconditioner = Preconditioner(self.jacobian, self._z, self._untried.pop(0))

    def _factorization(self) -> Factorization:
        if self._direct is None:
            self._direct = Factorization(self.jacobian, self._tally)
            self.batch = self._direct.batch
        return self._direct

    def nearest(self, points: Array, targets: Array) -> Array:
        self._calls += 1
        while self.preconditioner is not None and self._calls <= MOST_CALLS:
            found = _iterated(self.jacobian, self.preconditioner, points, targets)
            if found is not None:
                return found
            self._improve()
        return self._factorization().nearest(points, targets)

    def null_length_bounds(self, count: int) -> Array:
        while self.preconditioner is not None:
            error = 2 * self.preconditioner.error(self.jacobian)  # the estimate is from below
            if error < MOST_ERROR:
                return self.preconditioner.null_length_bounds(error)
            self._improve()
        return self._factorization().null_length_bounds(count)


def _iterated(
    jacobian: Array, preconditioner: Preconditioner, points: Array, targets: Array
) -> Array | None:
    """`Projections.nearest`, or None as soon as a factorization would be cheaper."""
    scale = preconditioner.scale
    kept = preconditioner.kept

    def x_of(unknowns: Array) -> Array:
        return np.ascontiguousarray((unknowns[:, : len(scale)] * scale)[:, kept])

    def right_side(p: Array, r: Array) -> Array:
        top = np.zeros((len(p), len(scale)))
        top[:, kept] = p
        return np.hstack([top * scale, preconditioner.whitened(r)])

    def image_of(unknowns: Array) -> Array:
        x = x_of(unknowns)
        multipliers = np.ascontiguousarray(unknowns[:, len(scale) :])
        moments, forces = products.both_products(jacobian, x, multipliers)
        return right_side(x + forces, moments)

    residuals = right_side(points, targets)
    noise = ROUNDING * np.linalg.norm(residuals, axis=1)
    unknowns = np.zeros_like(residuals)
    most = max(len(jacobian) // EQUATIONS_PER_ITERATION, FEWEST_ITERATIONS)
    space = _SearchSpace(most * len(points), residuals.shape[1])
    lengths = np.linalg.norm(residuals, axis=1)
    unsolved = lengths > 0
    for iteration in range(1, most + 1):
        directions = preconditioner.solve(residuals[unsolved] / lengths[unsolved, None])
        directions, images = space.extend(directions, image_of(directions))
        shares = residuals @ images.T
        unknowns += shares @ directions
        residuals -= shares @ images

        found = x_of(unknowns)
        lengths = np.linalg.norm(residuals, axis=1)
        goals = ACCURACY * np.linalg.norm(found, axis=1) + noise
        unsolved = ~(lengths <= goals)
        if not unsolved.any():
            return found
        on_pace = lengths <= goals * SLOW_START / ACCURACY ** (1 - iteration / most)
        if not on_pace.all():
            break
    return None


class _SearchSpace:
    """Directions whose images under the matrix are orthonormal."""

    def __init__(self, capacity: int, length: int) -> None:
        self._directions = np.empty((capacity, length))
        self._images = np.empty((capacity, length))
        self._count = 0

    def extend(self, directions: Array, images: Array) -> tuple[Array, Array]:
        """Add what is new in each direction, and return those parts with their images."""
        first = self._count
        for direction, image in zip(directions, images, strict=True):
            known = slice(self._count)
            shares = np.zeros(self._count)
            for _ in range(2):  # once would lose orthogonality
                overlaps = self._images[known] @ image
                image = image - overlaps @ self._images[known]
                shares += overlaps
            length = np.linalg.norm(image)
            if length > 0:
                self._directions[self._count] = (
                    direction - shares @ self._directions[known]
                ) / length
                self._images[self._count] = image / length
                self._count += 1
        return self._directions[first : self._count], self._images[first : self._count]
