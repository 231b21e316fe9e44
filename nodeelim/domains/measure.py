"""A weighted integral, given as a positive rule on a domain."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array, Points, finite_array
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.gauss import gauss_of

SAMPLES = 500


class Measure(Domain):
    """A discrete measure: `support` defines the boundary, and the nodes and weights the moments."""

    name = "measure"

    def __init__(self, support: Domain, rule: Mapping[str, Any]) -> None:
        if not isinstance(rule, Mapping) or isinstance(support, Measure):
            raise InputError('a measure needs "nodes", "weights" and a support that is no measure')
        nodes = finite_array("the measure's nodes", rule.get("nodes"), 2)
        weights = finite_array("the measure's weights", rule.get("weights"), 1)
        if nodes.shape != (len(weights), support.dim):
            raise InputError(
                f"{len(weights)} weights on {support.name} need nodes of shape "
                f"{(len(weights), support.dim)}, not {nodes.shape}"
            )
        if weights.min() < 0 or weights.max() == 0:
            raise InputError(f"a measure must be positive, but has the weight {weights.min():.3g}")
        self.support = support
        self.dim = support.dim
        self.volume = float(weights.sum())
        self.frame = support.frame
        self.curvature = support.curvature
        self.shape = {
            "support": support.shape or support.name,
            "measure": {"nodes": nodes, "weights": weights},
        }
        rounding = 1e-12 * (1 if self.frame is None else 1 + float(self.frame.amplification))
        if self.frame is not None:
            nodes = self.frame.to_local(nodes).astype(float)
        if support.distance(nodes).min() < -rounding:
            outside = int(support.distance(nodes).argmin())
            raise InputError(f"the measure's node at index {outside} lies outside {support.name}")
        self._nodes = nodes[weights > 0]
        self._weights = weights[weights > 0] / self.volume
        spread = self._weights @ (self._nodes - self._weights @ self._nodes) ** 2
        self.extent = min(1.0, 4 * float(np.sqrt(spread.sum())))

    @property
    def working_volume(self) -> float:
        return self.support.working_volume

    @cached_property
    def distinct_nodes(self) -> int:
        return len(np.unique(self._nodes, axis=0))

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        slack, gradients = self.support.faces(nodes)
        return slack / self.depths, gradients / self.depths[:, None]

    @cached_property
    def depths(self) -> Array:
        """The unit of each face's slack: about twice the mean slack under the measure."""
        some = np.searchsorted(np.cumsum(self._weights), (np.arange(SAMPLES) + 0.5) / SAMPLES)
        slack = self.support.faces(self._nodes[some.clip(max=len(self._nodes) - 1)])[0]
        return (2 * slack.mean(axis=0)).clip(1 if self.curvature else 1e-6, 1)

    def distance(self, nodes: Array) -> Array:
        return self.support.distance(nodes)

    def bulk_metric(self) -> Array:
        return self.support.bulk_metric()

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        chances = np.sqrt(self._weights)  # good nodes reach further into the tails than the mass
        points = self._nodes[rng.choice(len(chances), count, p=chances / chances.sum())]
        shifted = points + 0.02 * (self.support.sample(rng, count) - points)
        return np.where(self.distance(shifted)[:, None] > 0, shifted, points)

    def product_rule(self, degree: int) -> Points:
        return self._nodes, self._weights

    def starting_rule(self, degree: int, parts: Sequence[Points]) -> Points:
        whole = self.product_rule(degree)
        return gauss_of(whole, degree) if self.dim == 1 else whole

    def product_size(self, degree: int) -> int:
        return len(self._weights)
