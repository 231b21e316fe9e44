"""Every constant of the fast solver, with its reason.

Face distances are in units of 1 / (p + d)^2, where the outermost nodes of a good rule lie, and
weights in units of the mean weight.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """The values were chosen on rules with 100 to 400 equations, at equal work."""

    # The metric of a step.
    reach: float = 1.1  # moving a node by reach / p costs as much as doubling its weight's root
    weight_floor: float = 0.05  # keeps a nearly weightless node from flying off
    face_floor: float = 0.4  # nearer to a face, polynomials stop varying faster
    keep: float = 0.3  # share of each slack and weight that one step must leave

    # The barrier. A node that reaches a face loses an unknown, and that costs nodes.
    barrier: float = 12.0  # strength per unit of residual, so that it fades at a solution
    barrier_per_step: float = 0.4  # and per unit of step: long steps along a valley drift outwards
    face_range: float = 3.5  # beyond these two the barrier flattens, and leaves nodes alone
    weight_range: float = 0.35

    # Levenberg-Marquardt.
    damping: float = 0.03  # the first mu per unit of residual; proportional gives fast convergence
    rejections: int = 6  # of one step, each with more damping, before the solve is given up
    corrections: int = 5  # per factor; each costs a residual, far less than a factorization
    correction_gain: float = 0.7  # stop correcting once the residual falls by less than this ratio
    patience: int = 4  # most solves of a search fail, so failing early is what makes it fast:
    least_gain: float = 0.25  # give up when `patience` steps gain less than this share
    iterations: int = 80
    polish_patience: int = 8  # a record is rare, and worth waiting for
    polish_tolerance: float = 4e-14  # below the bound of validity, above rounding at high degree

    # Batches.
    start_surplus: float = 1.8  # unknowns per equation from which a random start converges
    batch_share: float = 0.3  # of the spare orbits, removed at once; halved after a failure
    batch_surplus: float = 0.04  # spare unknowns per equation at which single moves take over
    batch_tolerance: float = 3e-3  # the next batch disturbs the rule far more than this
    batch_iterations: int = 15

    # The search.
    tolerance: float = 4e-5  # for a new record: about the least that single precision reaches
    search_tolerance: float = 1.5e-3  # for the rules passed on the way
    tries: int = 3  # moves, or added orbits, before turning back
    noise: float = 0.7  # spread of the logarithm of a move's cost, so that descents differ
    threshold: float = 1.1  # a near miss replaces the last unless it is this much worse
    improvement: float = 0.95  # and counts as progress when it is this much better
    stale_steps: int = 5  # without progress, after which the mix of orbit types is shaken up
    places: int = 12  # random places tried for a new orbit
    new_weight: float = 0.7
    special_share: float = 0.35  # chance that a new orbit goes onto a smaller subspace
    hopeless: int = 60  # dead ends without any exact rule, after which a run is dropped

    # The budget, and its shares.
    work_per_equation: float = 1e9  # at effort 1; one core does about 7e10 a second
    heats_share: float = 0.4  # for trying groups: counting ranks them only roughly
    heat_share: float = 0.04  # for each of them
    finalists: tuple[int, ...] = (3, 2)  # how many groups go on to each further round
    final_share: float = 0.15  # for each round
    release_work: float = 0.25  # of a whole descent; with less, a release finishes no solve


TUNING = Tuning()
