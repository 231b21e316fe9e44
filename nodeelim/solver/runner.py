"""The driver of a build's stages: random numbers, BLAS threads, checkpoints and progress."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cache
from typing import Any
from zlib import crc32

import numpy as np
from threadpoolctl import ThreadpoolController

from nodeelim.solver.checkpoint import Checkpoint, Progress
from nodeelim.solver.system import MomentSystem, Tally

THREADED_EQUATIONS = 1000  # below this, BLAS threads gain little and lose much on a busy machine

Step = Callable[[MomentSystem, Progress, np.random.Generator], Progress]
Start = Callable[[np.random.Generator], Progress]


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def key_of(system: MomentSystem, stage: str) -> str:
    return f"{system.domain.name} {system.group.spec} {stage}"


class Runner:
    """Each step's random numbers depend only on the seed, the stage and the step's number.

    `report` gets a line of text after each step.
    """

    def __init__(
        self,
        seed: int,
        checkpoint: Checkpoint,
        report: Callable[[str], None] | None,
    ) -> None:
        self.seed = seed
        self.checkpoint = checkpoint
        self.report = report
        self._threads = max((pool["num_threads"] for pool in _blas().info()), default=1)

    def one_thread(self) -> AbstractContextManager[Any]:
        """A context that limits BLAS to one thread. It encloses the whole build."""
        limit: AbstractContextManager[Any] = _blas().limit(limits=1)
        return limit

    def threads(self, equations: int) -> AbstractContextManager[Any]:
        """A context that gives a large system as many threads as BLAS was set to."""
        large = equations >= THREADED_EQUATIONS and self._threads > 1
        return _blas().limit(limits=self._threads) if large else nullcontext()

    def _rng(self, key: str, number: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, crc32(key.encode()), number])

    def begin(self, stage: str, system: MomentSystem, start: Start) -> Progress:
        """The state of a stage: from the checkpoint if it is there, and otherwise from `start`."""
        key = key_of(system, stage)
        if key not in self.checkpoint.stages:
            system.tally = Tally()
            with self.threads(system.equations):
                state = start(self._rng(key, 0))
            self.checkpoint.record(key, replace(state, tally=system.tally))
            system.tally = Tally()
        return self.checkpoint.stages[key]

    def advance(self, stage: str, system: MomentSystem, step: Step) -> Progress:
        """Take one step of a stage that has begun."""
        key = key_of(system, stage)
        state = self.checkpoint.stages[key]
        system.tally = replace(state.tally)
        with self.threads(system.equations):
            after = step(system, state, self._rng(key, state.steps + 1))
        state = replace(after, steps=state.steps + 1, tally=system.tally)
        system.tally = Tally()
        self.checkpoint.record(key, state)
        self.report_state(stage, system, state)
        return state

    def report_state(self, stage: str, system: MomentSystem, state: Progress) -> None:
        """Give `report` a line of text on a state."""
        if self.report is not None:
            self.report(
                f"{system.domain.name} degree {system.degree}, symmetry {system.group.name}, "
                f"{stage}: {(state.best or state.current).node_count} nodes"
            )

    def total(self) -> Tally:
        """The work of all stages so far."""
        return sum((state.tally for state in self.checkpoint.stages.values()), Tally())
