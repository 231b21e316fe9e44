"""Which linear algebra stands in for J = LQ, and what one step takes over from the one before.

Nothing is carried from one removal to the next, so a removal depends on its rule alone.
"""

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.krylov import Iteration
from nodeelim.solver.paper.linear_algebra import Factorization, Projections

ITERATED_FROM = (
    1000  # equations; below, a factorization is as cheap as the iterations that it saves
)
NEARBY_ERROR = 1e-3  # after a step from a residual below this, the old factor is worth trying


def factor_rule(equations: Equations, z: Array) -> Projections:
    """The projections at the exact rule z, from which the predictors start."""
    tally = equations.system.tally
    if equations.count < ITERATED_FROM:
        return Factorization(equations.jacobian(z), tally)
    equations.preconditioner = None  # frees its memory
    projections = Iteration(equations.jacobian(z), z, tally)
    equations.preconditioner = projections.preconditioner
    return projections


def factor_iterate(
    equations: Equations, z: Array, last: Projections | None, last_error: float
) -> Projections:
    """The projections at an iterate z of the corrector.

    `last` are those at the iterate before, if there is one, and `last_error` is its residual.
    """
    tally = equations.system.tally
    jacobian = equations.jacobian(z)
    if isinstance(last, Iteration) and last.preconditioner is not None:
        return Iteration(jacobian, z, tally, last.preconditioner)
    if isinstance(last, Factorization) and last_error < NEARBY_ERROR:
        return Factorization(jacobian, tally, last.lower)
    if last is not None or equations.count < ITERATED_FROM:  # gone far, or small
        return Factorization(jacobian, tally)
    of_rule = equations.preconditioner
    if of_rule is not None and of_rule.node_count == z.shape[1] + 1:
        return Iteration(jacobian, z, tally, of_rule.for_iterate(z))
    return Iteration(jacobian, z, tally)
