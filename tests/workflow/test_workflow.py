"""The workflow on a copy of the project. The tests share one run of the quick scope."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from nodeelim.replication.records import read_rows

import nodeelim
from nodeelim.replication.audit import audit
from nodeelim.replication.manifest import checksum

ROOT = Path(__file__).parents[2]
PARTS = "nodeelim scripts envs paper results figures docs Snakefile config.yaml"
QUICK = ["--config", "scope=quick"]
OUT = "runs/scope-quick"


def copy_project(folder):
    """With fresh times and no Snakemake state, as a clone has."""
    for name in PARTS.split():
        source = ROOT / name
        if source.is_dir():
            shutil.copytree(source, folder / name, copy_function=shutil.copy)
        else:
            shutil.copy(source, folder)
    return folder


def command(*arguments):
    return [sys.executable, "scripts/run_workflow.py", *arguments]


def run(project, *arguments, status=0, env=None):
    done = subprocess.run(command(*arguments), cwd=project, capture_output=True, text=True, env=env)
    assert done.returncode == status, done.stderr[-3000:]
    return done.stdout + done.stderr


def planned(project, *arguments):
    """The number of jobs of each rule that a run would start."""
    table = run(project, "--dry-run", *arguments).rpartition("Job stats:")[2]
    return {name: int(n) for name, n in re.findall(r"^(\w+) +(\d+)$", table, re.MULTILINE)}


@contextmanager
def changed(path, change):
    before, stat = path.read_text(), path.stat()
    path.write_text(change(before))
    assert path.read_text() != before
    try:
        yield
    finally:
        path.write_text(before)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def snapshot(folder, pattern="*"):
    return {path: path.stat().st_mtime_ns for path in folder.rglob(pattern) if path.is_file()}


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """A quick run that is killed part way and started again."""
    project = copy_project(tmp_path_factory.mktemp("project"))
    full_results, rules = snapshot(project / "results"), project / OUT / "results"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command(*QUICK), cwd=project, start_new_session=True, **quiet) as first:
        while len(list(rules.glob("*/*/*.json"))) < 7 and first.poll() is None:
            time.sleep(0.05)
        os.killpg(first.pid, signal.SIGKILL)
    finished = sorted(snapshot(rules, "*.json").items(), key=lambda item: item[1])[:4]
    (rules / ".counts.csv.0123.partial").write_text("domain,deg")
    run(project, *QUICK)
    return project, dict(finished), full_results


@pytest.fixture
def project(history):
    return history[0]


def test_a_kill_loses_no_finished_rule_and_leaves_no_partial_file(history):
    project, finished, _ = history
    assert len(finished) == 4
    assert finished.items() <= snapshot(project / OUT).items()
    assert not list(project.rglob("*.partial")) and not list(project.rglob("*.checkpoint"))


def test_the_quick_scope_makes_everything_and_leaves_the_full_results_alone(history):
    project, _, full_results = history
    assert snapshot(project / "results") == full_results
    assert len(read_rows(project / OUT / "results/counts.csv")) == 10
    assert len(list((project / OUT / "figures").iterdir())) == 14
    assert (project / OUT / "paper/report.pdf").exists() == bool(shutil.which("latexmk"))
    assert audit(project / OUT / "results")[1] == []


def test_a_fresh_clone_computes_whatever_is_committed(tmp_path):
    clone = copy_project(tmp_path)
    jobs = planned(clone)
    assert jobs["build_rule"] == len(list((clone / "results").glob("*/*/*.json"))) > 38
    assert {"plot_scheme", "errors", "claims", "table", "manifest"} <= set(jobs)


def test_a_second_run_does_nothing(project):
    assert "Nothing to be done" in run(project, *QUICK)


def test_editing_a_plot_script_redraws_and_builds_no_rule(project):
    with changed(project / "scripts/steps/plot_errors.py", lambda text: text + "# edited\n"):
        jobs = planned(project, *QUICK)
    assert jobs["plot_errors"] == 4
    assert set(jobs) <= {"plot_errors", "pdf_report", "manifest", "all", "total"}


def test_editing_the_solver_rebuilds_the_rules(project):
    with changed(project / "nodeelim/solver/fast/corrector.py", lambda text: text + "# edited\n"):
        jobs = planned(project, *QUICK)
    assert jobs["build_rule"] == len(list((project / OUT / "results").glob("*/*/*.json")))


def test_the_method_switches_and_a_shared_start_is_built_once(project):
    folder = "runs/scope-quick_method-paper/results/rules"
    log = run(project, f"{folder}/T3/5.json", f"{folder}/T2xT2/5.json", *QUICK, "method=paper")
    assert log.count("(Rule: build_rule)") == 3
    rule = nodeelim.load(project / folder / "T3/5.json")
    assert (rule.provenance["method"], rule.provenance["starts"][0]["domain"]) == ("paper", "T2")


def test_rules_come_from_the_catalogue_only_on_request(project):
    jobs = planned(project, "--config", "rules=catalog")
    assert (jobs["catalog_rule"], jobs["build_rule"]) == (38, 4)
    assert "catalog_rule" not in planned(project)


@pytest.mark.parametrize("setting", ["scope=huge", "metod=paper", "seed=-1", "search_domains=Q2"])
def test_bad_settings_are_refused(project, setting):
    log = run(project, "--config", setting, status=2)
    assert "nodeelim: " in log and "Traceback" not in log


def test_without_tex_one_line_says_how_to_get_the_pdf(project, tmp_path):
    for tool in Path(shutil.which("bash")).parent.iterdir():
        if tool.name != "latexmk":
            (tmp_path / tool.name).symlink_to(tool)
    log = run(project, "--forcerun", "manifest", *QUICK, env=os.environ | {"PATH": str(tmp_path)})
    assert log.count("No PDF was made: install latexmk") == 1


def test_search_admits_a_smaller_rule(project):
    entry = project / "nodeelim/catalog/data/rules/C2/7.json"
    larger = nodeelim.build("C2", 7, method="paper", target=16)
    larger.save(entry)
    run(
        project,
        "search",
        "--config",
        "search_domains=square",
        "search_degrees=7",
        "search_groups=2",
    )
    assert len(nodeelim.load(entry)) == 12 < len(larger)
    assert nodeelim.verify(entry).valid


def test_the_html_report_has_the_figures_and_captions(project):
    run(project, "html_report", *QUICK)
    page = (project / OUT / "results/report.html").read_text()
    assert "radius is proportional to weight" in page
    assert "errors_T2xT2.png" in page and "claims.html" in page


def scale_number(pattern, factor):
    return lambda text: re.sub(pattern, lambda m: m[1] + repr(float(m[2]) * factor), text, count=1)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("results/rules/T3/7.json", scale_number(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)),
        ("paper/tables/T2.tex", lambda text: text.replace("& 19", "& 18", 1)),
        ("paper/tables/numbers.tex", lambda text: text.replace("{10}", "{11}")),
        ("results/errors.csv", scale_number(r"(T3,7,eliminated,\d+,)([^,]+)", 1.000001)),
        ("results/counts.csv", lambda text: text.replace("T2,9,25,19,19", "T2,9,25,19,18")),
        ("results/claims.csv", lambda text: text.replace("differs", "holds", 1)),
    ],
)
def test_the_audit_names_an_altered_file_even_under_a_new_checksum(project, cli, name, change):
    path, results = project / OUT / name, project / OUT / "results"
    old = checksum(path)
    with changed(path, change):
        assert f"{path}: its checksum differs from the manifest's" in audit(results)[1]
        with changed(results / "manifest.json", lambda text: text.replace(old, checksum(path))):
            status, output, _ = cli("audit", results)
    assert status == 1 and f"FAULT {path}: " in output and "checksum differs" not in output


def test_the_committed_results_pass_the_audit():
    assert audit(ROOT / "results")[1] == []
    manifest = json.loads((ROOT / "results/manifest.json").read_text())
    assert sum(name.startswith("results/rules/") for name in manifest["checksums"]) == 38
