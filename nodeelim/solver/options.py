"""The options of a build."""

from dataclasses import asdict, dataclass
from math import isfinite
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.limits import whole_number

METHODS = ("fast", "paper")
CRITERIA = ("linearized", "column-norm")
CANDIDATES = 5  # the K of Algorithm 3, for which the paper gives no value


@dataclass(frozen=True)
class Options:
    """Checked settings; `nodeelim.build` describes each."""

    method: str = "fast"
    seed: int = 0
    symmetry: str = "auto"
    release: bool | None = None
    effort: float = 1.0
    target: int | None = None
    criterion: str = "linearized"
    penalty: bool = True
    candidates: int = CANDIDATES

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"unknown method {self.method!r}; use fast or paper")
        if self.criterion not in CRITERIA:
            raise InputError(f"unknown criterion {self.criterion!r}; use {' or '.join(CRITERIA)}")
        if not isinstance(self.symmetry, str):
            raise InputError('symmetry must be a string, such as "auto", "none", "full" or "C3"')
        if not isinstance(self.effort, int | float) or not isfinite(self.effort) or self.effort < 0:
            raise InputError(f"the effort must be a number, 0 or more, not {self.effort!r}")
        symmetry = self.symmetry.strip().lower()
        if self.method == "paper":
            if symmetry not in ("auto", "none"):
                raise InputError("the paper's method uses no symmetry; use the method fast")
            symmetry = "none"
        elif self.criterion != "linearized" or not self.penalty:
            raise InputError("the criterion and the penalty are settings of the method paper")
        elif self.candidates != CANDIDATES:
            raise InputError("the number of candidates is a setting of the method paper")
        vars(self).update(
            seed=whole_number("the seed", self.seed, 0, 2**63 - 1),
            symmetry=symmetry,
            release=symmetry == "auto" if self.release is None else bool(self.release),
            effort=float(self.effort),
            penalty=bool(self.penalty),
            candidates=whole_number("the number of candidates", self.candidates, 1, 10**9),
        )
        if self.target is not None:
            vars(self)["target"] = whole_number("the target", self.target, 1, 10**9)

    def recorded(self) -> dict[str, Any]:
        """The options as checkpoints and rule files record them, without K if it is the default."""
        return {k: v for k, v in asdict(self).items() if (k, v) != ("candidates", CANDIDATES)}
