"""Products of a large matrix with a few row vectors, in one pass over the matrix.

BLAS would copy the matrix, or read it once for each vector, and cannot mix precisions.
"""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import vectorized_kernel


@vectorized_kernel
def times(matrix: Array, vectors: Array) -> Array:
    """The matrix times each vector, in the vectors' precision."""
    out = np.empty((len(vectors), len(matrix)))
    for i in range(len(matrix)):
        for k in range(len(vectors)):
            total = vectors.dtype.type(0)
            for j in range(matrix.shape[1]):
                total += matrix[i, j] * vectors[k, j]
            out[k, i] = total
    return out


@vectorized_kernel
def transposed_times(matrix: Array, vectors: Array) -> Array:
    """The transpose of the matrix times each vector, in the vectors' precision."""
    out = np.zeros((len(vectors), matrix.shape[1]), vectors.dtype)
    for i in range(len(matrix)):
        for k in range(len(vectors)):
            factor = vectors[k, i]
            for j in range(matrix.shape[1]):
                out[k, j] += factor * matrix[i, j]
    return out


class DenseJacobian:
    """Products with a Jacobian (M, N) that is stored as a matrix."""

    def __init__(self, matrix: Array) -> None:
        self._matrix = matrix

    def times(self, vectors: Array) -> Array:
        return times(self._matrix, vectors)

    def transposed_times(self, vectors: Array) -> Array:
        return transposed_times(self._matrix, np.ascontiguousarray(vectors))
