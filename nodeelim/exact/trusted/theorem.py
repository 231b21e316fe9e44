"""The existence theorem. All norms are maximum norms.

Let f be the moment errors of the symmetric rule with given parameters, P a choice of m of them,
and g(y) = P f(centre + R y). Suppose that |g(0)| <= eta, |I - Dg(0)| <= eps, Dg is L-Lipschitz for
|y| <= r = 2 eta, and eps + L r <= 1/2. Then y - g(y) contracts that ball, so g has a zero in it.

f stays among the invariant functionals, whose dimension m is Molien's count. Dg(0) is regular, so
P maps them onto R^m, hence one to one, and the zero of g is a zero of f.
"""

import numpy as np
from flint import arb

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.exact.trusted import require
from nodeelim.exact.trusted.enclosure import Enclosure, distance_from_identity, norm_bound
from nodeelim.exact.trusted.guess import Guess, Proposition, check_guess
from nodeelim.exact.trusted.orbits import SymmetricRules, exact_group, invariant_dimensions
from nodeelim.exact.trusted.polynomials import Polynomials

CHUNK = 128  # nodes at a time, which bounds the memory


def moment_errors(basis: Polynomials, table: Array) -> Array:
    """The balls (M,) of f, for rows (n, d + 1) with weights at unit volume."""
    chunks = (table[start : start + CHUNK] for start in range(0, len(table), CHUNK))
    errors = np.sum([basis.sums(chunk[:, :-1], chunk[:, -1]) for chunk in chunks], axis=0)
    errors[0] -= 1
    return errors


def jacobian(basis: Polynomials, rules: SymmetricRules, table: Array, rows: Array) -> Enclosure:
    """The `rows` of the derivative of f by the parameters, by the chain rule."""
    width = table.shape[1]
    total = Enclosure.zeros(len(rows), (rules.owners[-1] + 1) * width)
    for start in range(0, len(table), CHUNK):
        part = slice(start, start + CHUNK)
        by_u, u_by_x = basis.derivatives(table[part, :-1], rows)
        scale = table[part, -1] / rules.denominators[part].astype(object)
        u_by_v = u_by_x @ rules.numerators[part, :, :-1].astype(object) * scale[:, None, None]

        first = rules.owners[start]
        orbits = rules.owners[part] - rules.owners[start]
        nodes = np.arange(len(orbits))
        links = Enclosure.zeros(len(nodes), width, orbits[-1] + 1, width)
        links[nodes, :-1, orbits, :-1] = Enclosure.of(u_by_v)
        links.centre[nodes, -1, orbits, -1] = 1
        columns = np.s_[:, first * width : (first + orbits[-1] + 1) * width]
        total[columns] += by_u.reshape(len(rows), -1) @ links.reshape(len(nodes) * width, -1)
    return total


def lipschitz_bound(
    basis: Polynomials, rules: SymmetricRules, speed: arb, margin: float, heaviest: arb
) -> arb:
    """The Lipschitz constant L of Dg, given that no coordinate or weight changes faster than
    `speed`, no weight exceeds `heaviest`, and nodes may move 2 `margin` along each axis inside the
    domain.

    By Markov's inequality on a segment, each derivative adds a factor of at most p^2 / margin.
    """
    markov = basis.degree**2 / arb(margin)
    return len(rules.owners) * speed**2 * basis.bound() * markov * (heaviest * markov + 2)


def enclose_exact_rule(claim: Proposition, guess: Guess) -> Array:
    """Prove the claim, and return balls (nodes, d + 1) around an exact rule at unit volume."""
    domain = claim.domain
    degree = claim.degree
    require(domain.levels and type(degree) is int and degree >= 0, "the theorem does not apply")
    group = exact_group(domain, guess.generators)
    # A subgroup with the order of the full symmetry group is that group.
    is_whole = len(group) == domain.symmetry_count
    require(is_whole or not claim.fully_symmetric, "the group is not the full symmetry group")
    guess = check_guess(guess, claim, len(group), invariant_dimensions(group, degree)[-1])
    basis = Polynomials(domain, degree)
    rules = SymmetricRules(group, guess.fixing)
    require(len(rules.owners) == claim.nodes, "the orbits have another number of nodes")
    table = rules.table(guess.centre)
    require(guess.margin > 0 and _inside(domain, table, arb(0)), "a node is not strictly inside")

    r = 2 * _largest(moment_errors(basis, table)[guess.rows])
    speed = arb(norm_bound(guess.inverse)) * rules.stretch()
    balls = table + arb(0, (speed * r).abs_upper())
    require(all(weight > 0 for weight in balls[:, -1]), "a weight is not clearly positive")
    require(_inside(domain, balls, 2 * arb(guess.margin)), "a node is too near a face")
    require(_distinct(Enclosure.of(balls[:, :-1])), "two nodes are not clearly distinct")

    eps = arb(distance_from_identity(jacobian(basis, rules, table, guess.rows), guess.inverse))
    require(eps < 0.5, "the Jacobian is singular, or too nearly so")
    lipschitz = lipschitz_bound(basis, rules, speed, guess.margin, _largest(balls[:, -1]))
    require(eps + lipschitz * r < 0.5, "the residual is too large for the contraction")
    return balls[guess.order]


def _largest(balls: Array) -> arb:
    """An upper bound on the absolute value of every ball."""
    require(all(ball.is_finite() for ball in balls), "a number is not finite")
    return max(ball.abs_upper() for ball in balls)


def _inside(domain: Domain, table: Array, room: arb) -> bool:
    """Whether every node stays strictly inside when it moves by up to `room` along each axis."""
    slacks = domain.faces(table[:, :-1] + arb(0, room.abs_upper()))[0]
    return all(slack > 0 for slack in slacks.flat)


def _distinct(nodes: Enclosure) -> bool:
    """Whether no two of the enclosed nodes can coincide. A factor 4 covers both radii, and the
    rounding of a difference."""
    least = 4 * nodes.radius.max()
    return all(
        (abs(nodes.centre[:k] - node).max(axis=1) > least).all()
        for k, node in enumerate(nodes.centre)
    )
