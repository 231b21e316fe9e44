"""The strategy alone: each group's search follows a script, so no test needs a lucky seed."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.solver.checkpoint import Checkpoint
from nodeelim.solver.fast import elimination, strategy
from nodeelim.solver.fast.strategy import Strategy, budget_for
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.runner import Runner
from nodeelim.symmetry.choice import groups_for

T3, DEGREE, N_OPT = as_domain("T3"), 9, 55
STEP = budget_for(T3, DEGREE, 1) / 100


def some_nodes(count):
    return Orbits.free(np.full((count, 3), 0.2), np.ones(count))


@pytest.fixture
def follow(monkeypatch):
    """script[group][step] is the size of the rule that a run finds in that step."""

    def run(script, **options):
        def step(system, state, _, goal):
            system.tally.work += STEP
            state = replace(state, dead_ends=state.dead_ends + 1)
            if nodes := script.get(system.group.name, {}).get(state.steps):
                return replace(state, best=some_nodes(nodes), gain_work=system.tally.work)
            return state

        monkeypatch.setattr(elimination, "step", step)
        monkeypatch.setattr(strategy, "random_start", lambda *_: some_nodes(99))
        options = Options(**{"release": False} | options)
        solver = Strategy(T3, DEGREE, options, Runner(0, Checkpoint(None, {}), None))
        best = solver.solve(groups_for(T3, DEGREE, options.symmetry), lambda _: T3.product_rule(9))
        steps = {" ".join(r.route): r.state.steps for r in solver.runs.values()}
        return best.state.best.node_count, steps

    return run


def test_no_effort_means_one_descent(follow):
    assert follow({"C4": {0: 70, 1: 60}}, effort=0) == (70, {"C4": 1})


def test_the_budget_counts_from_the_last_gain(follow):
    nodes, steps = follow({"C4": {0: 70, 90: 66, 180: 62, 290: 58}}, symmetry="C4")
    assert nodes == 62 and steps["C4"] == pytest.approx(181 + 100, abs=1)


@pytest.mark.parametrize(("options", "end"), [({}, N_OPT), ({"target": 62}, 62)])
def test_a_search_ends_at_its_floor_or_its_target(follow, options, end):
    assert follow({"C4": {0: 70, 3: end}}, symmetry="C4", **options) == (end, {"C4": 4})


def test_the_budget_shrinks_with_the_excess(follow):
    def steps(excess):
        return sum(follow({g: {0: N_OPT + excess} for g in ("C4", "V4", "C2", "S4")})[1].values())

    assert steps(0) < steps(1) < steps(2) == steps(9)


def test_a_large_group_is_searched_although_it_starts_far_behind(follow):
    script = {"C4": {0: 58}, "V4": {0: 60}, "S4": {0: 120, 8: 96, 16: 72, 24: 54}}
    assert follow(script)[0] == 54


def test_equal_prospects_get_equal_work(follow, monkeypatch):
    def only_v4(domain, degree, groups):  # it has the order of C4, which is ranked first
        return [group for group in groups if group.name == "V4"]

    monkeypatch.setattr(strategy, "rank_large_groups_first", only_v4)
    steps = follow({"C4": {0: 64}, "V4": {0: 64}})[1]
    assert abs(steps["C4"] - steps["V4"]) <= 1 < steps["V4"]


def test_a_group_that_gives_no_rule_makes_way_for_the_next(follow):
    assert follow({"V4": {0: 60}}, effort=0) == (60, {"C4": TUNING.most_failures + 1, "V4": 1})
    with pytest.raises(nodeelim.BuildError, match="no valid rule"):
        follow({}, symmetry="C4")


def test_a_run_without_a_rule_at_its_first_dead_end_goes_on(follow):
    assert follow({"C4": {0: 64}, "S4": {5: 59}})[0] == 59


def test_a_release_that_was_asked_for_is_made_without_a_budget(follow, monkeypatch):
    monkeypatch.setattr(strategy.MomentSystem, "expand", lambda _, o: (o.nodes, o.weights))
    script = {"C4": {0: 64}, "none": {0: 61}}
    assert follow(script, symmetry="C4", release=True, effort=0) == (61, {"C4": 1, "C4 none": 1})


class StopError(Exception):
    pass


def test_a_build_that_is_stopped_again_and_again_ends_with_the_same_bytes(tmp_path):
    build, lines = partial(nodeelim.build, "T3", 7, effort=0.2), []

    def stop_soon(line):
        lines.append(line)
        if len(lines) % 9 == 0:
            raise StopError

    whole, stops = build(), 0
    while True:
        try:
            rule = build(checkpoint=tmp_path / "c", progress=stop_soon)
            break
        except StopError:
            stops += 1
    assert stops > 3 and rule.table().tobytes() == whole.table().tobytes()
    assert rule.provenance == whole.provenance
