"""An approximate inverse of the equations of a projection, mostly in single precision.

The x nearest to p with J x = r solves

    x + J^T l = p,    J x = r.

The weights' columns of J are far longer than the others, so J J^T is beyond single precision.
Therefore put x = D y, where the diagonal D shortens those columns and leaves the others alone.
With A = J D, and with L the Cholesky factor of A A^T, the equations become

    D^2 y + A^T l = D p,    L^-1 A y = L^-1 r.

L solves them if D^2 is replaced by I. The two differ only on the n weights, and Woodbury's formula
makes up for that with the n x n matrix S = W^T W + D^2 / (1 - D^2), where W is the weights'
part of L^-1 A. In this form the inverse also serves the Jacobians of nearby rules.
"""

from collections.abc import Callable
from copy import copy

import numpy as np
from scipy.linalg import blas, lapack

from nodeelim.common.arrays import Array
from nodeelim.solver.paper import products

WEIGHT_LENGTH = 0.1  # of a weight's column in A, over that of a typical node's other columns
MOST_SCALE = 0.5  # of an entry of D on a weight; it must stay below 1


class Preconditioner:
    """For the Jacobian at z. Raises LinAlgError if `precision` is too low to factor A A^T.

    A vector of *unknowns* is (y, l), and a *right side* is (D p, L^-1 r). Each is one row.
    """

    def __init__(self, jacobian: Array, z: Array, precision: type[np.floating]) -> None:
        self.z = z
        self.node_count = z.shape[1]
        self.scale = _column_scale(jacobian, z.shape)  # the diagonal of D
        self.kept = np.ones(z.size, dtype=bool)  # the columns that the Jacobian still has
        self._dropped_responses = np.empty((0, z.size + len(jacobian)))

        self._a = np.multiply(jacobian, self.scale, out=np.empty(jacobian.shape, precision))
        syrk, trsm = blas.get_blas_funcs(("syrk", "trsm"), dtype=precision)
        self._lower = _cholesky(syrk(1.0, self._a.T, trans=1, lower=1))
        weight_columns = self._a[:, : self.node_count]
        self._w = trsm(1.0, self._lower, weight_columns.T, side=1, lower=1, trans_a=1).T
        squares = self.scale[: self.node_count] ** 2
        s = blas.dsyrk(1.0, self._w.T, lower=1)
        s[np.diag_indices_from(s)] += squares / (1 - squares)
        self._s_lower = _cholesky(s)

    def for_iterate(self, z: Array) -> "Preconditioner":
        """For a nearby z that lacks one node: the same, with that node's unknowns held at 0."""
        dropped = np.arange(_missing_node(self.z, z), self.z.size, self.node_count)
        units = np.zeros((len(dropped), self._dropped_responses.shape[1]))
        units[np.arange(len(dropped)), dropped] = 1
        responses = self.solve(units)
        smaller = copy(self)
        smaller.kept = ~np.isin(np.arange(self.z.size), dropped)
        smaller._dropped_responses = np.linalg.solve(responses[:, dropped], responses)
        return smaller

    def whitened(self, vectors: Array) -> Array:
        """L^-1 v for each row v, in double precision."""
        return products.forward_solved(self._lower.T, vectors)

    def solve(self, right_sides: Array) -> Array:
        """About the unknowns for each right side."""
        top, bottom = np.split(right_sides, [self.z.size], axis=1)
        weights = slice(self.node_count)
        image = products.times(self._a, top.astype(self._a.dtype))
        misfit = self.whitened(image) - bottom
        excess = top[:, weights] - products.transposed_times(self._w, misfit)
        half_solved = products.forward_solved(self._s_lower.T, excess)
        shift = products.back_solved(self._s_lower.T, half_solved)
        multipliers = products.back_solved(self._lower.T, misfit + products.times(self._w, shift))
        y = top - products.transposed_times(self._a, multipliers.astype(self._a.dtype))
        y[:, weights] += shift
        unknowns = np.hstack([y, multipliers])
        return unknowns - y[:, ~self.kept] @ self._dropped_responses

    def null_length_bounds(self, error: float) -> Array:
        """Upper bounds on |(I - Q^T Q) e_k| for each weight k, if `error` bounds the relative
        error of S. The squared length is D^2 (S^-1 / F - 1) / F at (k, k), for F = 1 - D^2."""
        inverse = np.tril(lapack.dtrtri(self._s_lower, lower=1)[0])
        diagonal = np.einsum("jk,jk->k", inverse, inverse) / (1 - error)
        squares = self.scale[: self.node_count] ** 2
        rest = 1 - squares
        return np.sqrt(np.clip(squares * (diagonal / rest - 1) / rest, 1e-300, 1))

    def error(self, jacobian: Array) -> float:
        """About the relative error of S: what it has from L, and what from its own rounding."""
        weight_columns = jacobian[:, : self.node_count]
        weight_scale = self.scale[: self.node_count]

        def times_gram(vector: Array) -> Array:
            return products.times(
                jacobian, products.transposed_times(jacobian, vector) * self.scale**2
            )

        def times_s(vector: Array) -> Array:
            whitened = self.whitened((vector * weight_scale) @ weight_columns.T)
            back = products.back_solved(self._lower.T, whitened) @ weight_columns
            return back * weight_scale + vector * weight_scale**2 / (1 - weight_scale**2)

        return _factor_error(self._lower, times_gram) + _factor_error(self._s_lower, times_s)


def _factor_error(lower: Array, times_matrix: Callable[[Array], Array]) -> float:
    """About |L^-1 B L^-T - I| for a matrix B, from three steps of the power method."""
    vector = np.cos(np.arange(len(lower)) ** 2.0)[None]
    for _ in range(3):
        vector /= np.linalg.norm(vector) + 1e-300
        image = times_matrix(products.back_solved(lower.T, vector))
        vector = products.forward_solved(lower.T, image) - vector
    return float(np.linalg.norm(vector))


def _column_scale(jacobian: Array, shape: tuple[int, ...]) -> Array:
    squares = np.einsum("mk,mk->k", jacobian, jacobian).reshape(shape)
    typical = np.median(squares[1:].sum(axis=0))
    scale = np.ones(shape)
    scale[0] = np.minimum(WEIGHT_LENGTH * np.sqrt(typical / squares[0]), MOST_SCALE)
    return scale.ravel()


def _cholesky(matrix: Array) -> Array:
    potrf = lapack.get_lapack_funcs("potrf", [matrix])
    lower, failed = potrf(matrix, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise np.linalg.LinAlgError("the matrix is singular in its precision")
    return np.asarray(lower)


def _missing_node(whole: Array, part: Array) -> int:
    """The node of `whole` whose deletion brings it nearest to `part`. A wrong answer would only
    make the preconditioner poorer."""
    if_in_place = abs(whole[1:, :-1] - part[1:]).sum(axis=0)
    if_shifted = abs(whole[1:, 1:] - part[1:]).sum(axis=0)
    return int(np.argmin(np.append(0, np.cumsum(if_in_place - if_shifted))))
