"""The interface of a polynomial basis, as the moment equations use it."""

from typing import Protocol

from numpy.typing import DTypeLike

from nodeelim.common.arrays import Array


class Basis(Protocol):
    """Polynomials that are orthonormal at unit volume, the constant first."""

    #: The integrals (M,) of the polynomials: the paper's b.
    moments: Array
    #: Floating-point operations that one column of the Jacobian takes, roughly.
    column_cost: float

    def values(self, nodes: Array) -> Array:
        """The paper's Phi(x), of shape (M, n)."""

    def sums(self, nodes: Array, weights: Array) -> Array:
        """Phi(x) w, of shape (M,)."""

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        """Shape (M, (d + 1) n): the values, then the derivatives along directions[:, :, e].

        Node k owns the columns k, n + k, 2n + k, ..., all multiplied by scale[k].
        """
