"""The workflow makes everything, and never mixes two versions of the code or of the settings."""

import json
import os
import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from projects import (
    OUT,
    QUICK,
    changed,
    committing_natively,
    copy_project,
    follow,
    git,
    lighten,
    planned,
    run,
    snapshot,
)

import nodeelim
from nodeelim.catalog.admission import admit
from nodeelim.catalog.store import Store
from nodeelim.common.records import read_rows
from nodeelim.replication.arithmetic import instruction_sets

BUILDS = {f"build_small_{name}" for name in ("T2", "T3", "T4", "T2xT2")}
DRAWINGS = {"draw_paper", "draw_report_figures", "draw_report_tables"}
ELIMINATION = "nodeelim/solver/paper/elimination.py"
HAS_TEX = bool(shutil.which("latexmk"))


def choose_the_nearest(text):
    """The opposite of Algorithm 3."""
    return text.replace(b"max(solves", b"min(solves")


def test_a_kill_loses_no_finished_rule_and_leaves_no_partial_file(history):
    project, finished, *_ = history
    assert finished and finished.items() <= snapshot(project / OUT).items()
    assert not list(project.rglob("*.partial"))
    assert not snapshot(project / OUT / ".work/checkpoints")


def test_the_quick_scope_makes_everything_and_leaves_the_full_results_alone(history):
    project, _, full_results, _ = history
    root = project / OUT
    assert snapshot(project / "results") == full_results
    assert [row["proved"] for row in read_rows(root / "results/proofs.csv")] == ["yes"] * 10
    assert len(read_rows(root / "results/replicated.csv")) == 10
    assert len(list((root / "figures").iterdir())) == 30
    assert len(list((root / "paper").glob("*.pdf"))) == 2 * HAS_TEX


def test_a_native_run_uses_the_cache_and_is_judged_by_its_own_rules(history):
    project, *_, log = history
    results = project / OUT / "results"
    assert "The arithmetic is not portable: the setting" in log and "cache is not used" not in log
    assert json.loads((results / "manifest.json").read_text())["instruction_sets"] == (
        instruction_sets()
    )
    total = sum(len(nodeelim.load(path)) for path in results.glob("replication/T*/*.json"))
    assert read_rows(results / "claims.csv")[0]["ours"].startswith(f"{total} nodes against")
    paper, solver = log.split("Our solver:")
    assert f"{total} nodes in total" in paper and "This confirms the reference results" in paper
    assert "Verdicts are not compared" in paper and "not tested" in solver  # it has another effort


def test_the_terminal_has_a_few_lines_for_each_step(history):
    log = history[-1]
    assert len(log.splitlines()) < 6 * log.count("Finished jobid") + 50 and "input:" not in log


def test_a_failing_step_shows_its_whole_log(project):
    def failing(text):
        return text + b"print(*range(300), sep='\\n'); raise ValueError('no scheme today')\n"

    with changed(project / "nodeelim/replication/figures/scheme.py", failing):
        log = run(project, "paper", *QUICK, status=1)
    assert "\n".join(map(str, range(300))) in log and "ValueError: no scheme today" in log
    assert not (project / OUT / "figures/figure1.png").exists()
    run(project, *QUICK)


def test_a_second_run_does_nothing(project):
    assert "Nothing to be done" in run(project, *QUICK)


def test_a_comment_runs_no_step(project):
    with changed(project / ELIMINATION, lambda text: b"# A comment.\n" + text):
        assert planned(project, *QUICK) == {}


def test_deleted_outputs_are_made_again(project, tmp_path):
    rules = {
        "figures/figure1.png": "draw_paper",
        "paper/tables/T3.tex": "draw_report_tables",
        "results/rules/T3/7.json": "build_small_T3",
        "results/replication/T4/5.json": "replicate",
        "results/replication/variants/T2/5.csv": "copy_cached",
    }
    with ExitStack() as stack:
        stack.enter_context(keeping_the_stamps(project, tmp_path))
        for name in rules:
            stack.enter_context(changed(project / OUT / name, lambda _: None))
        jobs = planned(project, *QUICK)
    assert set(rules.values()) <= set(jobs) and BUILDS & set(jobs) == {"build_small_T3"}
    assert jobs["replicate"] == 1


def keeping_the_stamps(project, scratch):
    """A dry run writes the stamps too, which the other tests of the shared run must not see."""
    stack, stamps = ExitStack(), project / OUT / ".work/stamps"
    shutil.copytree(stamps, scratch / "stamps")
    stack.callback(shutil.copytree, scratch / "stamps", stamps, dirs_exist_ok=True)
    return stack


@pytest.mark.parametrize(
    ("name", "redone", "spared"),
    [
        ("replication/figures/errors.py", DRAWINGS, {"derive", "replicate", *BUILDS}),
        ("catalog/data/node_counts.csv", {"derive"}, {"prove", "replicate", *BUILDS}),
        ("solver/paper/corrector.py", {"replicate", "study_variants", "derive"}, BUILDS),
        ("solver/fast/search.py", {"prove", *BUILDS}, {"replicate", "study_variants"}),
    ],
)
def test_an_edit_redoes_what_depends_on_it(project, tmp_path, name, redone, spared):
    addition = b"x = 1\n" if name.endswith(".py") else b"\n"
    with (
        keeping_the_stamps(project, tmp_path),
        changed(project / "nodeelim" / name, lambda text: text + addition),
    ):
        jobs = set(planned(project, *QUICK))
    assert redone | {"manifest"} <= jobs and not spared & jobs


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A fresh copy, for dry runs."""
    return copy_project(tmp_path_factory.mktemp("fresh"))


@pytest.mark.parametrize(
    ("arguments", "present", "absent"),
    [
        ([], {"replicate": 25, "build": 6}, "study_variants replay_segment copy_catalog_rules"),
        (
            ["whole_replication"],
            {"replicate": 38, "study_variants": 13, "repeat_small_cases": 2},
            "",
        ),
        (["paper"], {"replicate": 25, "derive": 1}, "compile_solver prove prove_replicated"),
        (["results/replication/T3/15.json"], {"replicate": 2}, "derive"),  # with its start on T2
        (["--config", "scope=small"], {"replicate": 25, "copy_cached": 1}, "study_variants build"),
        (["--config", "rules=catalog"], {"copy_catalog_rules": 1}, "build build_small_T2"),
    ],
)
def test_what_a_fresh_clone_computes(clone, arguments, present, absent):
    jobs = planned(clone, *arguments)
    assert present.items() <= jobs.items() and not set(absent.split()) & set(jobs)


@pytest.fixture(scope="module")
def committed(tmp_path_factory):
    """A copy whose committed results are those of two small cases."""
    project = lighten(copy_project(tmp_path_factory.mktemp("committed")))
    committing_natively(project, "{T2: [5, 9]}")
    for folder in ("figures", "paper/tables"):
        shutil.rmtree(project / folder)
    git(project, "init", "-q")
    git(project, "add", ".")
    git(project, "commit", "-qm", "code")
    assert "files differ from the reference results" in run(project)
    git(project, "add", ".")
    git(project, "commit", "-qm", "results")
    return project


def test_a_reproduction_leaves_git_clean_and_says_so(committed):
    for folder in (".snakemake", ".work"):
        shutil.rmtree(committed / folder)
    assert planned(committed)["replicate"] == 2
    assert "files are bitwise identical to the reference results" in run(committed)
    assert git(committed, "status", "--porcelain") == ""


def test_the_target_figures_redraws_the_results_of_this_code_and_no_others(committed):
    results, picture = snapshot(committed / "results"), committed / "figures/figure3.png"
    for folder in (".snakemake", ".work", "figures", "paper/tables"):
        shutil.rmtree(committed / folder)
    run(committed, "figures")
    assert snapshot(committed / "results") == results and picture.exists()
    assert git(committed, "status", "--porcelain") == ""
    with changed(committed / ELIMINATION, choose_the_nearest):
        assert planned(committed, "figures")["replicate"] == 2
    assert planned(committed, "figures", "--config", "half_width=5")["derive"] > 10


def test_another_seed_confirms_and_other_samples_leave_the_authors_errors_out(committed):
    log = run(committed, "--config", "seed=1", "samples=50", "half_width=5", "error=absolute")
    root = committed / "runs/seed-1_samples-50_half_width-5.0_error-absolute"
    assert git(committed, "status", "--porcelain") == ""
    assert log.count("This confirms the reference results") == 2
    assert "The errors of the authors' rules are left out" in log
    assert "authors" in {row["rule"] for row in read_rows(committed / "results/errors.csv")}
    assert "authors" not in {row["rule"] for row in read_rows(root / "results/errors.csv")}
    numbers = (root / "paper/tables/numbers.tex").read_text()
    for text in ("{half-width}{5}", "{error}{absolute}", "{authors/errors-left-out}"):
        assert text in numbers


def test_an_edit_to_the_algorithm_is_never_taken_for_rounding(committed):
    """The arithmetic is native. Afterwards git restores the results, which must not be trusted."""
    before = read_rows(committed / "results/replication/cache.csv")
    with changed(committed / ELIMINATION, choose_the_nearest):
        log = run(committed)
        after = read_rows(committed / "results/replication/cache.csv")
        git(committed, "restore", "results", "figures", "paper")
        assert planned(committed)["replicate"] == 2
    paper = log.split("The paper's method:")[1].split("Our solver:")[0]
    assert "is not tested, since the code, parameters" in paper and "confirms" not in paper
    assert "The cache is not used for 3 of the expensive results" in log
    assert sum(old["key"] != new["key"] for old, new in zip(before, after, strict=True)) == 5


def test_the_recipe_for_the_method_shows_in_the_papers_tables(committed):
    follow(committed, "The method itself")
    try:
        run(committed, "paper")
        rule = nodeelim.load(committed / "results/replication/T2/9.json")
        table = (committed / "paper/tables/table1.tex").read_text()
    finally:
        git(committed, "restore", ".")
    assert min(rule.provenance["removals"]["iterations"]) > 8  # the steps are all damped
    assert re.search(rf"elim\}}\$ & \d+ & {len(rule)} ", table)


def test_the_target_replay_passes_with_native_arithmetic_and_fails_on_a_changed_log(project):
    with changed(
        project / "config.yaml",
        lambda text: re.sub(rb"T2: \[3, 5, 7, 9\]\n(      T.*\n)+", b"T2: [5]\n", text),
    ):
        settings = ["--config", "scope=quick", "arithmetic=native"]
        assert "2 of their 2 removals are confirmed" in run(project, "replay", *settings)
        log = project / "results/replication/trails/T2/5.csv"
        with changed(log, lambda text: text.replace(b"\n1,8,", b"\n1,8,1")):
            said = run(project, "replay", *settings, status=1)
    assert "T2 degree 5, from removal 0: differs: after removal 1" in said


def test_the_scheduler_wakes_only_when_a_job_ends(project):
    """Two independent jobs on one core, so that one of them waits."""
    rules = [f"runs/arithmetic-native/results/replication/T2/{degree}.json" for degree in (3, 5)]
    log = run(project, *rules, "--verbose", "--cores", "1", "--config", "arithmetic=native")
    jobs = log.count("Finished jobid")
    assert 2 <= log.count("Resources before job selection") <= jobs


def test_the_linter_asks_only_for_conda(project):
    notes = re.findall(r"^    \* (.*)", run(project, "--lint", status=1), re.MULTILINE)
    assert set(notes) == {"Specify a conda environment or container for each rule.:"}


@pytest.mark.parametrize(
    "arguments", [["--config", "method=paper", "scope=quick"], ["--sdm", "conda"]]
)
def test_a_refused_request_gets_one_line_and_changes_nothing(clone, arguments):
    before = snapshot(clone / "results")
    log = run(clone, *arguments, status=2)
    assert "nodeelim: " in log and "Traceback" not in log and snapshot(clone / "results") == before


def test_without_tex_one_line_says_how_to_get_the_pdf(project, tmp_path):
    for tool in Path(shutil.which("bash")).parent.iterdir():
        if tool.name != "latexmk":
            (tmp_path / tool.name).symlink_to(tool)
    log = run(project, "--forcerun", "manifest", *QUICK, env=os.environ | {"PATH": str(tmp_path)})
    assert log.count("No PDF was made: install latexmk") == 1


@pytest.mark.slow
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
