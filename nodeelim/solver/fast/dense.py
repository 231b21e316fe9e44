"""BLAS and LAPACK for the corrector, in the precision of the Jacobian.

Each function runs through scipy from Python. In compiled code, where the precision is single, it
calls the same routine directly.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic
from scipy.linalg import blas, lapack

from nodeelim.common.arrays import Array
from nodeelim.common.jit import compiled_as

LOWER, PLAIN, TRANSPOSED = b"LNT"


def _routine(library: str, name: str) -> Any:
    """Make a BLAS or LAPACK routine callable from compiled code, with a tuple of arguments that are
    passed by reference. It is linked by name, since code with an address cannot be cached."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    binding.add_symbol(f"nodeelim_{name}", address)

    @intrinsic
    def call(_: Any, arguments: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            pointers = []
            for kind, value in zip(
                arguments, cgutils.unpack_tuple(builder, values[0]), strict=True
            ):
                if isinstance(kind, types.Array):
                    pointer = context.make_array(kind)(context, builder, value).data
                else:
                    narrow = types.float32 if isinstance(kind, types.Float) else types.int32
                    pointer = cgutils.alloca_once_value(
                        builder, context.cast(builder, value, kind, narrow)
                    )
                pointers.append(builder.bitcast(pointer, cgutils.voidptr_t))
            form = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
            builder.call(
                cgutils.get_or_insert_function(builder.module, form, f"nodeelim_{name}"), pointers
            )

        return types.none(arguments), emit

    return call


_ssyrk, _sgemv, _strsv = (_routine("blas", name) for name in ("ssyrk", "sgemv", "strsv"))
_spotrf = _routine("lapack", "spotrf")


def _typed(library: Any, name: str, array: Array) -> Callable[..., Any]:
    return getattr(library, ("s" if array.itemsize == 4 else "d") + name)


def gram(jacobian: Array) -> Array:
    """One triangle of J J^T: the lower one in Fortran's order, as for the Cholesky factor."""
    return _typed(blas, "syrk", jacobian)(1.0, jacobian.T, trans=1, lower=1).T


@compiled_as(gram)
def _gram(jacobian: Array) -> Array:
    m, n = jacobian.shape
    out = np.empty((m, m), np.float32)
    _ssyrk((LOWER, TRANSPOSED, m, n, 1.0, jacobian, n, 0.0, out, m))
    return out


def cholesky(matrix: Array) -> bool:
    """Factor in place; False if the matrix is not positive definite."""
    return not _typed(lapack, "potrf", matrix)(matrix.T, lower=1, overwrite_a=1, clean=0)[1]


@compiled_as(cholesky)
def _cholesky(matrix: Array) -> bool:
    failure = np.empty(1, np.int32)
    _spotrf((LOWER, len(matrix), matrix, len(matrix), failure))
    return bool(failure[0] == 0)


def solve(factor: Array, vector: Array) -> Array:
    """Solve L L^T x = vector, for the Cholesky factor L."""
    trsv = _typed(blas, "trsv", factor)
    return trsv(factor.T, trsv(factor.T, vector, lower=1), lower=1, trans=1).astype(float)


@compiled_as(solve)
def _solve(factor: Array, vector: Array) -> Array:
    out = vector.astype(np.float32)
    _strsv((LOWER, PLAIN, PLAIN, len(out), factor, len(out), out, 1))
    _strsv((LOWER, TRANSPOSED, PLAIN, len(out), factor, len(out), out, 1))
    return out.astype(np.float64)


def times(jacobian: Array, vector: Array, transposed: bool) -> Array:
    """J vector, or J^T vector."""
    gemv = _typed(blas, "gemv", jacobian)
    return gemv(1.0, jacobian.T, vector, trans=not transposed).astype(float)


@compiled_as(times)
def _times(jacobian: Array, vector: Array, transposed: bool) -> Array:
    m, n = jacobian.shape
    out = np.empty(n if transposed else m, np.float32)
    form = PLAIN if transposed else TRANSPOSED
    _sgemv((form, n, m, 1.0, jacobian, n, vector.astype(np.float32), 1, 0.0, out, 1))
    return out.astype(np.float64)


def whiten(factor: Array, columns: Array) -> Array:
    """L^-1 times the columns, for the Cholesky factor L. Compiled code cannot call this."""
    return _typed(blas, "trsm", factor)(1.0, factor.T, columns.T, side=1, lower=1, trans_a=1).T
