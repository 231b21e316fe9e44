"""The choice between direct and iterative linear algebra in place of the paper's J = LQ.

A small Jacobian is factored. A large one is only applied to vectors, in an iteration whose
preconditioner is reused for many Newton steps and removals.
"""

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.iteration import Iteration
from nodeelim.solver.paper.linear_algebra import Factorization, Projections
from nodeelim.solver.paper.preconditioner import Preconditioner

ITERATED_FROM = 600  # equations; below, a factorization is as cheap as the iterations that it saves
NEARBY_ERROR = 1e-3  # after a step from a smaller residual, the last direct factor is reused
SAME_RULE = 1e-5  # the last iterate of a solve is nearer than this to the rule that it ends in


def is_iterated(equations: Equations) -> bool:
    """Whether the system is large enough to be solved by a preconditioned iteration."""
    return equations.count >= ITERATED_FROM


def factor_rule(equations: Equations, z: Array) -> Projections:
    """The projections at the exact rule z, from which the predictors start."""
    if not is_iterated(equations):
        return Factorization(equations.jacobian(z), equations.system.tally)
    inherited = _choose_preconditioner(equations, z)
    equations.forget_factors()
    equations.at_rule = Iteration(equations, z, inherited)
    return equations.at_rule


def _choose_preconditioner(equations: Equations, z: Array) -> Preconditioner | None:
    """The preconditioner of the solve that ended in the rule z, or else of the previous rule."""
    last = equations.at_iterate and equations.at_iterate.preconditioner
    if last and last.z.shape == z.shape and abs(last.z - z).max() < SAME_RULE:
        return last
    return _preconditioner_of_rule(equations, z)


def _preconditioner_of_rule(equations: Equations, z: Array) -> Preconditioner | None:
    """The preconditioner of the latest rule, if z has one node fewer than that rule."""
    of_rule = equations.at_rule and equations.at_rule.preconditioner
    return of_rule if of_rule and of_rule.z.shape[1] == z.shape[1] + 1 else None


def factor_iterate(
    equations: Equations, z: Array, last: Projections | None, last_error: float
) -> Projections:
    """The projections at an iterate z of the corrector.

    `last` holds the projections at the previous iterate, if any, and `last_error` its residual.
    """
    tally = equations.system.tally
    if isinstance(last, Factorization) and last_error < NEARBY_ERROR:
        return Factorization(equations.jacobian(z), tally, last.lower)
    if not is_iterated(equations):
        return Factorization(equations.jacobian(z), tally)
    if isinstance(last, Iteration):
        inherited = last.preconditioner
    else:
        inherited = _preconditioner_of_rule(equations, z)
    equations.at_iterate = Iteration(equations, z, inherited)
    return equations.at_iterate
