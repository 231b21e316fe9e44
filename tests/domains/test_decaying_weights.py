import mpmath
import numpy as np
import pytest
from truth import exponents

import nodeelim


def gauss(count):
    x, w = np.polynomial.legendre.leggauss(count)
    return (x + 1) / 2, w / 2


@pytest.mark.parametrize("rate", [0, 40, 300])
@pytest.mark.parametrize("degree", [2, 9, 15])
def test_one_dimension_gives_gausss_count(rate, degree):
    x, w = gauss(200)
    rule = nodeelim.reduce("interval", x[:, None], w * np.exp(-rate * x), degree)
    assert len(rule) == degree // 2 + 1
    for k in range(degree + 1):
        exact = (
            mpmath.gammainc(k + 1, 0, rate) / mpmath.mpf(rate) ** (k + 1) if rate else 1 / (k + 1)
        )
        assert rule.weights @ rule.nodes[:, 0] ** k == pytest.approx(float(exact), rel=1e-9, abs=0)


@pytest.mark.parametrize(("degree", "product"), [(10, 6**2), (14, 8**2)])
def test_a_boundary_layer_on_the_square_needs_fewer_nodes_than_gausss_product(degree, product):
    x, w = gauss(60)
    nodes = np.array(np.meshgrid(x, x, indexing="ij")).reshape(2, -1).T
    weights = np.outer(w * np.exp(-60 * x), w).ravel()
    rule = nodeelim.reduce("square", nodes, weights, degree, effort=0)
    assert len(rule) < 0.8 * product and rule.weights.min() > 0
    for a in exponents(2, degree):
        exact = weights @ np.prod(nodes**a, axis=1)
        assert rule.weights @ np.prod(rule.nodes**a, axis=1) == pytest.approx(
            exact, rel=1e-9, abs=0
        )
