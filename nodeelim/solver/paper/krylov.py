"""Block GCR, a flexible form of GMRES, on the equations that `preconditioner.py` states.

The residual is taken in double precision with the true J, so the preconditioner decides only how
many iterations are needed.
"""

from typing import Protocol

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.linear_algebra import ROUNDING
from nodeelim.solver.paper.preconditioner import Preconditioner

SLOW_START = 10  # the factor by which the residual may exceed that of a steady convergence rate


class Jacobian(Protocol):
    """Products with J. Vectors are the rows of an array."""

    def times(self, vectors: Array) -> Array:
        """J v (M,) for each row v (N,)."""

    def transposed_times(self, vectors: Array) -> Array:
        """J^T v (N,) for each row v (M,)."""


def project(
    jacobian: Jacobian,
    preconditioner: Preconditioner,
    points: Array,
    targets: Array,
    accuracy: float,
    most_iterations: int,
) -> tuple[Array, int] | None:
    """For each row of `points`, the nearest x with J x = that row of `targets`.

    The relative error is about `accuracy`. Returns those x and the number of iterations; or None,
    as soon as convergence is too slow for `most_iterations`. A success updates the preconditioner.
    """
    scale = preconditioner.scale
    weights = slice(len(scale))
    found = points.copy()
    found[:, weights] = 0
    residuals = preconditioner.whiten(
        targets - jacobian.times(found), -scale / (1 - scale**2) * points[:, weights]
    )
    lengths = np.linalg.norm(residuals, axis=1)
    noise = ROUNDING * lengths
    unsolved = lengths > 0
    space = _SearchSpace(most_iterations * len(points), residuals.shape[1], points.shape[1])
    for iteration in range(1, most_iterations + 1):
        directions = preconditioner.apply(residuals[unsolved] / lengths[unsolved, None])
        steps, images = _apply_system(jacobian, preconditioner, directions)
        steps, images = space.extend(directions, steps, images)
        shares = residuals @ images.T
        found += shares @ steps
        residuals -= shares @ images

        lengths = np.linalg.norm(residuals, axis=1)
        goals = accuracy * np.linalg.norm(found, axis=1) + noise
        unsolved = ~(lengths <= goals)
        if not unsolved.any():
            preconditioner.learn(*space.pairs())
            return found, iteration
        if iteration == 1:
            first_lag = (lengths[unsolved] / goals[unsolved]).max()
        allowed_lag = SLOW_START * first_lag ** (1 - iteration / most_iterations)
        if not (lengths <= goals * allowed_lag).all():
            break
    return None


def _apply_system(
    jacobian: Jacobian, preconditioner: Preconditioner, directions: Array
) -> tuple[Array, Array]:
    """For whitened unknowns (l, y): the step in x that they stand for, and K (l, y), whitened."""
    scale = preconditioner.scale
    multipliers, y = preconditioner.unwhiten(directions)
    steps = jacobian.transposed_times(multipliers)
    b_transposed_l = scale * steps[:, : len(scale)]
    steps[:, : len(scale)] = scale * (b_transposed_l + y)
    lower_part = b_transposed_l - scale**2 / (1 - scale**2) * y
    return steps, preconditioner.whiten(jacobian.times(steps), lower_part)


class _SearchSpace:
    """Directions whose images under K are orthonormal."""

    def __init__(self, capacity: int, order: int, unknowns: int) -> None:
        self._images = np.empty((capacity, order))
        self._steps = np.empty((capacity, unknowns))
        self._directions = np.empty((capacity, order), np.float32)  # as they were given
        self._overlaps = np.zeros((capacity, capacity))  # of their images with `_images`
        self._count = 0

    def extend(self, directions: Array, steps: Array, images: Array) -> tuple[Array, Array]:
        """Orthonormalize new images against the earlier ones, and return their steps and images."""
        first = self._count
        for direction, step, image in zip(directions, steps, images, strict=True):
            known = slice(self._count)
            shares = np.zeros(self._count)
            for _ in range(2):  # once would lose orthogonality
                overlaps = self._images[known] @ image
                image = image - overlaps @ self._images[known]
                shares += overlaps
            length = np.linalg.norm(image)
            if length > 0:
                self._images[self._count] = image / length
                self._steps[self._count] = (step - shares @ self._steps[known]) / length
                self._directions[self._count] = direction
                self._overlaps[self._count, : self._count + 1] = *shares, length
                self._count += 1
        return self._steps[first : self._count], self._images[first : self._count]

    def pairs(self) -> tuple[Array, Array]:
        """The whitened unknowns that have the orthonormal images, and those images."""
        known = slice(self._count)
        inverse = np.linalg.inv(self._overlaps[known, known])
        return inverse @ self._directions[known], self._images[known]
