"""Runs the stages of one build: steps them, checkpoints them and reports on them."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from typing import Any
from zlib import crc32

import numpy as np
from threadpoolctl import ThreadpoolController

from nodeelim.solver.checkpoint import Checkpoint, Progress
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem, Tally

THREADED_EQUATIONS = 1000  # below this, BLAS threads gain little and lose much on a busy machine

Step = Callable[[MomentSystem, Progress, np.random.Generator], Progress]
Start = Progress | Callable[[np.random.Generator], Orbits]


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class Runner:
    """Each step's random numbers depend only on the seed, the stage and the step's number."""

    def __init__(
        self, seed: int, checkpoint: Checkpoint, report: Callable[[str], None] | None
    ) -> None:
        self.seed, self.checkpoint, self.report = seed, checkpoint, report
        self._threads = max((pool["num_threads"] for pool in _blas().info()), default=1)

    def threads(self, equations: int = 0) -> AbstractContextManager[Any]:
        """One BLAS thread for a small system; for a large one, as many as BLAS was set to."""
        limit: AbstractContextManager[Any] = _blas().limit(
            limits=self._threads if equations >= THREADED_EQUATIONS else 1
        )
        return limit

    def run(
        self,
        stage: str,
        system: MomentSystem,
        start: Start,
        step: Step,
        is_done: Callable[[Progress], bool],
    ) -> Progress:
        """Step from `start`, or from where the checkpoint has this stage, until it is done."""
        key = f"{system.domain.name} {system.group.spec} {stage}"

        def rng(number: int) -> np.random.Generator:
            return np.random.default_rng([self.seed, crc32(key.encode()), number])

        state = self.checkpoint.stages.get(key)
        with self.threads(system.equations):
            if state is None:
                system.tally = Tally()
                if isinstance(start, Progress):
                    state = replace(start, steps=0, tally=system.tally)
                else:
                    state = Progress(start(rng(0)), tally=system.tally)
                self.checkpoint.record(key, state)
            while not is_done(state):
                system.tally = replace(state.tally)
                after = step(system, state, rng(state.steps + 1))
                state = replace(after, steps=state.steps + 1, tally=system.tally)
                self.checkpoint.record(key, state)
                if self.report is not None:
                    self.report(
                        f"{system.domain.name} degree {system.degree}, symmetry {system.group.name}"
                        f", {stage}: {(state.best or state.current).node_count} nodes"
                    )
        system.tally = Tally()
        return state

    def total(self) -> Tally:
        """The work of all stages so far."""
        tallies = [vars(state.tally).values() for state in self.checkpoint.stages.values()]
        return Tally(*map(sum, zip(*tallies, strict=True)))
