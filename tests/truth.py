"""Integrals of monomials in closed form, written without the library."""

import re
from fractions import Fraction
from itertools import pairwise, product
from math import comb, gamma, prod

import numpy as np


def exponents(dim, degree):
    return [a for a in product(range(degree + 1), repeat=dim) if sum(a) <= degree]


def simplex_monomial(a):
    """Over 0 <= x_d <= ... <= x_1 <= 1, integrating from the inside out."""
    return prod(Fraction(1, sum(a[k:]) + len(a) - k) for k in range(len(a)))


def monomial(name, a):
    if name == "pyramid":
        return Fraction(1, (a[1] + 1) * (a[2] + 1) * (sum(a) + 3))
    if name[0] == "B":
        if any(k % 2 for k in a):
            return 0
        return prod(gamma((k + 1) / 2) for k in a) / gamma((sum(a) + len(a)) / 2 + 1)
    value, rest = 1, list(a)
    for kind, size in re.findall(r"([TC])(\d+)", name):
        part, rest = rest[: int(size)], rest[int(size) :]
        value *= (
            simplex_monomial(part)
            if kind == "T"
            else box_monomial([0] * len(part), [1] * len(part), part)
        )
    return value


def box_monomial(lower, upper, a):
    sides = zip(map(Fraction, lower), map(Fraction, upper), a, strict=True)
    return prod((high ** (k + 1) - low ** (k + 1)) / (k + 1) for low, high, k in sides)


def polygon_monomial(outline, a):
    """By Green's theorem, for either orientation."""

    def boundary_integral(i, j):
        total = 0
        points = [tuple(map(Fraction, point)) for point in outline]
        for (x0, y0), (x1, y1) in zip(points, points[1:] + points[:1], strict=True):
            for m, n in product(range(i + 2), range(j + 1)):
                along = comb(i + 1, m) * x0 ** (i + 1 - m) * (x1 - x0) ** m
                up = comb(j, n) * y0 ** (j - n) * (y1 - y0) ** (n + 1)
                total += along * up / (m + n + 1) / (i + 1)
        return total

    return boundary_integral(*a) * (1 if boundary_integral(0, 0) > 0 else -1)


def worst_error(nodes, weights, degree, exact):
    """The largest error of any monomial up to `degree`, relative to the volume."""
    dim = nodes.shape[1]
    errors = [weights @ np.prod(nodes**a, axis=1) - float(exact(a)) for a in exponents(dim, degree)]
    return max(map(abs, errors)) / float(exact((0,) * dim))


def assert_exact(rule, exact=None):
    exact = exact or (lambda a: monomial(rule.domain, a))
    assert rule.weights.min() > 0
    assert worst_error(rule.nodes, rule.weights, rule.degree, exact) < 1e-13


def polyhedron_monomial(vertices, faces, a):
    """By the divergence theorem, for faces that all turn the same way."""

    def times(first, second):
        found = {}
        for (i, j), (m, n) in product(first, second):
            found[i + m, j + n] = found.get((i + m, j + n), 0) + first[i, j] * second[m, n]
        return found

    def flux(powers):
        """Of the field (x^(i+1) y^j z^k / (i + 1), 0, 0), over a fan of signed triangles."""
        total = 0
        for face in faces:
            p, *others = ([Fraction(x) for x in vertices[k]] for k in face)
            for q, r in pairwise(others):
                u, v = np.subtract(q, p), np.subtract(r, p)
                terms = {(0, 0): (u[1] * v[2] - u[2] * v[1]) / (powers[0] + 1)}
                for axis, power in enumerate((powers[0] + 1, *powers[1:])):
                    for _ in range(power):
                        terms = times(terms, {(0, 0): p[axis], (1, 0): u[axis], (0, 1): v[axis]})
                total += sum(
                    c / (comb(i + j, i) * (i + j + 1) * (i + j + 2)) for (i, j), c in terms.items()
                )
        return total

    return flux(a) * (1 if flux((0, 0, 0)) > 0 else -1)
