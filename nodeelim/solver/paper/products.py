"""A large matrix applied to a few vectors, which are rows. Each reads the matrix from memory once.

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


@vectorized_kernel
def both_products(matrix: Array, right: Array, left: Array) -> tuple[Array, Array]:
    """`times(matrix, right)` and `transposed_times(matrix, left)`.

    The vectors are too long for the fastest cache, so each pass over them serves four rows.
    """
    count = len(matrix)
    whole = count - count % 4
    images = np.empty(left.shape)
    images[:, whole:] = times(matrix[whole:], right)
    transposed_images = transposed_times(matrix[whole:], left[:, whole:].copy())
    for i in range(0, whole, 4):
        a = matrix[i]
        b = matrix[i + 1]
        c = matrix[i + 2]
        d = matrix[i + 3]
        for k in range(len(right)):
            vector = right[k]
            out = transposed_images[k]
            times_a, times_b, times_c, times_d = left[k, i : i + 4]
            sum_a = sum_b = sum_c = sum_d = 0.0
            for j in range(len(vector)):
                sum_a += a[j] * vector[j]
                sum_b += b[j] * vector[j]
                sum_c += c[j] * vector[j]
                sum_d += d[j] * vector[j]
                out[j] += times_a * a[j] + times_b * b[j] + times_c * c[j] + times_d * d[j]
            images[k, i : i + 4] = sum_a, sum_b, sum_c, sum_d
    return images, transposed_images


@vectorized_kernel
def forward_solved(upper: Array, vectors: Array) -> Array:
    """The solution x of U^T x = v for each vector v, where U is the upper triangle of `upper`."""
    out = vectors.copy()
    for i in range(len(upper)):
        row = upper[i, i + 1 :]
        for k in range(len(out)):
            out[k, i] /= upper[i, i]
            factor = out[k, i]
            rest = out[k, i + 1 :]
            for j in range(len(row)):
                rest[j] -= factor * row[j]
    return out


@vectorized_kernel
def back_solved(upper: Array, vectors: Array) -> Array:
    """The solution x of U x = v for each vector v, where U is the upper triangle of `upper`."""
    out = vectors.copy()
    for i in range(len(upper) - 1, -1, -1):
        row = upper[i, i + 1 :]
        for k in range(len(out)):
            rest = out[k, i + 1 :]
            total = 0.0
            for j in range(len(row)):
                total += row[j] * rest[j]
            out[k, i] = (out[k, i] - total) / upper[i, i]
    return out
