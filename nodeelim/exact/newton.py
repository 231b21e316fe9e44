"""Newton's method on a rule's orbits, with residuals in high precision and Jacobians in doubles.

Refinement and proofs both use it. An error here can make a proof fail, but cannot make it wrong.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack, pinv, qr, solve_triangular
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.exact import classical
from nodeelim.exact.numbers import to_arb
from nodeelim.exact.trusted import NotProvedError
from nodeelim.exact.trusted.orbits import SymmetricRules, exact_group, invariant_dimensions

SINGULAR = 1e-10  # a scaled Jacobian with a smaller reciprocal condition number counts as singular
WELL_CONDITIONED = 1e-7  # above this, the normal equations are accurate enough
SETTLED = 1e-11  # after a shorter step, the Jacobian in doubles no longer changes
MAX_JACOBIANS = 8
PREDICTION_SAFETY = 1e3  # a predicted residual must be this many times below the tolerance
ON_FACE = 1e-13
STEP = 1e-30  # for complex-step differentiation


class StalledError(Exception):
    """Newton's method has stagnated. The argument is the last residual."""


class OrbitPartition:
    """A rule's rows (n, d + 1), sorted into the orbits of the group that `generators` span."""

    def __init__(self, domain: Domain, table: Array, generators: Sequence[Array]) -> None:
        group = exact_group(domain, generators)
        rough = table.astype(float)
        nodes = np.column_stack([rough[:, :-1], np.ones(len(rough))])
        tree = KDTree(rough[:, :-1])
        unseen = np.ones(len(rough), bool)
        first = []
        fixing = []
        for k in range(len(rough)):
            if unseen[k]:
                targets = tree.query(group[:, :-1] @ nodes[k])[1] if len(group) > 1 else [k]
                unseen[targets] = False
                first.append(k)
                fixing.append(np.equal(targets, k))
        repeated = not all(mask.any() for mask in fixing)
        if not repeated:
            self.fixing = np.array(fixing)
            self.parameters = table[first]
            self.rules = SymmetricRules(group, self.fixing)
            #: Row k of `rules.table` is row `rows[k]` of the given one.
            self.rows = np.array(first)
            if len(group) > 1:
                self.rows = tree.query(self.rules.table(rough[first])[:, :-1])[1]
        if repeated or sorted(self.rows) != list(range(len(rough))):
            raise NotProvedError("the nodes do not fall into orbits")

    def in_given_order(self, table: Array) -> Array:
        return table[np.argsort(self.rows)]


def named_jacobian(domain: Domain, degree: int, rules: SymmetricRules, table: Array) -> Array:
    """The derivative (M, parameters) of the moment errors, for rows (n, d + 1) of doubles."""
    count, dim = table[:, :-1].shape
    nodes = np.concatenate([table[:, :-1] + 1j * STEP * unit for unit in np.eye(dim)])
    links = np.zeros((dim + 1, count, dim + 1))  # by coordinate or weight, node and parameter
    scale = table[:, -1] / rules.denominators / STEP
    links[:-1, :, :-1] = rules.numerators[:, :, :-1].transpose(1, 0, 2) * scale[:, None]
    links[-1, :, -1] = 1
    kind, node, parameter = np.nonzero(links)
    places = rules.owners[node] * (dim + 1) + parameter, kind * count + node
    chain = sparse.csr_array((links[kind, node, parameter], places))
    found = np.empty((domain.equations(degree), chain.shape[0]))
    by_degree = islice(classical.values_by_degree(domain.levels, nodes), degree + 1)
    for k, values in enumerate(row for rows in by_degree for row in rows):
        found[k] = chain @ np.concatenate([values.imag, values.real[:count]])
    return found


class Linearization:
    """The Jacobian of a rule's independent equations, whose indices are `rows`.

    It is `regular` if it has a right inverse. Otherwise steps are least-squares solutions.
    """

    def __init__(
        self, jacobian: Array, rules: SymmetricRules, parameters: Array, degree: int
    ) -> None:
        dim = parameters.shape[1] - 1
        sizes = np.bincount(rules.owners)
        root = np.sqrt(abs(parameters[:, -1]) * sizes + 1e-100)
        self._scale = np.column_stack([*[1 / root / (degree + 1)] * dim, root / sizes]).ravel()
        self._all = np.multiply(jacobian, self._scale, out=jacobian)
        self.rows = np.concatenate(list(self._independent_rows(rules.group, degree)))
        self._chosen = self._all if len(self.rows) == len(self._all) else self._all[self.rows]
        self._upper: Array | None = None
        self.regular = len(self.rows) <= len(self._scale)
        if self.regular:
            upper, failed = lapack.dpotrf(blas.dsyrk(1.0, self._chosen.T, trans=1), overwrite_a=1)
            if not failed and lapack.dtrcon(upper)[0] > WELL_CONDITIONED:
                self._upper = upper
            else:
                upper = qr(self._chosen.T, mode="raw")[1]
                self.regular = lapack.dtrcon(upper)[0] > SINGULAR

    def _independent_rows(self, group: Array, degree: int) -> Iterator[Array]:
        """For each degree, select as many independent equations as the group has invariants.
        Symmetries preserve the degree of an orthogonal polynomial, so degrees do not mix."""
        ends = invariant_dimensions(group[:1], degree)
        counts = np.diff([0, *invariant_dimensions(group, degree)])
        rng = np.random.default_rng(0)
        for start, end, count in zip([0, *ends], ends, counts, strict=False):
            if count in (0, end - start):
                yield np.arange(start, start + count)
            else:
                sketch = self._all[start:end] @ rng.normal(size=(len(self._scale), count + 10))
                _, pivots = qr(sketch.T, mode="r", pivoting=True)
                yield start + np.sort(pivots[:count]).astype(np.intp)

    @cached_property
    def inverse(self) -> Array:
        """The minimum-norm right inverse (parameters, rows), or the pseudoinverse if singular."""
        if self._upper is not None:
            inverse = lapack.dpotrs(self._upper, self._chosen)[0].T
        elif self.regular:
            q, upper = qr(self._chosen.T, mode="economic")
            inverse = solve_triangular(upper, q.T, overwrite_b=True).T
        else:
            inverse = pinv(self._all, rtol=SINGULAR)
        return np.multiply(inverse, self._scale[:, None], out=inverse)

    def step(self, errors: Array) -> Array:
        """The change of the parameters that would cause these errors (M,)."""
        if self._upper is None:
            return self.inverse @ (errors[self.rows] if self.regular else errors)
        step = np.zeros(len(self._scale))
        for _ in range(3):  # iterative refinement, since the normal equations lose accuracy
            misfit = errors[self.rows] - self._chosen @ step
            step += lapack.dpotrs(self._upper, misfit)[0] @ self._chosen
        return step * self._scale


def converge(
    parameters: Array,
    errors: Callable[[Array], Array],
    linearize: Callable[[Array], Linearization],
    tolerance: Callable[[Linearization], float],
) -> tuple[Array, Linearization]:
    """Iterate until the `errors` are below the tolerance. Return the parameters and Jacobian."""
    model = linearize(parameters.astype(float))
    jacobians = 1
    previous = np.inf
    while True:
        f = errors(parameters).astype(float)
        error = float(abs(f).max())
        if error < tolerance(model):
            return parameters, model
        if not error < previous / 10:
            raise StalledError(error)
        step = model.step(f).reshape(parameters.shape)
        parameters = np.frompyfunc(lambda ball: ball.mid(), 1, 1)(parameters - to_arb(step))
        if previous < np.inf and PREDICTION_SAFETY * error * error / previous < tolerance(model):
            return (
                parameters,
                model,
            )  # convergence is linear, so the costly last residual is skipped
        previous = error
        if abs(step).max() > SETTLED and jacobians < MAX_JACOBIANS:
            model = linearize(parameters.astype(float))
            jacobians = jacobians + 1
            previous = np.inf
