"""The rows of the error study."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from nodeelim import study
from nodeelim.common.arrays import Array, Points
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.gauss import tensor
from nodeelim.rules.rule import Rule


@cache
def _problem(domain: Domain, samples: int, seed: int) -> tuple[Array, Array]:
    a = study.sample_vectors(domain.dim, samples, seed)
    return a, study.reference(domain, a)


def error_rows(
    rules: Iterable[Rule], samples: int, seed: int, replicated: Iterable[Rule] = ()
) -> Iterator[dict[str, Any]]:
    """Each rule and the baselines of its degree, all on the same vectors a."""
    cells: dict[tuple[str, int], dict[str, Points]] = {}
    for kind, family in (("eliminated", rules), ("replicated", replicated)):
        for rule in family:
            cells.setdefault((rule.domain, rule.degree), {})[kind] = rule.nodes, rule.weights
    domains = list(dict.fromkeys(name for name, _ in cells))
    for name, degree in sorted(cells, key=lambda cell: (domains.index(cell[0]), cell[1])):
        domain = as_domain(name)
        nodes, weights = domain.product_rule(degree)
        kinds = cells[name, degree] | {"tensor": (nodes, weights * domain.volume)}
        if name == "T2xT2" and ("T2", degree) in cells:
            triangle, *_ = cells["T2", degree].values()
            kinds["triangle-product"] = tensor(triangle, triangle)
        for kind, points in kinds.items():
            absolute, relative = study.max_errors(*points, *_problem(domain, samples, seed))
            row = {"domain": name, "degree": degree, "rule": kind, "nodes": len(points[1])}
            yield row | {"absolute": absolute, "relative": relative}
