"""A preconditioner for the equations of a projection, which can be reused for nearby Jacobians.

The x nearest to p with J x = r is x = p + J^T l, for multipliers l. The weights' columns of J are
far longer than the others, so J J^T is ill-conditioned, and changes quickly when the nodes move.
Let the diagonal D shorten those columns, and let A be J with its columns so scaled. With B for the
weights' columns of A, the subscript w for the weights' part of a vector, and x_0 for p without
that part, the projection solves a symmetric system K (l, y) = b of order M + n:

    A A^T l + B y = r - J x_0
    B^T l - E y = -D p_w / (1 - D^2),    E = D^2 / (1 - D^2).

Then x is x_0 + J^T l, except that x_w = D^2 (J^T l)_w + D y. At one rule, K = T diag(I, -I) T^T for
a lower triangular T. Its diagonal blocks are the Cholesky factors L of A A^T and C of
S = W^T W + E, and below L it has W^T, where W = L^-1 B.

At a nearby rule, the inverse of K is approximated by T^-T H T^-1. The matrix H is diag(I, -I) plus
corrections of low rank: for each node that was removed, and from Broyden's update.
"""

from copy import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import blas, lapack

from nodeelim.common.arrays import Array
from nodeelim.solver.paper import products, triangular
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import PANEL

WEIGHT_LENGTH = 0.1  # the length of a weight's column in A, relative to a node's other columns
MOST_SCALE = 0.5  # the largest entry of D; it must stay below 1
NEWTON_SHARE = 0.7  # the fraction of all iterations in Newton steps; the others are for predictors
LEAST_CORRECTION = 0.2  # a smaller correction of H saves less time than it takes to apply


class Method(NamedTuple):
    """A way to compute L."""

    precision: type[np.floating]
    is_orthogonal: bool  # by Householder's reflections of A^T, which do not square its condition
    cost: float  # in iterations for each equation, as measured


#: In order of accuracy. Only rules close to a Duffy product of high degree need the last.
METHODS = (
    Method(np.float32, False, 0.03),
    Method(np.float64, False, 0.06),
    Method(np.float64, True, 0.1),
)


class Preconditioner:
    """Factors K at z. Raises LinAlgError if the `method` is not accurate enough for that.

    Vectors are rows. A *whitened* vector is T^-1 b for a right side b, or T^T (l, y) for unknowns.
    Arrays are replaced and never changed, so a shallow copy is independent.
    """

    def __init__(self, equations: Equations, z: Array, method: Method) -> None:
        self._equations = equations
        self._factored_z = z
        #: The rule for which it was last used.
        self.z = z
        self._nodes = np.arange(z.shape[1])  # those of the factored rule that remain
        #: The diagonal of D; T; and the diagonal of the inverse of S.
        self.scale, self._lower, inverse_diagonal = _factor(equations, z, method)
        self._signs = np.where(np.arange(len(self._lower)) < equations.count, 1.0, -1.0)
        self._left = self._right = np.empty((0, len(self._lower)), np.float32)

        squares = self.scale**2
        null_squares = squares * (inverse_diagonal / (1 - squares) - 1) / (1 - squares)
        #: For each weight k, |(I - Q^T Q) e_k|; and column k of z when that was last computed.
        self.null_lengths = np.sqrt(null_squares.clip(1e-300, 1))
        self.measured_at = z
        #: The cost of computing it, in iterations.
        self.cost = method.cost * equations.count
        #: The iterations of each Newton step for which it was used.
        self.history: tuple[int, ...] = ()

    def is_worn_out(self) -> bool:
        """Whether the last Newton step cost more than the mean, factorization included."""
        total = NEWTON_SHARE * self.cost + sum(self.history)
        return sum(self.history[-1:]) * len(self.history) > total

    def adapt_to(self, z: Array) -> Self:
        """A copy for a nearby z, which may lack one node."""
        adapted = copy(self)
        if z.shape != self.z.shape:
            adapted._remove_node(find_missing_node(self.z, z))
        adapted.z = z
        return adapted

    def _remove_node(self, k: int) -> None:
        """Take the node's columns out of A, and hold its y at 0, by Woodbury's formula."""
        node = self._nodes[k]
        count = self._equations.count
        columns = self._equations.jacobian(self._factored_z[:, [node]]).T
        columns[0] *= self.scale[k]
        changes = np.zeros((len(columns) + 1, len(self._lower)))
        changes[:-1, :count] = columns
        changes[-1, count + node] = 1
        changes = triangular.solve_lower(self._lower, changes)
        images = self.apply(changes)
        transposed_images = changes * self._signs + _apply_low_rank(
            self._right, self._left, changes
        )
        capacitance = changes @ images.T - np.diag([1.0] * len(columns) + [0.0])
        self._add_correction(images, -np.linalg.solve(capacitance, transposed_images))
        self._nodes = np.delete(self._nodes, k)
        self.scale = np.delete(self.scale, k)
        self.null_lengths = np.delete(self.null_lengths, k)
        self.measured_at = np.delete(self.measured_at, k, axis=1)

    def note_null_lengths(self, nodes: Array, lengths: Array) -> None:
        """Replace the `null_lengths` of some nodes by values that were computed at `z`."""
        self.null_lengths = self.null_lengths.copy()
        self.null_lengths[nodes] = lengths
        self.measured_at = self.measured_at.copy()
        self.measured_at[:, nodes] = self.z[:, nodes]

    def whiten(self, moments: Array, weights: Array) -> Array:
        """T^-1 b, for the right sides b with these parts (k, M) and (k, n)."""
        count = self._equations.count
        right_sides = np.zeros((len(moments), len(self._lower)))
        right_sides[:, :count] = moments
        right_sides[:, count + self._nodes] = weights
        return triangular.solve_lower(self._lower, right_sides)

    def unwhiten(self, whitened: Array) -> tuple[Array, Array]:
        """The unknowns l (k, M) and y (k, n) for whitened ones."""
        count = self._equations.count
        unknowns = triangular.solve_transposed(self._lower, whitened)
        return unknowns[:, :count], unknowns[:, count + self._nodes]

    def apply(self, whitened: Array) -> Array:
        """H times each whitened right side, which approximates the whitened unknowns."""
        return whitened * self._signs + _apply_low_rank(self._left, self._right, whitened)

    def learn(self, directions: Array, images: Array) -> None:
        """Broyden's update of H, from whitened unknowns and their orthonormal images under K.

        Only the large singular values of the update are kept. They come from the few nodes that
        have moved far, and would otherwise cost iterations in every later system.
        """
        errors = directions - self.apply(images)
        squares, vectors = np.linalg.eigh(errors @ errors.T)
        large = vectors[:, squares > LEAST_CORRECTION**2].T
        if len(large):
            self._add_correction(large @ errors, large @ images)

    def _add_correction(self, left: Array, right: Array) -> None:
        self._left = np.vstack([self._left, left], dtype=np.float32)
        self._right = np.vstack([self._right, right], dtype=np.float32)


def _apply_low_rank(left: Array, right: Array, vectors: Array) -> Array:
    """left^T right v for each row v, in single precision."""
    vectors = vectors.astype(np.float32)
    if len(vectors) > 4:
        return vectors @ right.T @ left
    return products.transposed_times(left, products.times(right, vectors).astype(np.float32))


def _factor(equations: Equations, z: Array, method: Method) -> tuple[Array, Array, Array]:
    """The diagonal of D; T; and the diagonal of the inverse of S."""
    count = equations.count
    node_count = z.shape[1]
    a = equations.jacobian(z, method.precision)
    squares = np.einsum("mk,mk->k", a, a).reshape(z.shape).astype(float)
    typical = np.median(squares[1:].sum(axis=0))
    scale = np.minimum(WEIGHT_LENGTH * np.sqrt(typical / squares[0]), MOST_SCALE)
    a[:, :node_count] *= scale
    b = a[:, :node_count].copy()

    syrk, trsm = blas.get_blas_funcs(("syrk", "trsm"), dtype=method.precision)
    if method.is_orthogonal:
        l_transposed = np.asfortranarray(lapack.dgeqrt(min(PANEL, count), a.T, 1)[0][:count])
    else:
        l_transposed = _cholesky(syrk(1.0, a.T, trans=1))
    del a
    w_transposed = trsm(1.0, l_transposed, b.T, side=1, overwrite_b=1)
    s = blas.dsyrk(1.0, w_transposed)
    s[np.diag_indices_from(s)] += scale**2 / (1 - scale**2)
    c_transposed = _cholesky(s)

    end = count + node_count
    storage = np.float64 if method.is_orthogonal else np.float32
    lower = np.eye(end + -end % triangular.PANEL, dtype=storage)
    lower[:count, :count] = l_transposed.T
    lower[count:end, :count] = w_transposed
    lower[count:end, count:end] = c_transposed.T
    inverse = lapack.dtrtri(c_transposed, overwrite_c=1)[0]
    return scale, lower, np.einsum("kj,kj->k", inverse, inverse)


def _cholesky(matrix: Array) -> Array:
    """The upper factor, from an upper triangle, which it overwrites."""
    potrf = lapack.get_lapack_funcs("potrf", [matrix])
    upper, failed = potrf(matrix, overwrite_a=1, clean=0)
    if failed:
        raise np.linalg.LinAlgError("the matrix is singular in its precision")
    return np.asarray(upper)


def find_missing_node(whole: Array, part: Array) -> int:
    """The node of `whole` whose deletion brings it nearest to `part`. A wrong answer would only
    make the preconditioner poorer."""
    if_in_place = abs(whole[1:, :-1] - part[1:]).sum(axis=0)
    if_shifted = abs(whole[1:, 1:] - part[1:]).sum(axis=0)
    return int(np.argmin(np.append(0, np.cumsum(if_in_place - if_shifted))))
