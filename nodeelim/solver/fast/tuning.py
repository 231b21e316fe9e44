"""Every constant of the fast solver, with its reason.

Face distances are in units of 1 / (p + d)^2, where the outermost nodes of a good rule lie, and
weights in units of the mean weight.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Steps(NamedTuple):
    """The corrector's. All values were chosen on rules with 100 to 400 equations, at equal work."""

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
    light_share: float = 0.12  # where weights should be below this share of the usual, it weakens

    # Levenberg-Marquardt.
    damping: float = 0.05  # the first mu per unit of residual; proportional gives fast convergence
    rejections: int = 6  # of one step, each with more damping, before the solve is given up
    corrections: int = 5  # per factor; each costs a residual, far less than a factorization
    correction_gain: float = 0.7  # stop correcting once the residual falls by less than this ratio
    rejection_factor: float = 5.0  # more damping after a rejected step
    easing: float = 0.3  # less damping after a good one
    least_gain: float = 0.25  # give up when `patience` steps gain less than this share


@dataclass(frozen=True)
class Tuning:
    """Those of all that calls the corrector."""

    patience: int = 4  # most solves of a search fail, so failing early is what makes it fast
    iterations: int = 80
    polish_patience: int = 8  # a record is rare, and worth waiting for
    polish_tolerance: float = 4e-14  # below the bound of validity, above rounding at high degree

    # Batches.
    start_surplus: float = 1.8  # unknowns per equation from which a random start converges
    start_special: float = 1.5  # further orbits on each subspace, as a share of the usual density
    batch_share: float = 0.3  # of the spare orbits, removed at once; halved after a failure
    batch_surplus: float = 0.04  # spare unknowns per equation at which single moves take over
    batch_tolerance: float = 3e-3  # the next batch disturbs the rule far more than this
    batch_iterations: int = 15
    local_defect: float = 0.03  # a failed solve with a smaller residual gets another orbit,
    mendings: int = 4  # up to so many times
    completions: int = 12  # and so many, where a descent has ended at no exact rule;
    hiding_fineness: float = 0.5  # but only in so fine a rule, from 800 nodes on a named domain;
    least_defect: float = 1e-9  # a smaller residual is no missing node

    # The search.
    tolerance: float = 4e-5  # for a new record: about the least that single precision reaches
    search_tolerance: float = 1.5e-3  # for the rules passed on the way
    tries: int = 3  # moves, or added orbits, before turning back
    dear_equations: int = 1500  # above this, one failed move is all that a step can afford
    descent_surplus: float = 0.02  # spare unknowns per equation, above which the first descent
    descent_tries: int = 16  # tries this many moves
    descent_thrift: float = 6.0  # a move's cost grows with this power of the unknowns lost per node
    search_thrift: float = 2.0  # less in the search, which must be free to change the mix of orbits
    noise: float = 1.2  # spread of the logarithm of a move's cost, so that descents differ
    threshold: float = 1.1  # a near miss replaces the last unless it is this much worse
    improvement: float = 0.95  # and counts as progress when it is this much better
    stale_steps: int = 5  # without progress, after which the mix of orbit types is shaken up
    kick: int = 4  # by up to so many further orbits
    places: int = 32  # random places tried for a new orbit,
    places_per_orbit: int = 2  # or so many in a large rule, where a defect is local
    new_weight: float = 0.7
    temperature: float = 0.1  # in orbits: by how much a dead end may be worse, and still be kept
    hopeless: int = 60  # dead ends without any exact rule, after which a run is dropped

    # The budget, and the prices by which it is shared out.
    work_per_equation: float = 7e8  # at effort 1; one core does 6e10 to 1e11 a second
    least_share: float = 0.3  # of the budget, for a rule that is as small as counting suggests,
    share_per_node: float = 0.35  # and so much more for each node above that
    free_equations: int = 200  # count too, since a node is worth as much in a small rule
    fruitless_dead_ends: int = 600  # at effort 1: after so many without a gain, a run is over
    highest_price: float = 0.6  # of the budget; if no step is cheaper, the search ends
    lag_nodes: float = 1.0  # a run's price grows e-fold for so many nodes behind the leader,
    lag_share: float = 0.006  # plus this share of the leader's
    likely_gain: int = 5  # nodes; a run's next gain is taken to be an orbit, but no larger
    head_start: float = 0.05  # of a descent: the price of a run that has just gained
    entry_price: float = 1.0  # of an untried group, in descents
    entry_loss: float = 0.005  # share of nodes by which its descent will miss the expected count
    release_work: float = 0.08  # of a whole descent; with less, a release finishes no solve
    release_price: float = 0.4  # low, since a release mostly gains a node or two at once,
    release_room: int = 3  # unless it starts within so many nodes of a square system;
    tight_release: float = 5.0  # then it costs so many times more


STEPS, TUNING = Steps(), Tuning()
