"""The constants of the method fast. docs/method.md has the formulas in which they appear.

Slacks are in units of 1 / (p + d)^2, where the outermost nodes of a good rule lie, and weights in
units of the mean weight. `work.py` has the measured costs of the operations.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Steps(NamedTuple):
    """The constants of the corrector, as a tuple, so that compiled code can read them."""

    # The metric of a step.
    reach: float = 1.1  # moving a node by reach / p costs as much as doubling sqrt(weight)
    face_floor: float = 0.4  # below this slack, polynomials vary no faster
    keep: float = 0.3  # the fraction of each slack and weight that a step must leave

    # The barrier. A node that reaches a face loses an unknown, so the rule needs more nodes.
    barrier: float = 12.0  # its strength per unit of residual, so that it vanishes at a solution
    face_range: float = 3.5  # it is nearly flat for larger slacks
    weight_range: float = 0.35  # and for larger weights

    # Levenberg-Marquardt.
    damping: float = 0.05  # the initial mu / |f|; mu proportional to |f| gives fast convergence
    damping_decrease: float = 0.3  # multiplies mu / |f| after an accepted step
    damping_increase: float = 5.0  # multiplies mu / |f| after a rejected step
    rejections: int = 6  # consecutive rejected steps that end a solve
    correction_gain: float = 0.7  # chord steps continue while each reduces |f| by this factor
    patience: int = 4  # a solve is abandoned when this many steps
    least_gain: float = 0.25  # reduce |f| by less than this fraction


@dataclass(frozen=True)
class Tuning:
    """The constants of the tolerances, the elimination, the search and the choice of groups."""

    # Tolerances for |f|.
    rough: float = 0.03  # for intermediate rules, times the square root of the mean weight
    close: float = 4e-5  # for a candidate for the best rule: about the limit of single precision
    exact: float = 4e-14  # below the bound for validity, above the rounding error at high degree
    usual_lightest: float = 1e-3  # a shape or measure with smaller weights tightens `rough`
    least_single: float = 0.03  # if `rough` shrinks by a smaller factor, J is in double precision

    # The first descent.
    iterations: int = 80  # the most steps in one solve
    start_surplus: float = 1.8  # unknowns per equation in a random starting rule
    batch_share: float = 0.3  # the fraction of spare orbits dropped at once; halved on failure
    special_exponent: float = 10.0  # how strongly a batch avoids dropping special orbits
    local_defect: float = 0.03  # an orbit is inserted if a solve stalls below this residual
    insertions: int = 8  # the most such insertions in one solve

    # The search.
    tries: int = 2  # moves tried from each rule, plus one for each spare orbit
    collapses: int = 16  # how many orbits, the nearest to a fixed subspace, may be collapsed
    samples_per_orbit: int = 1  # candidate positions for an insertion, per orbit of the rule
    additions: int = 8  # the most insertions in each phase of a restart
    return_period: int = 20  # dead ends between two restarts from the best rule
    most_failures: int = 60  # dead ends without any exact rule, after which a run is abandoned
    most_failures_on_shape: int = 10  # the same on a shape or measure, which has a fallback
    merge_radius: float = 2e-4  # closer nodes are merged; relative to the domain's extent
    singular: float = 1e-11  # J is singular if J J^T, of typical size 1, has a smaller eigenvalue

    # The choice of groups, and the budget.
    work_per_equation: float = 1.6e8  # at effort 1; one core does about 1e11 a second
    free_equations: int = 600  # added to M in the budget, so that small rules are searched too
    full_excess: float = 1.5  # the budget is proportional to the nodes above the estimate, up to
    least_excess: float = 0.2  # full_excess and down to least_excess
    node_scale: float = 0.006  # saving 1 + node_scale * n_opt nodes is worth e times the work
    special_discount: float = 0.5  # the fraction of special orbits' saving that a descent misses
    gain_exponent: float = 2 / 3  # one move is assumed to save (order of the group)^this nodes
    top_groups: int = 4  # candidate groups, chosen by the score of their first descent
    large_groups: int = 1  # further candidates, chosen by `rank_large_groups_first`
    forced_release: float = 1.1  # above this * n_opt + 1 nodes, symmetry is released at any effort
    release_share: float = 0.2  # the work of continuing under a subgroup, relative to a descent


STEPS = Steps()
TUNING = Tuning()
