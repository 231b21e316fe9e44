"""The largest error of one rule over a family of integrands, and the reference integrals.

This module is under the key of the errors of the authors' rules, which cannot be measured again
without their files. So it holds only what computes those numbers.
"""

from typing import Any

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.replication.integrands import Integrand, Sampling

ROUNDING = 1e-13  # smaller relative errors say nothing about a rule
REFERENCE_DEGREES = range(15, 100, 6)
MOST_REFERENCE_NODES = 300_000
VALUES_AT_ONCE = 2**17  # stay in the cache


class ErrorMeter:
    """The functions of one family on one domain, with their integrals.

    Without a closed form, the integrals come from tensor rules of rising degree. `convergence` then
    has the last degree, its nodes, and the change from the degree before.
    """

    def __init__(self, integrand: Integrand, domain: Domain, sampling: Sampling) -> None:
        self._integrand = integrand
        self._parameters = integrand.draw_parameters(domain.dim, sampling)
        self.convergence: dict[str, Any] = {}
        exact = integrand.exact(domain, self._parameters) if integrand.exact else None
        self.integrals = self._converge(domain) if exact is None else exact

    def measure(self, points: Points) -> dict[str, Any]:
        """The nodes of a rule, and its largest absolute and relative errors."""
        return _compare(points, self._integrate(self._parameters, points), self.integrals)

    def _converge(self, domain: Domain) -> Array:
        sums: list[Array] = []
        count = len(self._parameters)
        for degree in REFERENCE_DEGREES:
            if domain.product_size(degree) > MOST_REFERENCE_NODES:
                break
            points = make_tensor_rule(domain, degree)
            parts = min(count, -(-count * len(points[1]) // VALUES_AT_ONCE))
            batches = np.array_split(self._parameters, parts)
            sums.append(np.hstack([self._integrate(batch, points) for batch in batches]))
            if len(sums) > 1:
                self.convergence = {"degree": degree} | _compare(points, *sums[-2:])
                if self.convergence["relative"] < ROUNDING:
                    break
        if len(sums) < 2:
            raise InputError(
                f"tensor rules on {domain.name} are too large to give a reference for "
                f"{self._integrand.label}; give the integrand `exact`, or list its `domains`"
            )
        return sums[-1]

    def _integrate(self, parameters: Array, points: Points) -> Array:
        values = self._integrand.values(parameters, points[0])
        shape = (len(parameters), len(points[1]))
        if np.shape(values) != shape or not np.isfinite(values).all():
            label = self._integrand.label
            raise InputError(f"{label} must give finite values of the shape {shape}")
        return values @ points[1]


def make_tensor_rule(domain: Domain, degree: int) -> Points:
    nodes, weights = domain.product_rule(degree)
    return nodes, weights * domain.volume


def _compare(points: Points, sums: Array, exact: Array) -> dict[str, Any]:
    if not exact.all():
        raise InputError("an integral is zero, so its relative error has no meaning")
    errors = abs(sums - exact)
    relative = errors / abs(exact)
    return {"nodes": len(points[1]), "absolute": errors.max(), "relative": relative.max()}
