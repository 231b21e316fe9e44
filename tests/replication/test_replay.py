"""A stored run can be checked from any waypoint, and a replay notices what was changed."""

import shutil
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from small_runs import replicate

import nodeelim
from nodeelim.replication.audit.consistency import find_log_faults, find_waypoint_faults
from nodeelim.replication.filenames import rule_file, trail_files
from nodeelim.replication.stored import divergence
from nodeelim.replication.stored.replaying import replay
from nodeelim.replication.stored.trail import Trail
from nodeelim.solver.paper import corrector, penalty, predictor, runs
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.system import MomentSystem

COMMITTED = Path(__file__).parents[2] / "results"
CASE = ("T3", 9)  # the smallest with a waypoint


def keep(results, case, rule, trail):
    paths = [results / name for name in (rule_file("replication", case), *trail_files(case))]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
    rule.save(paths[0])
    trail.write(paths[1:])


def rule_in(results, case):
    return nodeelim.load(results / rule_file("replication", case))


@pytest.fixture(scope="module")
def made_here(tmp_path_factory):
    """A store that this process made, so that every bit must match."""
    results = tmp_path_factory.mktemp("results")
    replicate(results, ("T2", 9))
    replicate(results, CASE)
    return results


@pytest.fixture
def results(made_here, tmp_path):
    return shutil.copytree(made_here, tmp_path / "results")


def segment(results, start, exact=True, case=CASE):
    return replay(results, case, start, whole_segment=True, exact=exact)


def test_the_segments_lead_from_the_start_to_the_final_rule(results):
    rows = [segment(results, start) for start in (0, 40)]
    assert [row["outcome"] for row in rows] == ["identical"] * 2
    start = len(rule_in(results, ("T2", 9))) * 5
    assert sum(row["confirmed"] for row in rows) == start - len(rule_in(results, CASE))
    trail = Trail.read(results, CASE)
    assert [*find_log_faults(trail, rule_in(results, CASE)), *find_waypoint_faults(trail)] == []


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("start", [0, 40])
def test_a_changed_waypoint_fails_the_segment_on_either_side(results, start, exact):
    trail = Trail.read(results, CASE)
    trail.waypoints[40][0][3, 1] += 1e-5
    keep(results, CASE, rule_in(results, CASE), trail)
    row = segment(results, start, exact)
    assert row["outcome"] == "differs" and "differs by" in row["remark"]
    assert "does not have the sums" in next(find_waypoint_faults(trail))


def test_the_last_bit_counts_only_with_the_same_arithmetic(results):
    trail = Trail.read(results, CASE)
    trail.sums[41] = np.nextafter(trail.sums[41], 0)
    keep(results, CASE, rule_in(results, CASE), trail)
    assert segment(results, 40)["outcome"] == "differs"
    assert segment(results, 40, exact=False)["outcome"] == "within tolerance"


def test_other_iteration_counts_and_an_early_end_are_found(results, monkeypatch):
    rule, trail = rule_in(results, CASE), Trail.read(results, CASE)
    log = {key: [n + 1 for n in counts] for key, counts in rule.provenance["removals"].items()}
    provenance = {**rule.provenance, "removals": log}
    keep(results, CASE, nodeelim.Rule(*CASE, rule.nodes, rule.weights, provenance), trail)
    assert "other iteration counts for removal 41" in segment(results, 40)["remark"]

    iterate = runs.iterate_removals
    with monkeypatch.context() as patch:
        patch.setattr(runs, "iterate_removals", lambda *start: islice(iterate(*start), 3))
        replicate(results, ("T2", 9))
    remark = segment(results, 0, case=("T2", 9))["remark"]
    assert "the stored rule has a removable node" in remark
    early = Trail.read(results, ("T2", 9))
    assert len(list(find_log_faults(early, rule_in(COMMITTED, ("T2", 9))))) == 2


def one_removal(results):
    return replay(results, ("T4", 7), 40, whole_segment=False, exact=False)


def test_a_committed_removal_is_repeated_with_any_arithmetic():
    row = one_removal(COMMITTED)
    assert row["outcome"] in ("identical", "within tolerance") and row["confirmed"] == 1


def test_a_changed_log_fails_with_any_arithmetic(tmp_path):
    trail = Trail.read(COMMITTED, ("T4", 7))
    trail.sums[41] = trail.sums[41] + [0, 1e-8, 0]
    keep(tmp_path, ("T4", 7), rule_in(COMMITTED, ("T4", 7)), trail)
    row = one_removal(tmp_path)
    assert (row["outcome"], row["remark"]) == (
        "differs",
        "after removal 41, the log differs by 1.0e-08",
    )


def test_a_changed_penalty_fails_with_any_arithmetic(monkeypatch):
    def heavier_on_the_weights(equations, z):
        return penalty.penalty_gradient(equations, z) * [[1.1], [1], [1], [1], [1]]

    for module in (corrector, predictor):
        monkeypatch.setattr(module, "penalty_gradient", heavier_on_the_weights)
    assert one_removal(COMMITTED)["outcome"] == "differs"


def replay_of_another_choice(results, case, rank, monkeypatch):
    """Of a first removal that took the predictor of this rank, whatever Algorithm 3 prefers."""
    ranked = predictor.ranked_predictors

    def only_that_one_at_first(equations, z):
        found = list(ranked(equations, z))
        is_the_start = z.shape[1] == equations.domain.product_size(case[1])
        return iter(found[rank : rank + 1] if is_the_start else found)

    with monkeypatch.context() as patch:
        patch.setattr(predictor, "ranked_predictors", only_that_one_at_first)
        replicate(results, case)
    return segment(results, 0, False, case)


def test_a_near_tie_is_told_with_its_two_lengths_and_the_log_is_followed(tmp_path, monkeypatch):
    monkeypatch.setattr(divergence, "TIE", 1)  # any two lengths now count as a tie
    row = replay_of_another_choice(tmp_path, ("T2", 9), 7, monkeypatch)
    assert row["outcome"] == "near tie" and row["confirmed"] == row["removals"] > 1
    assert row["remark"].startswith("removal 1 depends on the predictors' lengths")
    fifth, logged = map(float, row["remark"].split()[-3::2])
    assert 0 < fifth < logged


def test_the_mirror_image_of_a_run_on_two_triangles_is_a_tie(tmp_path):
    case = "T2xT2", 3
    replicate(tmp_path, ("T2", 3))
    rule = replicate(tmp_path, case)
    image = nodeelim.Rule(*case, rule.nodes[:, [2, 3, 0, 1]], rule.weights, rule.provenance)
    keep(tmp_path, case, image, Trail.read(tmp_path, case))
    assert "mirror image" in segment(tmp_path, 0, False, case)["remark"]
    assert segment(tmp_path, 0, True, case)["outcome"] == "differs"


def test_a_clear_choice_is_no_tie(tmp_path, monkeypatch):
    rows = [replay_of_another_choice(tmp_path, ("T2", 9), k, monkeypatch) for k in range(4)]
    assert sum(row["outcome"] == "differs" for row in rows) >= 3
    assert "near tie" not in [row["outcome"] for row in rows]


def test_a_gap_is_attributed_to_rounding_only_if_a_perturbation_moves_the_removal_as_far(made_here):
    equations = Equations(MomentSystem(rule_in(made_here, CASE).region, 9), Reading())
    before = Trail.read(made_here, CASE).waypoints[40]
    after = equations.unpack(next(runs.iterate_removals(equations, before)).iterates[-1])
    assert divergence.is_sensitive(equations, before, after, drift=1e-7, gap=1e-5)
    assert not divergence.is_sensitive(equations, before, after, drift=0, gap=1e-2)


def test_a_killed_run_resumes_to_the_same_trail(made_here, tmp_path):
    results, lines = shutil.copytree(made_here, tmp_path / "results"), []
    checkpoint = tmp_path / "checkpoint.npz"

    def killed_after_the_waypoint(line):
        lines.append(line)
        if len(lines) == 41:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        replicate(results, CASE, checkpoint=checkpoint, progress=killed_after_the_waypoint)
    replicate(results, CASE, checkpoint=checkpoint, progress=lines.append)
    assert lines[41] == lines[40]
    for name in (rule_file("replication", CASE), *trail_files(CASE)):
        assert (results / name).read_bytes() == (made_here / name).read_bytes()


@pytest.mark.parametrize("damage", [b"", b"PK\x03\x04 cut short", b"plain text"])
def test_a_damaged_file_of_waypoints_is_named(results, damage):
    (results / trail_files(CASE)[1]).write_bytes(damage)
    with pytest.raises(nodeelim.InputError, match=r"9\.npz holds no waypoints"):
        Trail.read(results, CASE)
