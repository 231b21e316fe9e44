"""A model of the solver's cost, in operations of `ssyrk`. Budgets are set in it, not in seconds."""

from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.invariants import InvariantBasis

SOLVE = 2e7  # the interpreter's overhead for one solve, or of one ranking of moves
INTERPRETED = 1e7  # its overhead for each evaluation, where the corrector is not compiled
MEMORY_BOUND = 12  # operations that syrk does in the time of one in a matrix-vector product
PER_ORBIT = 2e4  # for its metric, its barrier and its move
PER_IMAGE = 1e3  # for each coordinate of each image of a node


def descent_work(group: Group, degree: int) -> float:
    """Estimate the work up to the first dead end. The 80 accounts for all but dense algebra."""
    return 500 * (float(group.invariant_counts(degree).sum()) + 80) ** 3


def charge_images(system: MomentSystem, orbits: int) -> None:
    """Add to the tally the work of comparing each orbit's node with its neighbouring images."""
    system.tally.work += SOLVE + PER_IMAGE * len(system.group.neighbours) * orbits * system.dim


def charge(
    system: MomentSystem,
    orbits: int,
    jacobians: int,
    factorizations: int,
    residuals: int,
    precise: bool = False,
) -> None:
    """Add to the tally the work of these numbers of Jacobians, factorizations and residuals."""
    rows = system.equations
    columns = orbits * (system.dim + 1)
    column_cost = system.basis.column_cost
    if precise and isinstance(system.basis, InvariantBasis):
        column_cost = system.basis.precise_column_cost
    overhead = INTERPRETED * precise + PER_ORBIT * orbits
    jacobian = columns * (rows * rows + column_cost) + 2 * overhead
    factorization = 0.4 * rows**3 + 100 * rows**2
    residual = 2 * MEMORY_BOUND * rows * columns + orbits * column_cost + overhead
    work = jacobians * jacobian + factorizations * factorization + residuals * residual
    system.tally.work += SOLVE + work * (1 + precise)
    system.tally.factorizations += factorizations
