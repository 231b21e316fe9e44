"""What the Snakefile makes of the settings, without Snakemake."""

import shutil
from types import SimpleNamespace

import pytest
import yaml
from projects import ROOT

import nodeelim
from nodeelim.replication import keys
from nodeelim.replication.workflow import patches
from nodeelim.replication.workflow.plan import Plan, rank_urgency
from nodeelim.replication.workflow.replay_jobs import list_segments
from nodeelim.replication.workflow.settings import REFERENCE

CONFIG = (ROOT / "config.yaml").read_text()
OTHER_VALUES = {
    "scope": "small", "symmetry": "none", "rules": "catalog", "seed": 1, "effort": 0.5,
    "arithmetic": "native", "samples": 50, "study_seed": 1, "half_width": 5.0, "error": "absolute",
}  # fmt: skip


@pytest.fixture
def plan_of(monkeypatch):
    monkeypatch.chdir(ROOT)
    return lambda text=CONFIG, **settings: Plan(yaml.safe_load(text) | settings)


@pytest.mark.parametrize("name", REFERENCE)
def test_a_run_with_any_changed_setting_writes_under_runs(plan_of, name):
    assert plan_of(**{name: OTHER_VALUES[name]}).root == f"runs/{name}-{OTHER_VALUES[name]}/"


@pytest.mark.parametrize(
    ("old", "new", "folder"),
    [
        ("scope: full ", "scope: quick", "runs/scope-quick/"),
        ("T3: [5, 7, 9, 11, 13, 15", "T3: [15", "runs/experiment/"),
        ("half_width: 25.0", "half_width: 25", ""),
    ],
)
def test_a_setting_in_config_yaml_writes_to_runs_too(plan_of, old, new, folder):
    assert old in CONFIG and plan_of(CONFIG.replace(old, new)).root == folder


@pytest.mark.parametrize(
    "setting",
    [{"scope": "huge"}, {"metod": "a"}, {"seed": -1}, {"search_domains": "Q2"}, {"half_width": 0}],
)
def test_bad_settings_are_refused(plan_of, setting):
    with pytest.raises(nodeelim.InputError):
        plan_of(**setting)


def test_the_committed_cache_has_the_keys_of_this_code(plan_of):
    """If this fails after an edit to the paper's method, scripts/reproduce will take hours."""
    plan = plan_of()
    assert plan.contents.small_cases == plan_of(scope="small").contents.cases
    assert len(plan.computed) == len(plan.contents.small_cases) == 25
    assert not any("authors" in line for line in plan.describe_start(["results/errors.csv"]))


def test_after_an_edit_the_run_says_how_long_it_takes_and_how_to_run_less(plan_of, monkeypatch):
    monkeypatch.setattr(keys, "NUMERICAL_PACKAGES", ("numpy",))
    plan = plan_of()
    notice = plan.describe_start(f"results/{name}" for name in plan.computed)[-1]
    assert len(plan.computed) == 38 + 13 + 2
    assert "28 of the expensive results" in notice and "hours" in notice and "scope=quick" in notice


def test_a_rule_can_be_computed_after_the_results_were_deleted(plan_of, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "envs")
    monkeypatch.chdir(tmp_path)
    plan = plan_of()
    assert set(plan.computed) == {entry.name for entry in plan.contents.entries}
    assert plan.describe_start(["results/replication/T2/3.json"]) == plan.arithmetic.list_notices()


def test_the_start_of_a_large_rule_is_as_urgent_as_that_rule():
    assert rank_urgency(("T2", 15)) == rank_urgency(("T4", 15)) > rank_urgency(("T3", 23))


def test_a_first_segment_is_replayed_only_from_the_rules_that_it_started_from(tmp_path):
    results = shutil.copytree(ROOT / "results/replication", tmp_path / "replication").parent
    index, case = results / "replication/cache.csv", ("T3", 9)
    assert list(list_segments(results, [case])) == [(case, 0), (case, 40)]
    rows = index.read_text().splitlines(keepends=True)
    index.write_text("".join(r.replace("Haswell", "Zen") if "/T2/" in r else r for r in rows))
    assert list(list_segments(results, [case])) == [(case, 40)]
    index.write_text("".join(rows).replace(keys.rule_key(case), "of other code"))
    assert list(list_segments(results, [case])) == []


def test_the_patch_of_the_scheduler_survives_the_loss_of_its_attributes():
    limit = SimpleNamespace(max_jobs=100, timespan=1)
    workflow = SimpleNamespace(local_exec=True, scheduler=SimpleNamespace(job_rate_limiter=limit))
    patches.stop_polling(workflow)
    assert workflow.scheduler.job_rate_limiter is None
    del workflow.scheduler.job_rate_limiter
    patches.stop_polling(workflow)
    assert not vars(workflow.scheduler)
