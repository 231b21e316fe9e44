"""Measurements that observe or patch the internals of the method fast."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any
from unittest.mock import patch

from threadpoolctl import threadpool_limits

import nodeelim
from nodeelim.solver import builder
from nodeelim.solver.checkpoint import Checkpoint, Progress
from nodeelim.solver.fast.tuning import STEPS, TUNING


class SpentError(Exception):
    """Ends a build from within."""


def watched(case: dict[str, Any], watch: Callable[[dict[str, Progress], str], None]) -> None:
    """Build, and after each step pass `watch` all stages and the name of the current one."""

    class Watched(Checkpoint):
        def record(self, stage: str, progress: Progress) -> None:
            super().record(stage, progress)
            watch(self.stages, stage)

    with patch.object(builder, "Checkpoint", Watched):
        nodeelim.build(**case)


def ablated(
    constants: dict[str, Any], cases: list[dict[str, Any]], work: float | None
) -> list[tuple[float, float]]:
    """The nodes and the work of each build under other constants, cut off after `work`."""
    steps = {key: value for key, value in constants.items() if key in STEPS._fields}
    others = {key: value for key, value in constants.items() if key not in steps}
    changed = {"STEPS": STEPS._replace(**steps), "TUNING": replace(TUNING, **others)}
    modules = [m for name, m in sys.modules.items() if name.startswith("nodeelim.solver.fast")]
    with threadpool_limits(1), ExitStack() as patches:
        for module in modules:
            for key in changed.keys() & vars(module).keys():
                patches.enter_context(patch.object(module, key, changed[key]))
        return [_outcome(case, work) for case in cases]


def _outcome(case: dict[str, Any], limit: float | None) -> tuple[float, float]:
    """The nodes and work of a build. An unfinished descent counts with its current rule."""
    nodes = work = float("nan")

    def watch(stages: dict[str, Progress], _: str) -> None:
        nonlocal nodes, work
        own = [state for name, state in stages.items() if name.startswith(f"{case['domain']} ")]
        rules = [state.best for state in own if state.best] or [state.current for state in own]
        nodes = min((rule.node_count for rule in rules), default=nodes)
        work = sum(state.tally.work for state in stages.values())
        if limit and work > limit and own:
            raise SpentError

    try:
        watched(case, watch)
    except SpentError:
        pass
    except nodeelim.BuildError:
        return float("nan"), work
    return nodes, work
