"""blocks.csv: how the error of a rule on T2xT2 in degree p + 1 is distributed over blocks.

Block i of degree k holds the products of an orthonormal polynomial of degree i on the first
triangle and one of degree k - i on the second. The report explains why the blocks matter.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.common.arrays import Array, Points
from nodeelim.domains import as_domain
from nodeelim.domains.gauss import tensor
from nodeelim.replication.design import INTEGRANDS, PAPERS_INTEGRAND
from nodeelim.replication.integrands import Integrand, Sampling
from nodeelim.replication.results import BLOCKS
from nodeelim.rules.rule import Rule

TRIANGLE = as_domain("T2")
DOMAIN = as_domain("T2xT2")
FINE_DEGREE = 39  # of the tensor rule that gives the integrand's coefficients
MOST_SAMPLES = 200  # each takes 160,000 values


def blocks(rules: Iterable[Rule], sampling: Sampling) -> pd.DataFrame:
    """The blocks for the paper's integrand."""
    return blocks_of(INTEGRANDS[PAPERS_INTEGRAND], rules, sampling)


def blocks_of(integrand: Integrand, rules: Iterable[Rule], sampling: Sampling) -> pd.DataFrame:
    """A row for each block, for each rule on T2xT2 and for the tensor rule of its degree."""
    on_two_triangles = [rule for rule in rules if rule.domain == DOMAIN.name]
    if not on_two_triangles:
        return BLOCKS.frame()
    basis = JacobiBasis(TRIANGLE.levels, max(rule.degree for rule in on_two_triangles) + 1)
    parameters = integrand.draw_parameters(DOMAIN.dim, sampling)[:MOST_SAMPLES]
    series = coefficients(integrand, parameters, basis)

    def rows(degree: int, kind: str, points: Points) -> Iterator[dict[str, Any]]:
        nodes, weights = points
        errors = basis.values(nodes[:, :2]) * weights @ basis.values(nodes[:, 2:]).T
        first, second = np.nonzero(np.add.outer(basis.degrees, basis.degrees) == degree + 1)
        e = errors[first, second]
        c = series[:, first, second]
        block = basis.degrees[first]
        shares = (c**2 / (c**2).sum(axis=1, keepdims=True)).mean(axis=0)
        integrals = series[:, 0, 0]
        missed = integrand.values(parameters, nodes) @ weights - integrals
        predicted = c @ e / integrals
        relative = missed / integrals
        row = {"degree": degree, "rule": kind}
        row["correlation"] = np.corrcoef(predicted, relative)[0, 1]
        row["first_term"] = abs(predicted).max() / abs(relative).max()
        for i in range(degree + 2):
            yield row | {
                "block": i,
                "squared_error": (e[block == i] ** 2).sum(),
                "integrand_share": shares[block == i].sum(),
            }

    return BLOCKS.frame(
        row
        for rule in on_two_triangles
        for kind, points in (
            ("tensor", DOMAIN.product_rule(rule.degree)),
            ("replicated", (rule.nodes, rule.weights / DOMAIN.volume)),
        )
        for row in rows(rule.degree, kind, points)
    )


def coefficients(integrand: Integrand, parameters: Array, basis: JacobiBasis) -> Array:
    """The coefficients (samples, m, m) of each function of the family, in the products of `basis`
    on the two triangles."""
    fine = TRIANGLE.product_rule(FINE_DEGREE)
    nodes = tensor(fine, fine)[0]
    weighted = basis.values(fine[0]) * fine[1]
    values = (integrand.values(row[None], nodes).reshape(len(fine[1]), -1) for row in parameters)
    return np.array([weighted @ table @ weighted.T for table in values])


def pure_blocks(frame: pd.DataFrame) -> pd.DataFrame:
    """For each degree and rule: the length of its error, and the shares of that error's square and
    of the integrand in the two pure blocks, whose polynomials depend on one triangle alone."""
    is_pure = (frame.block == 0) | (frame.block == frame.degree + 1)
    whole, pure = (f.groupby(["degree", "rule"]) for f in (frame, frame[is_pure]))
    squares = whole.squared_error.sum()
    return pd.DataFrame(
        {
            "length": np.sqrt(squares),
            "error_share": pure.squared_error.sum() / squares,
            "integrand_share": pure.integrand_share.sum(),
            "correlation": whole.correlation.first(),
        }
    )
