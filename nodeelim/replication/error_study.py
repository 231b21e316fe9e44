"""The rows of the error study."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from nodeelim import study
from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.rules.rule import Rule


@cache
def _problem(domain: Domain, samples: int, seed: int) -> tuple[Array, Array]:
    a = study.sample_vectors(domain.dim, samples, seed)
    return a, study.reference(domain, a)


def error_rows(rules: Iterable[Rule], samples: int, seed: int) -> list[dict[str, Any]]:
    """Each rule, and the Duffy tensor rule of its degree, on the same vectors a."""
    rows = []
    for rule in rules:
        nodes, weights = rule.region.product_rule(rule.degree)
        kinds = {
            "eliminated": (rule.nodes, rule.weights),
            "tensor": (nodes, weights * rule.region.volume),
        }
        for kind, points in kinds.items():
            absolute, relative = study.max_errors(*points, *_problem(rule.region, samples, seed))
            cell = {"domain": rule.domain, "degree": rule.degree, "rule": kind}
            rows.append(
                cell | {"nodes": len(points[1]), "absolute": absolute, "relative": relative}
            )
    return rows
