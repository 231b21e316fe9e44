"""orientations.csv: how a rule's largest error changes as a simplex's vertices are permuted."""

from collections.abc import Iterable, Iterator
from itertools import permutations, product
from typing import Any

import numpy as np
import pandas as pd

from nodeelim.common.arrays import Array
from nodeelim.domains.product import Product
from nodeelim.replication.design import INTEGRANDS, ORIENTED_DEGREE, PAPERS_INTEGRAND
from nodeelim.replication.integrands import Sampling
from nodeelim.replication.results import ORIENTATIONS
from nodeelim.rules.rule import Rule
from nodeelim.study import reference


def orientations(rules: Iterable[Rule], sampling: Sampling) -> pd.DataFrame:
    """The errors on the paper's integrand of the rules of one degree, and of their tensor rules."""
    chosen = (rule for rule in rules if rule.degree == ORIENTED_DEGREE)
    return ORIENTATIONS.frame(row for rule in chosen for row in _rows(rule, sampling))


def _rows(rule: Rule, sampling: Sampling) -> Iterator[dict[str, Any]]:
    domain = rule.region
    integrand = INTEGRANDS[PAPERS_INTEGRAND]
    assert isinstance(domain, Product)
    a = integrand.draw_parameters(domain.dim, sampling)
    exact = reference(domain, a) / domain.volume
    replicated = rule.nodes, rule.weights / domain.volume
    for kind, (nodes, weights) in (
        ("tensor", domain.product_rule(rule.degree)),
        ("replicated", replicated),
    ):
        sums = (integrand.values(a, image) @ weights for image in images(domain, nodes))
        errors = [abs(values / exact - 1).max() for values in sums]
        yield {"domain": domain.name, "degree": rule.degree, "rule": kind} | {
            "orientations": len(errors),
            "as_given": errors[0],
            "least": min(errors),
            "median": np.median(errors),
            "most": max(errors),
        }


def images(domain: Product, nodes: Array) -> Iterator[Array]:
    """The nodes under every order of each factor's vertices, the given order first."""
    barycentric = domain.barycentric(nodes)
    ends = np.cumsum(np.add(domain.factors, 1))
    for orders in product(*map(permutations, np.split(np.arange(ends[-1]), ends[:-1]))):
        yield domain.cartesian(barycentric[:, np.concatenate(orders)])
