"""Solves with a large lower triangular matrix of either precision, for vectors in double precision.

Memory traffic dominates the time, so each pass handles two vectors, four rows at a time. BLAS
cannot mix precisions, and would read the matrix once for each vector or copy it.
"""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import vectorized_kernel

PANEL = 4  # rows at a time; the order of the matrix must be a multiple of this


@vectorized_kernel
def solve_lower(lower: Array, vectors: Array) -> Array:
    """The solution x of L x = v for each row v."""
    out = np.zeros((len(vectors) + len(vectors) % 2, len(lower)))
    out[: len(vectors)] = vectors
    for i in range(0, len(lower), PANEL):
        a = lower[i]
        b = lower[i + 1]
        c = lower[i + 2]
        d = lower[i + 3]
        for k in range(0, len(out), 2):
            x = out[k]
            y = out[k + 1]
            ax = bx = cx = dx = ay = by = cy = dy = 0.0
            for j in range(i):
                ax += a[j] * x[j]
                bx += b[j] * x[j]
                cx += c[j] * x[j]
                dx += d[j] * x[j]
                ay += a[j] * y[j]
                by += b[j] * y[j]
                cy += c[j] * y[j]
                dy += d[j] * y[j]
            for row, (in_x, in_y) in enumerate(((ax, ay), (bx, by), (cx, cy), (dx, dy)), i):
                for j in range(i, row):
                    in_x += lower[row, j] * x[j]
                    in_y += lower[row, j] * y[j]
                x[row] = (x[row] - in_x) / lower[row, row]
                y[row] = (y[row] - in_y) / lower[row, row]
    return out[: len(vectors)]


@vectorized_kernel
def solve_transposed(lower: Array, vectors: Array) -> Array:
    """The solution x of L^T x = v for each row v."""
    out = np.zeros((len(vectors) + len(vectors) % 2, len(lower)))
    out[: len(vectors)] = vectors
    for i in range(len(lower) - PANEL, -1, -PANEL):
        a = lower[i]
        b = lower[i + 1]
        c = lower[i + 2]
        d = lower[i + 3]
        for k in range(0, len(out), 2):
            x = out[k]
            y = out[k + 1]
            for row in range(i + PANEL - 1, i - 1, -1):
                x[row] /= lower[row, row]
                y[row] /= lower[row, row]
                for j in range(i, row):
                    x[j] -= lower[row, j] * x[row]
                    y[j] -= lower[row, j] * y[row]
            xa, xb, xc, xd = x[i], x[i + 1], x[i + 2], x[i + 3]
            ya, yb, yc, yd = y[i], y[i + 1], y[i + 2], y[i + 3]
            for j in range(i):
                in_a, in_b, in_c, in_d = a[j], b[j], c[j], d[j]
                x[j] -= xa * in_a + xb * in_b + xc * in_c + xd * in_d
                y[j] -= ya * in_a + yb * in_b + yc * in_c + yd * in_d
    return out[: len(vectors)]
