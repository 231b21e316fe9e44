"""Cubature rules with few nodes, positive weights and interior points, by node elimination.

The names in `__all__` are the public interface. Modules are imported on first use, so that `get`
does not have to load the solver and numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nodeelim.common.errors import (
    BuildError,
    InputError,
    InputWarning,
    MissingRuleError,
    NodeElimError,
)
from nodeelim.common.version import VERSION

if TYPE_CHECKING:
    from nodeelim import study
    from nodeelim.catalog import get
    from nodeelim.exact.refinement import refine
    from nodeelim.inspection.proof import prove
    from nodeelim.inspection.verification import verify
    from nodeelim.rules.loading import load
    from nodeelim.rules.rule import Rule
    from nodeelim.solver.builder import build, reduce

__version__ = VERSION
__all__ = [
    "BuildError",
    "InputError",
    "InputWarning",
    "MissingRuleError",
    "NodeElimError",
    "Rule",
    "build",
    "get",
    "load",
    "prove",
    "reduce",
    "refine",
    "study",
    "verify",
]

_HOMES = {
    "Rule": "rules.rule",
    "build": "solver.builder",
    "get": "catalog",
    "load": "rules.loading",
    "prove": "inspection.proof",
    "reduce": "solver.builder",
    "refine": "exact.refinement",
    "verify": "inspection.verification",
}


def __getattr__(name: str) -> Any:
    if name == "study":
        return import_module("nodeelim.study")
    if name in _HOMES:
        return getattr(import_module(f"nodeelim.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'nodeelim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
