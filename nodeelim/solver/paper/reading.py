"""The settings of the method paper, with our choices where the text leaves one open. The defaults
of `count_successes` and `bound` follow the authors' program, and depart from the published text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.solver.options import CANDIDATES


@dataclass(frozen=True)
class Reading:
    """How the paper's method is run. Users can set the first three fields; only the study of
    variants changes the others, or gives a function."""

    #: A name, or a function of the equations and z that gives z without one node, best first.
    criterion: str | Callable[..., Iterator[Array]] = "linearized"
    #: Whether to take the penalty step; or a function of the equations and z that gives the
    #: gradient of another penalty, in the shape of z.
    penalty: bool | Callable[..., Array] = True
    candidates: int = CANDIDATES  # the paper's K

    count_successes: bool = True  # K counts the solves that succeed, not those that are tried
    bound: str = "soft"  # t ends at the first breakpoint past |dz_f| / |dz_g|; "hard": at it
    whole_norm: bool = True  # a predictor's length includes the move of the node that it drops
    true_volume: bool = True  # the weights sum to the volume, not to 1
    tolerance: float | None = None  # of the corrector, in place of its TOLERANCE

    def __post_init__(self) -> None:
        if self.bound not in ("soft", "hard", "none"):
            raise InputError(f"the bound on t is soft, hard or none, not {self.bound!r}")
        if self.tolerance is not None and not 0 < self.tolerance < 1:
            raise InputError(f"the tolerance must lie between 0 and 1, not {self.tolerance!r}")
