"""The closing summary judges each method alone, and only against a reference that is like it."""

import pandas as pd
import pytest

from nodeelim.replication.analysis.spread import rounding_tolerance, seed_tolerance
from nodeelim.replication.workflow import summary
from nodeelim.replication.workflow.summary import Comparison, describe_changes

CASE = {"domain": "T2", "degree": 9}
STUDY = pd.DataFrame(CASE | {"variant": "linearized", "nodes": n} for n in (18, 20, 22))
SEEDS = pd.DataFrame(CASE | {"nodes": n} for n in (21, 23))
SETTINGS = dict.fromkeys([*summary.SOLVER_SETTINGS, *summary.VERDICT_SETTINGS, "seed"], 0)


def compare(replicated=20, solver=19, verdict="holds", keys=(), **settings):
    reference = {"keys": {"paper": "a", "solver": "b"}, "settings": SETTINGS, "checksums": {}}
    manifest = {"keys": reference["keys"] | dict(keys), "settings": SETTINGS | settings}
    manifest["checksums"] = {"results/replication/T2/9.json": "new"}
    counts = CASE | {"replicated": replicated, "n_elim": solver}
    counts |= {"replicated_was": 20, "n_elim_was": 19}
    claims = pd.DataFrame({"verdict": verdict, "verdict_was": "holds"}, ["T2-9"])
    counts = pd.DataFrame([counts]).set_index(list(CASE))
    return Comparison(manifest, reference, counts, claims)


def test_a_tolerance_is_four_standard_deviations_of_a_difference():
    assert rounding_tolerance(STUDY, 20) == 12  # the variance is 4, and 4 sqrt(8) = 11.3
    assert rounding_tolerance(STUDY, 2000) == 114
    assert seed_tolerance(SEEDS[:1].assign(nodes=19), SEEDS) == 12 + 3
    assert rounding_tolerance(STUDY[:0], 20) == seed_tolerance(SEEDS[:1], SEEDS[:1]) == 2


@pytest.mark.parametrize(
    ("run", "paper", "solver"),
    [
        ({}, "confirms", "confirms"),
        ({"replicated": 32, "solver": 34, "seed": 1}, "confirms", "confirms"),
        ({"replicated": 33}, "NOT confirm", "confirms"),
        ({"replicated": 7}, "NOT confirm", "confirms"),
        ({"solver": 35}, "confirms", "NOT confirm"),
        ({"verdict": "depends on the run"}, "confirms", "confirms"),
        ({"verdict": "differs"}, "NOT confirm", "confirms"),
        ({"verdict": "differs", "half_width": 5}, "confirms", "confirms"),
        ({"keys": {"paper": "edited"}}, "not tested", "confirms"),
        ({"keys": {"solver": "edited"}}, "confirms", "not tested"),
        ({"solver": 50, "effort": 0.1}, "confirms", "not tested"),
    ],
)
def test_each_method_has_its_own_conclusion(run, paper, solver):
    assert paper in list(summary.judge_paper_method(compare(**run), STUDY))[-1]
    assert solver in list(summary.judge_solver(compare(**run), SEEDS))[-1]


def test_without_a_measured_spread_our_solver_is_not_judged():
    assert "not tested" in list(summary.judge_solver(compare(), SEEDS[:0]))[-1]


def test_only_a_count_that_changed_is_listed():
    rows = pd.DataFrame({"n": [4, 6], "n_was": pd.array([4, None])}, [("T2", 3), ("pyramid", 3)])
    expected = "Counts that changed: pyramid degree 3: 6, was none."
    assert describe_changes("Counts", rows, "n") == expected
