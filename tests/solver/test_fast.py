import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import null_space
from truth import assert_exact

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.replication.stored.triangles import difference, radon_rule
from nodeelim.solver import builder
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast import search, seeding
from nodeelim.solver.fast.corrector import Solve
from nodeelim.solver.fast.geometry import barrier
from nodeelim.solver.fast.linearization import linearize, take
from nodeelim.solver.fast.polishing import polish
from nodeelim.solver.fast.predictor import cheapest_moves, choose_batch
from nodeelim.solver.fast.problem import problem_of
from nodeelim.solver.fast.tuning import STEPS, TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import groups_for
from nodeelim.symmetry.group import Group

ROOT = Path(__file__).parents[2]


def tensor_start(name, degree):
    domain = as_domain(name)
    return MomentSystem(domain, degree, Group(domain)), Orbits.free(*domain.product_rule(degree))


@pytest.mark.parametrize("symmetry", ["auto", "none"])
@pytest.mark.parametrize(
    ("name", "degree"),
    [
        ("C1", 9), ("T2", 0), ("T3", 1), ("T2", 10), ("C2", 9), ("T3", 6), ("prism", 5),
        ("C1xT2", 4), ("pyramid", 6), ("disk", 8), ("ball", 5), ("B4", 4), ("C4", 4),
        ("T2xC2", 4), ("T3xC1", 4), ("T2xT2", 4), ("T5", 3), ("T7", 2),
    ],
)  # fmt: skip
def test_rules_are_exact_and_near_optimal(name, degree, symmetry):
    rule = nodeelim.build(name, degree, symmetry=symmetry, effort=0.1)
    assert_exact(rule)
    assert nodeelim.verify(rule).valid
    assert len(rule) <= 1.2 * rule.region.n_opt(degree) + 3


def test_degree_five_is_radons_rule():
    assert difference(nodeelim.build("T2", 5, symmetry="none").table(), radon_rule()) < 1e-15


def test_the_four_routes_of_the_scheme():
    def route(domain):
        return [*route(domain.parts()[0]), domain.name] if domain.parts() else [domain.name]

    assert route(as_domain("C4")) == ["C1", "C2", "C3", "C4"]
    assert route(as_domain("T2xC2")) == ["C1", "T2", "T2xC1", "T2xC2"]
    assert route(as_domain("T3xC1")) == ["C1", "T2", "T3", "T3xC1"]
    assert route(as_domain("T2xT2")) == ["C1", "T2", "T2xT2"]


@pytest.mark.parametrize(("name", "size"), [("T3", 7 * 3), ("T2xT2", 7 * 7), ("T2xC1", 7 * 3)])
def test_a_start_lifts_the_rules_of_its_parts(name, size):
    domain, radon = as_domain(name), radon_rule()
    parts = {"T2": (radon[:, :2], 2 * radon[:, 2]), "C1": as_domain("C1").product_rule(5)}
    nodes, weights = starting_rule(MomentSystem(domain, 5), lambda part: parts[part.name])
    assert len(weights) == size
    assert_exact(nodeelim.Rule(name, 5, nodes, weights * domain.volume))


def test_a_given_start_is_used_and_a_wrong_one_refused():
    triangle, lines = nodeelim.build("T2", 5), []
    rule = nodeelim.build(
        "T3", 5, symmetry="none", effort=0, starts=[triangle], progress=lines.append
    )
    assert_exact(rule)
    assert lines and all(line.startswith("T3") for line in lines)
    with pytest.raises(nodeelim.InputError, match="cannot start"):
        nodeelim.build("T3", 7, starts=[triangle])


def model_at(system, orbits, strength=0.0):
    return linearize(problem_of(system, precise=True), STEPS, *orbits.arrays, strength)


@pytest.mark.parametrize("name", ["T2", "B2"])
def test_linearization_matches_finite_differences(name):
    system, orbits = tensor_start(name, 6)
    model = model_at(system, orbits, 1e-3)
    step = 1e-7 * np.random.default_rng(0).normal(size=model.gradient.shape)
    ahead, behind = (take(problem_of(system), model, STEPS.keep, s) for s in (step, -step))
    assert np.allclose((ahead[2] - behind[2]) / 2, model.jacobian @ step, atol=1e-13)
    after, before = (
        barrier(system.domain.faces(nodes)[0], weights, orbits.sizes, model.ranges)
        for nodes, weights, _ in (ahead, behind)
    )
    assert (after - before) / 2 == pytest.approx(model.gradient @ step, rel=1e-5)


@pytest.mark.parametrize("name", ["T3", "B3", "pyramid"])
def test_no_step_leaves_the_domain(name):
    system, orbits = tensor_start(name, 5)
    model = model_at(system, orbits)
    step = 100 * np.random.default_rng(0).normal(size=model.gradient.shape)
    nodes, weights, _ = take(problem_of(system), model, STEPS.keep, step)
    assert system.domain.distance(nodes).min() > 0 and weights.min() > 0


def test_criterion_is_the_length_of_the_shortest_predictor():
    system, orbits = tensor_start("T2", 9)
    model = model_at(system, orbits)
    tangents, gaps = null_space(model.jacobian), orbits.weights / model.units

    def squared_length(dropped):
        return (np.linalg.lstsq(tangents[dropped], gaps[dropped])[0] ** 2).sum()

    for move in cheapest_moves(system, orbits, 8, np.inf):
        assert move.cost == pytest.approx(squared_length([move.orbit]), rel=0.02)
    batch = choose_batch(system, orbits, 3)
    for size in (1, 2, 3):
        others = set(range(len(orbits))) - set(batch[: size - 1])
        shortest = min(squared_length([*batch[: size - 1], k]) for k in others)
        assert squared_length(batch[:size]) == pytest.approx(shortest, rel=0.02)


def symmetric_rule_with_spare_orbits():
    rule = nodeelim.build("T2", 8, symmetry="full", effort=0, target=60)
    system = MomentSystem(rule.region, 8, groups_for(rule.region, 8, "full")[0])
    return system, system.gather(rule.nodes, 2 * rule.weights)


def test_a_collapse_costs_the_length_of_its_predictor_for_each_node_saved():
    system, orbits = symmetric_rule_with_spare_orbits()
    model = model_at(system, orbits)
    tangents = null_space(model.jacobian)
    collapses = [move for move in cheapest_moves(system, orbits, 99, np.inf) if move.subspace]
    assert collapses
    for move in collapses:
        projector, size = move.subspace
        away = (np.eye(3) - projector)[:-1]
        moves = model.frames[move.orbit] @ tangents[move.orbit + len(orbits) * np.array([1, 2])]
        step = np.linalg.lstsq(away[:, :-1] @ moves, away @ (*orbits.nodes[move.orbit], 1), 1e-6)[0]
        assert move.cost == pytest.approx(step @ step / (orbits.sizes[move.orbit] - size), rel=0.05)


def test_dropping_an_orbit_costs_the_length_of_its_predictor_for_each_node_saved():
    system, orbits = symmetric_rule_with_spare_orbits()
    model = model_at(system, orbits)
    tangents = null_space(model.jacobian)
    drops = [move for move in cheapest_moves(system, orbits, 99, np.inf) if not move.subspace]
    move = next(move for move in drops if orbits.sizes[move.orbit] > 1)
    k = move.orbit
    length = (orbits.weights[k] / model.units[k]) ** 2 / (tangents[k] @ tangents[k])
    assert move.cost == pytest.approx(length / orbits.sizes[k], rel=0.05)


def test_a_climb_starts_from_the_failed_solve_that_came_nearest(monkeypatch):
    system, orbits = tensor_start("T2", 5)
    failures = [Solve(orbits.without(k), error, False) for k, error in enumerate([0.3, 0.1, 0.2])]
    monkeypatch.setattr(search, "insert_orbit", lambda system, orbits, *_: orbits)
    monkeypatch.setattr(search, "correct", lambda system, orbits, _: Solve(orbits, 0, True))
    restarted = search._restart(system, Progress(orbits, dead_ends=1), failures, None)
    assert restarted is failures[1].orbits


def test_a_batch_stays_finite_when_no_freedom_is_left():
    rule = nodeelim.get("T2", 20)
    system = MomentSystem(rule.region, 20, Group(rule.region))
    orbits = system.gather(rule.nodes, rule.weights / rule.weights.sum())
    with np.errstate(all="raise"):
        assert len(set(choose_batch(system, orbits, 60))) == 60


def test_effort_buys_nodes():
    def total(effort):
        return sum(
            len(nodeelim.build("T4", 7, symmetry="C4", effort=effort, seed=s)) for s in range(4)
        )

    assert total(0.1) < total(0)


def test_nodes_stay_well_off_the_faces():
    rule = nodeelim.build("T3", 11, effort=0)
    assert rule.region.distance(rule.nodes).min() > 1e-5


def test_a_rule_that_fails_the_check_is_not_returned(monkeypatch):
    monkeypatch.setattr(
        builder, "take_final_steps", lambda _, o: o.moved(o.nodes + 1e-12, o.weights)
    )
    with pytest.raises(nodeelim.BuildError, match="independent check"):
        nodeelim.build("T2", 5)


def test_building_loads_neither_the_catalogue_nor_published_counts():
    code = (
        "import sys, nodeelim; nodeelim.build('T2', 7); nodeelim.build('T2', 4, method='paper');"
        "sys.exit(' '.join(m for m in sys.modules if 'catalog' in m or 'replication' in m) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_get_build_and_verify_never_load_pandas(tmp_path):
    commands = (
        "get T3 9 -o a.csv",
        "verify a.csv",
        "build T2 4 -q -o b.json",
        "prove b.json",
        "list T2",
    )
    code = (
        "import sys; from nodeelim.cli import main;"
        f"assert not any([main(command.split()) for command in {commands}]);"
        "sys.exit('pandas' in sys.modules)"
    )
    checkout = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=checkout).returncode == 0


@pytest.mark.parametrize("degree", [7, 8, 9])
def test_a_build_goes_on_from_a_rule_of_the_same_or_a_neighbouring_degree(degree):
    start = nodeelim.build("T2", degree, symmetry="full", effort=0)
    rule = nodeelim.build("T2", 8, symmetry="C3", effort=0.02, starts=[start])
    assert_exact(rule)
    assert len(rule) <= 18 and rule.provenance["starts"][0]["degree"] == degree


def test_a_start_must_have_the_symmetry():
    start = nodeelim.build("T2", 8, symmetry="none", effort=0, target=22)
    with pytest.raises(nodeelim.InputError, match="does not have the symmetry"):
        nodeelim.build("T2", 8, symmetry="C3", starts=[start])


@pytest.mark.parametrize("symmetry", ["none", "C2"])
def test_nodes_that_meet_are_merged(symmetry):
    domain, radon = as_domain("T2"), radon_rule()
    system = MomentSystem(domain, 5, groups_for(domain, 5, symmetry.lower())[0])
    orbits = system.gather(radon[:, :2], 2 * radon[:, 2])
    halves = orbits.moved(orbits.nodes, orbits.weights / 2)
    merged = polish(system, halves.joined(halves))
    nodes, weights = system.expand(merged)
    assert difference(np.column_stack([nodes, weights / 2]), radon) < 1e-13


def test_a_descent_that_ends_short_of_a_light_node_is_completed(monkeypatch):
    # As at degree 100, where a missing corner node passes the rough tolerance.
    monkeypatch.setattr(seeding, "TUNING", replace(TUNING, close=1))
    rule = nodeelim.load(Path(__file__).parents[1] / "data/triangle-11.json")
    system = MomentSystem(rule.region, 11, Group(rule.region))
    lightest = rule.weights.argsort()[:2].tolist()
    short = Orbits.free(rule.nodes, 2 * rule.weights).without(lightest)
    assert polish(system, short) is None
    best = search.search_step(system, Progress(short), np.random.default_rng(0), 1).best
    assert_exact(nodeelim.Rule("T2", 11, best.nodes, best.weights / 2, {}))


def test_a_descent_keeps_its_orbits_on_the_mirrors():
    # The fewest nodes published are 1478. Dropping all orbits alike ends near 1700.
    assert len(nodeelim.build("C3", 31, symmetry="full", effort=0)) < 1610


def test_a_brief_search_at_high_degree_ends_near_the_count_of_unknowns():
    rule = nodeelim.build("T3", 24, symmetry="full", effort=0.05)
    assert len(rule) < 1.1 * rule.region.n_opt(24)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("name", "degree", "nodes"), [("T4", 3, 8), ("T2xT2", 5, 26)])
def test_cells_with_singular_solutions_end_at_a_rule_that_can_be_proved(name, degree, nodes, seed):
    rule = nodeelim.build(name, degree, seed=seed, effort=0.5)
    assert len(rule) <= nodes and nodeelim.prove(rule).proved
