"""The constants that steer the fast solver. docs/method.md has the formulas that they enter.

Slacks are in units of 1 / (p + d)^2, where the outermost nodes of a good rule lie, and weights in
units of the mean weight. `work.py` has the measured costs of the operations.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Steps(NamedTuple):
    """The constants of the corrector's steps. They form a tuple, so that compiled code can read
    them."""

    # The metric of a step.
    reach: float = 1.1  # moving a node by reach / p costs as much as doubling its weight's root
    face_floor: float = 0.4  # nearer to a face, polynomials stop varying faster
    keep: float = 0.3  # share of each slack and weight that one step must leave

    # The barrier. A node that reaches a face loses an unknown, and that costs nodes.
    barrier: float = 12.0  # strength per unit of residual, so that it fades at a solution
    face_range: float = 3.5  # beyond these two the barrier flattens, and leaves nodes alone
    weight_range: float = 0.35

    # Levenberg-Marquardt.
    damping: float = 0.05  # the first mu per unit of residual; proportional gives fast convergence
    damping_decrease: float = 0.3  # less damping after a step that gains,
    damping_increase: float = 5.0  # and more after one that does not,
    rejections: int = 6  # up to so many times in a row
    correction_gain: float = 0.7  # reuse a factor while the residual falls by this ratio
    patience: int = 4  # give up when so many steps
    least_gain: float = 0.25  # gain less than this share; most solves of a search fail


@dataclass(frozen=True)
class Tuning:
    """The constants of everything around the corrector: tolerances, descent, search and
    strategy."""

    # Residuals.
    rough: float = 0.03  # times the root of the mean weight: for the rules passed on the way
    close: float = 4e-5  # for one that may become the best: about all that single precision gives
    exact: float = 4e-14  # below the bound of validity, above rounding at high degree
    usual_lightest: float = 1e-3  # weight; a measure with lighter ones needs smaller residuals,
    least_single: float = 0.03  # and below this share of it, double precision

    # The descent.
    iterations: int = 80  # a solve that still gains after so many is crawling
    start_surplus: float = 1.8  # unknowns per equation from which a random start converges
    batch_share: float = 0.3  # of the spare orbits, removed at once; halved after a failure
    special_exponent: float = 10.0  # how strongly a batch spares the orbits on a subspace
    local_defect: float = 0.03  # a failed solve with a smaller residual gets another orbit,
    insertions: int = 8  # up to so many times

    # The search.
    tries: int = 2  # moves at a dead end, and one more for each spare orbit
    collapses: int = 16  # orbits nearest to a subspace, whose collapse is considered
    samples_per_orbit: int = 1  # random places, among which a new orbit takes the neediest
    additions: int = 8  # of orbits, at most, in one climb
    return_period: int = 20  # dead ends, after which a climb starts from the best rule again
    most_failures: int = 60  # dead ends without any exact rule, after which a run is dropped
    most_failures_on_shape: int = (
        10  # or on a measure: later successes are rare, and there is a fallback
    )
    merge_radius: float = 2e-4  # of the domain's extent: nodes so near are merged
    singular: float = 1e-11  # an eigenvalue of J J^T, whose usual size is 1

    # The strategy.
    work_per_equation: float = 1.6e8  # at effort 1; one core does about 1e11 a second
    free_equations: int = 600  # count too, since a node is worth as much in a small rule
    full_excess: float = 1.5  # nodes above what counting suggests; with fewer, the budget shrinks,
    least_excess: float = 0.2  # down to its share for so many
    node_scale: float = 0.006  # 1 + this * n_opt nodes fewer are worth e times the work
    special_discount: float = (
        0.5  # share of the saving by special orbits that a first descent misses
    )
    gain_exponent: float = 2 / 3  # of a group's order: the nodes that its next gain may bring
    top_groups: int = 4  # groups with the best first descents, which may be tried,
    large_groups: int = 1  # and large groups beside them
    forced_release: float = 1.1  # times n_opt; a rule with more nodes is released at any effort
    release_share: float = 0.2  # of a whole descent: what it takes to go on under a smaller group


STEPS = Steps()
TUNING = Tuning()
