"""The workflow makes everything, and remakes exactly what it should."""

import json
import os
import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from projects import (
    OUT,
    QUICK,
    ROOT,
    changed,
    committing_natively,
    copy_project,
    edit,
    follow,
    git,
    jobs_of,
    lighten,
    planned,
    rules_after,
    run,
    snapshot,
)

import nodeelim
from nodeelim.catalog.admission import admit
from nodeelim.catalog.store import Store
from nodeelim.common.records import read_rows
from nodeelim.replication.arithmetic import PORTABLE_KERNELS, kernels
from nodeelim.replication.workflow.plan import Plan

BUILDS = {f"build_small_{name}" for name in ("T2", "T3", "T4", "T2xT2")}
CONFIG = (ROOT / "config.yaml").read_text()


@pytest.fixture(scope="module")
def fresh_plan(tmp_path_factory):
    """Every job of the default run in a fresh clone."""
    return jobs_of(run(copy_project(tmp_path_factory.mktemp("fresh")), "--dry-run"))


@pytest.fixture
def plan_of(monkeypatch):
    """What the Snakefile makes of a config.yaml and of further settings, without Snakemake."""
    monkeypatch.chdir(ROOT)
    return lambda text, **settings: Plan(yaml.safe_load(text) | settings)


def test_a_kill_loses_no_finished_rule_and_leaves_no_partial_file(history):
    project, finished, *_ = history
    assert len(finished) >= 2
    assert finished.items() <= snapshot(project / OUT).items()
    assert not list(project.rglob("*.partial")) and not list(project.rglob("*.checkpoint"))


def test_the_quick_scope_makes_everything_and_leaves_the_full_results_alone(history):
    project, _, full_results, log = history
    assert snapshot(project / "results") == full_results
    assert [row["proved"] for row in read_rows(project / OUT / "results/proofs.csv")] == [
        "yes"
    ] * 10
    assert len(read_rows(project / OUT / "results/timings.csv")) == 4
    assert len(list((project / OUT / "figures").iterdir())) == 20
    assert (project / OUT / "paper/report.pdf").exists() == bool(shutil.which("latexmk"))
    assert "The paper's method built 10 rules" in log and "28 more are stored input" in log
    assert "was repeated" not in log  # the quick scope replays nothing
    assert "Not as committed" in log
    assert re.search(r"Verdicts: all \d+ are as committed", log)


def test_a_native_run_says_so_at_its_start_and_is_judged_at_its_end(history):
    project, *_, log = history
    assert log.index("The arithmetic is not portable: the setting") < log.index("[ 1/")
    assert "The run bears the committed results out" in log and "19 of 19 are proved" in log
    assert json.loads((project / OUT / "results/manifest.json").read_text())["kernels"] == kernels()


def test_the_terminal_has_a_line_for_each_step_and_the_log_has_the_rest(history):
    log = history[-1]
    steps = re.findall(r"^\[ ?(\d+)/(\d+)\] \d+:\d\d  \w", log, re.MULTILINE)
    assert [int(number) for number, _ in steps] == list(range(1, int(steps[0][1]) + 1))
    assert len(log) < 4000 and "nodeelim/common/files.py" not in log
    assert (
        "nodeelim/common/files.py" in Path(re.search(r"Complete log.*: (.*)", log)[1]).read_text()
    )


def test_a_failing_step_shows_its_whole_log(project):
    def failing(text):
        return text + b"print(*range(300), sep='\\n'); raise ValueError('no scheme today')\n"

    output = project / OUT / "figures/scheme.png"
    with changed(project / "nodeelim/replication/figures/scheme.py", failing):
        log = run(project, f"{OUT}/figures/scheme.png", *QUICK, status=1)
    assert "\n".join(map(str, range(300))) in log and "ValueError: no scheme today" in log
    assert "nodeelim/common/files.py" not in log and not output.exists()
    run(project, *QUICK)


def test_no_step_loads_a_project_file_that_it_does_not_declare(project):
    steps = set()
    for path in (project / "spied").glob("*.json"):
        record = json.loads(path.read_text())
        paths = (Path(project, file) for file in record["files"] if file)
        used = {
            p.relative_to(project).as_posix()
            for p in paths
            if p.is_relative_to(project) and p.is_file()
        }
        own = re.compile(r"__pycache__|^sitecustomize|\.checkpoint$|\.tsv$|^\.snakemake/")
        undeclared = {name for name in used if not own.search(name)} - set(record["declared"])
        assert undeclared == set(), record["rule"]
        steps.add(record["rule"])
    assert len(steps) > 22


def test_a_fresh_clone_computes_whatever_is_committed_but_for_the_replication(fresh_plan):
    outputs = {name for job in fresh_plan for name in job.outputs}
    assert sum(name.startswith("results/rules/") for name in outputs) == 38
    assert sum(name.startswith("results/rebuilt/") for name in outputs) == 25
    listed = set(json.loads((ROOT / "results/manifest.json").read_text())["checksums"])
    stored = {name for name in listed if name.startswith("results/replication/")}
    assert listed - outputs == stored | {"paper/report.tex"}


def test_a_second_run_does_nothing(project):
    assert "Nothing to be done" in run(project, *QUICK)


def test_deleted_outputs_are_made_again(project):
    rules = {
        "figures/scheme.png": "plot_scheme",
        "paper/tables/T3.tex": "table",
        "results/rules/T3/7.json": "build_small_T3",
        "results/rebuilt/T4/5.json": "rebuild_T4",
        "results/replication/T2/13.json": "copy_stored",
    }
    with ExitStack() as stack:
        for name in rules:
            stack.enter_context(changed(project / OUT / name, lambda _: None))
        jobs = set(planned(project, *QUICK))
    assert set(rules.values()) <= jobs and BUILDS & jobs == {"build_small_T3"}
    assert "rebuild_T2" not in jobs


def test_an_edit_makes_snakemake_redo_just_the_steps_that_follow_from_the_file(project, fresh_plan):
    name = "nodeelim/replication/figures/errors.py"
    with changed(project / name, lambda text: text + b"\n"):
        assert set(planned(project, *QUICK)) == rules_after(name, fresh_plan)


@pytest.mark.parametrize(
    ("name", "redone", "spared"),
    [
        (
            "nodeelim/replication/figures/errors.py",
            {"plot_errors"},
            {"plot_scheme", "errors", "table"},
        ),
        ("nodeelim/replication/typesetting/latex.py", {"table", "plot_scheme"}, {"claims"}),
        ("nodeelim/catalog/data/node_counts.csv", {"counts", "claims"}, {"prove_domain"}),
        ("nodeelim/replication/printed_tables.csv", {"claims"}, {"prove_domain"}),
        ("nodeelim/solver/paper/corrector.py", {"rebuild_T2", "table", *BUILDS}, set()),
        ("nodeelim/replication/results.py", {"claims"}, {"rebuild_T2"}),
        ("nodeelim/common/records.py", {"counts", "errors"}, set()),
        ("nodeelim/common/jit.py", {"compile_kernels", *BUILDS}, {"plot_scheme"}),
        ("envs/requirements.txt", {"plot_scheme", *BUILDS}, set()),
    ],
)
def test_an_edit_redoes_what_depends_on_it(fresh_plan, name, redone, spared):
    jobs = rules_after(name, fresh_plan)
    assert redone | {"manifest"} <= jobs and not (spared | BUILDS - redone) & jobs


@pytest.mark.parametrize(
    ("old", "new", "folder"),
    [
        ("scope: full ", "scope: quick", "runs/scope-quick/"),
        ("T3: [5, 7, 9, 11, 13", "T3: [13", "runs/experiment/"),
        ("samples: 1000", "samples: 1000", ""),
    ],
)
def test_a_setting_in_config_yaml_writes_to_runs_too(plan_of, old, new, folder):
    assert old in CONFIG and plan_of(CONFIG.replace(old, new)).root == folder


def test_a_reproduction_leaves_git_clean_and_says_so(tmp_path):
    """The committed results of this copy are those of two small cases."""
    project = committing_natively(lighten(copy_project(tmp_path)), "{T2: [5, 9]}")
    git(project, "init", "-q")
    git(project, "add", ".")
    git(project, "commit", "-qm", "code")
    assert "Not as committed" in run(project)
    git(project, "add", ".")
    git(project, "commit", "-qm", "results")
    shutil.rmtree(project / ".snakemake")
    assert "Identical to the committed results" in run(project)
    assert git(project, "status", "--porcelain") == ""


def test_an_edit_to_the_corrector_shows_in_the_tables(tmp_path):
    """Under any kernels, since the removal that is replayed leaves its log."""
    project = committing_natively(lighten(copy_project(tmp_path)), "{T2: [9], T3: [9]}")
    edit(project / "nodeelim/replication/cases.py", "REBUILT_UP_TO = 560", "REBUILT_UP_TO = 100")
    edit(project / "config.yaml", "rules: build", "rules: catalog")
    follow(project, "The method itself")
    out = project / "runs/rules-catalog"
    run(project, "runs/rules-catalog/paper/tables/T2.tex")
    nodes = len(nodeelim.load(out / "results/rebuilt/T2/9.json"))
    table = (out / "paper/tables/T2.tex").read_text()
    assert f"replicated, this code & {nodes}" in table and "stored, other code & 20" in table
    assert "stored, other code & 57" in (out / "paper/tables/T3.tex").read_text()
    assert [row["outcome"] for row in read_rows(out / "results/replays.csv")] == ["differs"]


def test_the_target_replay_passes_with_native_kernels_and_fails_on_a_changed_log(project):
    settings = ["--config", "replay_equations=21", "arithmetic=native"]
    assert "2 of their 2 removals are confirmed" in run(project, "replay", *settings)
    log = project / "results/replication/trails/T2/5.csv"
    with changed(log, lambda text: text.replace(b"\n1,8,", b"\n1,8,1")):
        said = run(project, "replay", *settings, status=1)
    assert "T2 degree 5, from removal 0: differs: after removal 1" in said


def test_the_scheduler_wakes_only_when_a_job_ends(project):
    """Two independent jobs on one core, so that one of them waits."""
    rules = [f"runs/arithmetic-native/results/plain/T2/{degree}.json" for degree in (3, 5)]
    log = run(project, *rules, "--verbose", "--cores", "1", "--config", "arithmetic=native")
    jobs = log.count("Finished jobid")
    assert 2 <= log.count("Resources before job selection") <= jobs


def test_the_method_switches_and_a_shared_start_is_built_once(project):
    folder = "runs/scope-quick_method-paper_arithmetic-native/results/rules"
    settings = ["--config", "scope=quick", "method=paper", "arithmetic=native"]
    log = run(project, f"{folder}/T3/5.json", f"{folder}/T2xT2/5.json", *settings)
    assert log.count(" build_rule rules ") == 3
    rule = nodeelim.load(project / folder / "T3/5.json")
    assert (rule.provenance["method"], rule.provenance["starts"][0]["domain"]) == ("paper", "T2")


def test_rules_come_from_the_catalogue_only_on_request(project, fresh_plan):
    jobs = planned(project, "--config", "rules=catalog")
    assert "catalog_rule" in jobs and not any(name.startswith("build") for name in jobs)
    assert "catalog_rule" not in [job.rule for job in fresh_plan]


def test_released_targets_still_exist(project):
    files = ["errors_plain.csv", "comparison.csv", "by_paper/T2/5.json", "symmetric/T2/9.json"]
    rules = ["all", "counts", "claims", "timings", "plot_triangles", "plot_scheme", "pdf_report"]
    rules += ["accuracy", "errors", "rebuilt", "replicated", "records", "iterations", "findings"]
    jobs = planned(
        project, *(f"results/{name}" for name in files), *rules, "comparison", "manifest"
    )
    assert {"comparison_cell", "plot_comparison", "build_rule", "errors_plain"} <= set(jobs)


def test_the_comparison_on_request(project):
    run(project, f"{OUT}/figures/comparison.png", f"{OUT}/paper/tables/comparison.tex", *QUICK)
    assert len(read_rows(project / OUT / "results/comparison.csv")) == 2 * 4


def test_the_replication_is_limited_by_size_and_the_whole_one_is_not(project, plan_of):
    def count(**settings):
        return len(plan_of(CONFIG, **settings).replicated_cases(limited=True))

    assert count() == 36 and count(replication_degree15=True) == 38
    assert count(replication_equations=1) == 0
    assert count(replication_equations=1, replication_degree15=True) == 2
    only_degree_15 = ["--config", "replication_equations=1", "replication_degree15=true"]
    assert planned(project, "replication", *only_degree_15)["replicate_rule"] == 2
    assert planned(project, "whole_replication")["replicate_rule"] == 38


def test_a_native_replication_says_what_it_found_and_replaces_nothing(project):
    before = snapshot(project / "results")
    settings = ["--config", "replication_equations=21", "arithmetic=native"]
    if kernels() == PORTABLE_KERNELS:
        pytest.skip("this environment has the portable kernels of itself")
    log = run(project, "replication", *settings)
    assert snapshot(project / "results") == before
    assert not list((project / "checkpoints").rglob("*.checkpoint"))
    assert re.search(r"results/replication/T2/5.json: .*\(7 nodes.*; not stored, since", log)
    work = project / "runs/arithmetic-native/replication"
    assert len(nodeelim.load(work / "T2/5.json")) == 7
    assert [row["kernels"] for row in read_rows(work / "variants/T2/5.made")] == [kernels()]


def test_the_target_figures_redraws_a_fresh_clone_and_builds_nothing(tmp_path):
    project = copy_project(tmp_path)
    tables = {path: path.read_bytes() for path in (project / "paper/tables").iterdir()}
    drawn, results = set(snapshot(project / "figures")), snapshot(project / "results")
    for folder in ("figures", "paper/tables"):
        shutil.rmtree(project / folder)
    committing_natively(project, "{T2: [5]}")
    assert "[1/1]" in run(project, "figures")
    assert snapshot(project / "results") == results and set(snapshot(project / "figures")) == drawn
    assert {path: path.read_bytes() for path in (project / "paper/tables").iterdir()} == tables

    edit(project / "nodeelim/solver/paper/corrector.py", "ITERATIONS = 25", "ITERATIONS = 9")
    assert "the code of the paper's method was edited" in run(project, "figures")
    assert "stored, other code & 14 &" in (project / "paper/tables/T3.tex").read_text()


def test_the_linter_asks_only_for_conda(project):
    notes = re.findall(r"^    \* (.*)", run(project, "--lint", status=1), re.MULTILINE)
    assert set(notes) == {"Specify a conda environment or container for each rule.:"}


@pytest.mark.parametrize(
    "setting", [{"scope": "huge"}, {"metod": "paper"}, {"seed": -1}, {"search_domains": "Q2"}]
)
def test_bad_settings_are_refused(plan_of, setting):
    with pytest.raises(nodeelim.InputError):
        plan_of(CONFIG, **setting)


def test_a_refused_setting_gets_one_line(project):
    log = run(project, "--config", "metod=paper", status=2)
    assert "nodeelim: " in log and "Traceback" not in log


def test_without_tex_one_line_says_how_to_get_the_pdf(project, tmp_path):
    for tool in Path(shutil.which("bash")).parent.iterdir():
        if tool.name != "latexmk":
            (tmp_path / tool.name).symlink_to(tool)
    log = run(project, "--forcerun", "manifest", *QUICK, env=os.environ | {"PATH": str(tmp_path)})
    assert log.count("No PDF was made: install latexmk") == 1


def test_search_admits_a_smaller_rule_and_the_catalogue_is_proved(tmp_path):
    project = copy_project(tmp_path)
    data = project / "nodeelim/catalog/data"
    (data / "index.csv").unlink()
    assert admit(nodeelim.build("C2", 7, method="paper", target=16), data)
    case = ["arithmetic=native", "search_domains=square", "search_degrees=7", "search_effort=0.05"]
    run(project, "search", "--config", *case, "search_groups=1", "search_kinds=group")
    run(project, "prove_catalog", "--config", *case)
    entry = Store(data).served("C2", 7)
    assert (entry.nodes, entry.proved) == (12, True)
    assert "| C2 | 7 | 2, 3, 4, 5, 6 |" in (project / "docs/catalog.md").read_text()


def test_the_html_report_has_the_figures_and_captions(project):
    run(project, "html_report", *QUICK)
    page = (project / OUT / "results/report.html").read_text()
    assert "radius is proportional to weight" in page
    assert "errors_T2xT2.png" in page and "claims.html" in page
