"""The recipes of docs/extending.md, followed as they stand."""

import re
import shutil
import subprocess
import sys

import pytest
from pandas import read_csv as read
from projects import changed, copy_project, edit, follow, lighten, recipe, run, snapshot

import nodeelim

OUT = "runs/scope-quick_effort-0.0_arithmetic-native_samples-50"
SETTINGS = ["--config", "scope=quick", "effort=0.0", "arithmetic=native", "samples=50"]


@pytest.mark.parametrize("section", ["A variant", "An integrand"])
def test_an_experiment_goes_to_runs(tmp_path, section):
    follow(project := copy_project(tmp_path), section)
    code = (
        "import yaml; from nodeelim.replication.workflow.plan import Plan;"
        "print(Plan(yaml.safe_load(open('config.yaml'))).root)"
    )
    root = subprocess.check_output([sys.executable, "-c", code], cwd=project, text=True)
    assert root == "runs/experiment/\n"


@pytest.fixture(scope="module")
def experiment(tmp_path_factory):
    """Every recipe that adds something, all at once and on few cases."""
    project = lighten(copy_project(tmp_path_factory.mktemp("experiment")))
    for section in ("A variant", "An integrand", "A domain", "A claim", "A result"):
        follow(project, section)
    edit(project / "config.yaml", r"T2: \[3, 5, 7, 9\]\n(      T.*\n)+", "T2: [7]\n")
    before = [snapshot(project / folder) for folder in ("results", "figures", "paper")]
    log = run(project, *SETTINGS)
    assert [snapshot(project / folder) for folder in ("results", "figures", "paper")] == before
    return project, log


def test_the_claim_is_judged_and_the_audit_passes(experiment):
    project, _ = experiment
    verdicts = read(project / OUT / "results/claims.csv").set_index("id").verdict
    assert verdicts["positive"] == "holds"
    command = [sys.executable, "-m", "nodeelim", "audit", f"{OUT}/results", "--skip-proofs"]
    done = subprocess.run(command, cwd=project, capture_output=True, text=True)
    assert done.returncode == 0 and "tables match the data" in done.stdout, done.stdout


def test_the_result_is_computed(experiment):
    lightest = read(experiment[0] / OUT / "results/lightest.csv")
    rule = nodeelim.load(experiment[0] / OUT / "results/replication/T2/7.json")
    assert lightest.weight.item() == pytest.approx(rule.weights.min(), rel=1e-3)


def test_the_variant_is_run_and_compared(experiment):
    root = experiment[0] / OUT
    runs, found = (read(root / f"results/{name}.csv") for name in ("own_variants", "findings"))
    means = runs.groupby("variant").failed_solves.mean()
    own = found[(found.id == "lightest") & (found.measure == "failed_solves")]
    assert len(runs) == 3 * 20 and means["lightest"] != means["linearized"]
    assert own.difference.item() == pytest.approx(
        means["lightest"] - means["linearized"], abs=0.051
    )
    assert "lightest node first" in (root / "paper/tables/own_variants.tex").read_text()


def test_a_figure_is_redrawn_after_the_other_recipes(experiment):
    project, _ = experiment
    arguments = re.search(r"scripts/reproduce (.*)", recipe("A figure or a table"))[1].split()
    results, picture = snapshot(project / OUT / "results"), project / OUT / "figures/figure1.png"
    before = picture.read_bytes()
    scheme = project / "nodeelim/replication/figures/scheme.py"
    with changed(scheme, lambda text: text + b"BLUE = 'green'\n"):
        run(project, *arguments, *SETTINGS[2:])
    assert picture.read_bytes() != before and snapshot(project / OUT / "results") == results


def test_the_integrand_is_studied_on_each_domain(experiment):
    root = experiment[0] / OUT
    errors = read(root / "results/errors-gaussian.csv")
    own = errors[(errors.domain == "pyramid") & (errors.rule == "eliminated")]
    assert own.degree.tolist() == [3, 5, 7] and own.relative.is_monotonic_decreasing
    assert (root / "figures/errors-gaussian_pyramid.png").is_file()


@pytest.mark.skipif(
    not shutil.which("latexmk") or not shutil.which("pdftotext"), reason="needs TeX"
)
def test_the_report_has_the_additions_and_says_what_was_not_run(experiment):
    root = experiment[0] / OUT
    pages = subprocess.check_output(["pdftotext", root / "paper/report.pdf", "-"], text=True)
    text, counts = " ".join(pages.split()), read(root / "results/counts.csv")
    further = counts.n_elim[counts.domain == "pyramid"].sum()
    for words in (
        "gives 12 nodes where the paper has 12",
        f"{further} nodes in 3 further cases",
        "Other seeds were not run",
        "Node counts on pyramid",
        "lightest node first",
        "penalty on weights",
        "The integrand a Gaussian",
        "All weights are positive",
        "not run",
    ):
        assert words in text
