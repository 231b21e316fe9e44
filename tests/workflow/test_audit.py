"""The audit finds an altered file, whatever is done to the manifest."""

import json
import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from projects import OUT, ROOT, changed

import nodeelim
from nodeelim.common.files import checksum
from nodeelim.replication.audit import audit
from nodeelim.replication.audit.consistency import find_log_faults, find_waypoint_faults
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.filenames import REPLICATION, case_of, rule_file
from nodeelim.replication.stored.trail import Trail
from nodeelim.rules.rule import serialize

SHOWN_IF_ANY = (
    "claims/not-run",
    "experiments",
    "replicated/missing",
    "run/further/",
)


@contextmanager
def relisted(results, name, value):
    """With another checksum in the manifest, or with none."""

    def change(text):
        manifest = json.loads(text)
        listed = manifest["checksums"] | {name: value}
        return json.dumps(manifest | {"checksums": {k: v for k, v in listed.items() if v}}).encode()

    with changed(results / "manifest.json", change):
        yield


@pytest.fixture
def only(monkeypatch):
    """Restricts the checks of content, which are slow, to the files named."""
    check = Ledger.check

    def restrict(*kept):
        def on_those(ledger, outcome, names, faults_of):
            chosen = [name for name in names if name.endswith(kept)]
            check(ledger, outcome, chosen, faults_of)

        monkeypatch.setattr(Ledger, "check", on_those)

    return restrict


def scaled(pattern, factor):
    def change(text):
        return re.sub(
            pattern.encode(), lambda m: m[1] + repr(float(m[2]) * factor).encode(), text, count=1
        )

    return change


def replaced(old, new):
    return lambda text: text.replace(old.encode(), new.encode(), 1)


def test_a_run_passes_and_says_what_was_left_out(project, cli):
    status, output, _ = cli("audit", project / OUT / "results", "--skip-proofs")
    assert status == 0 and output.endswith("the audit passes\n"), output
    for text in (
        "30 figure files match a new drawing",
        "left out: the proofs were not",
        "report.pdf",
        "README.md quotes were not checked",
    ):
        assert text in output


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("results/rules/T3/7.json", scaled(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)),
        ("results/replication/T2/9.json", scaled(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)),
        ("paper/tables/T2.tex", replaced("& 19", "& 18")),
        ("paper/tables/numbers.tex", replaced("{10}", "{11}")),
        ("results/errors.csv", scaled(r"(T3,7,eliminated,\d+,)([^,]+)", 1.000001)),
        ("results/errors-laplace.csv", scaled(r"(T2xT2,5,tensor,\d+,)([^,]+)", 1.00001)),
        ("results/replication/trails/T2/9.csv", replaced("\n3,22,", "\n3,21,")),
        ("results/replication/trails/T3/7.npz", lambda data: data[:-1]),
        ("results/replication/authors.csv", replaced("yes,yes,yes", "no,no,yes")),
        ("results/replication/T2/9.json", replaced('"candidates": 5', '"candidates": 1')),
        ("results/replication/T2/9.json", replaced('"iterations": [', '"iterations": [3, ')),
        (
            "results/replication/T3/7.json",
            replaced('"degree": 7, "nodes": ', '"degree": 7, "nodes": 1'),
        ),
        ("results/replication/variants/T2/5.csv", replaced(",linearized,7,7,", ",linearized,7,6,")),
        ("results/replication/cache.csv", replaced("T2/9.json,", "T2/9.json,0")),
        ("results/counts.csv", replaced("T2,9,25,19,", "T2,9,25,18,")),
        ("results/claims.csv", replaced("differs", "holds")),
        ("results/findings.csv", replaced("no difference found", "fewer")),
        ("results/blocks.csv", scaled(r"(5,tensor,0,)([^,]+)", 1.01)),
        ("results/orientations.csv", scaled(r"(T2,9,tensor,6,)([^,]+)", 1.01)),
        ("results/replication/authors.csv", replaced("yes,yes,yes", "yes,yes,no")),
        ("results/errors.csv", scaled(r"(T3,7,authors,\d+,)([^,]+)", 1.000001)),
        ("results/proofs.csv", scaled(r"(T2,5,7,yes,)([^,]+)", 0.5)),
        ("results/paper_errors.csv", scaled(r"(T3,7,replicated,\d+,)([^,]+)", 1.000001)),
        ("paper/tables/table2.tex", replaced("& 27", "& 28")),
        ("figures/errors_T3.pdf", replaced("data ", "data 0")),
        ("figures/figure1.pdf", replaced("/MediaBox [ 0 0", "/MediaBox [ 9 0")),
    ],
)
def test_an_altered_file_is_named_even_under_a_new_checksum(project, only, name, change):
    path, results = project / OUT / name, project / OUT / "results"
    only(name)
    with changed(path, change), relisted(results, name, checksum(path)):
        faults = audit(results, repeat_proofs="proofs" in name).faults
    assert any(fault.startswith(f"{path}: ") for fault in faults)
    assert not any("checksum" in fault for fault in faults)


def test_a_rule_of_the_fast_method_cannot_pass_for_a_replicated_one(project, only):
    name, results = "results/replication/T2/9.json", project / OUT / "results"
    path, fast = project / OUT / name, nodeelim.get("T2", 9)
    only(name)

    def relabelled(_):
        label = nodeelim.load(path).provenance
        return serialize(nodeelim.Rule("T2", 9, fast.nodes, fast.weights, label), "json").encode()

    fast = fast if len(fast) != len(nodeelim.load(path)) else nodeelim.get("T2", 10)
    with changed(path, relabelled), relisted(results, name, checksum(path)):
        faults = audit(results, repeat_proofs=False).faults
    assert any(f"{path}: its removals do not add up: Section 4 starts at 25" in f for f in faults)


@pytest.mark.parametrize("name", ["T4/5.json", "variants/T3/5.csv"])
def test_a_stored_file_is_missed_even_if_the_manifest_forgets_it(project, only, name):
    name, results = f"results/replication/{name}", project / OUT / "results"
    only()
    with changed(project / OUT / name, lambda _: None), relisted(results, name, None):
        assert f"{project / OUT / name}: missing" in audit(results, repeat_proofs=False).faults


def test_missing_extra_and_unlisted_files_are_named(project, only):
    root, results = project / OUT, project / OUT / "results"
    only()

    def faults():
        return audit(results, repeat_proofs=False).faults

    with changed(results / "errors.csv", lambda text: text + b"\n"):
        assert faults() == [f"{results}/errors.csv: its checksum differs from the manifest's"]
    with relisted(results, "results/errors.csv", None):
        assert faults() == [f"{results}/errors.csv: missing from the manifest"]
    with (
        relisted(results, "figures/figure1.png", None),
        changed(root / "figures/figure1.png", lambda _: None),
    ):
        assert faults() == [f"{root}/figures/figure1.png: missing"]
    extra = shutil.copy(results / "rules/T2/5.json", results / "rules/T2/4.json")
    try:
        assert faults() == [f"{extra}: extra; the run's settings make no such file"]
    finally:
        extra.unlink()


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs TeX")
def test_a_report_from_other_results_is_named(project, only):
    only("report.pdf")
    path = project / OUT / "paper/report.pdf"
    with changed(path, lambda _: (ROOT / "paper/report.pdf").read_bytes()):
        faults = audit(project / OUT / "results", repeat_proofs=False).faults
    assert faults == [f"{path}: it was not made from the run's report.tex, tables and figures"]


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs TeX")
def test_an_edit_to_the_reports_text_is_found(project, only):
    only("report.pdf")
    path, results = project / OUT / "paper/report.tex", project / OUT / "results"
    with changed(path, replaced("counts replicate", "counts differ")):
        assert f"{path}: its checksum differs" in audit(results, False).faults[0]
        with relisted(results, "paper/report.tex", checksum(path)):
            assert "not made from the run's report.tex" in audit(results, False).faults[0]


@pytest.mark.slow
def test_replay_prints_its_seed_and_finds_a_changed_log(tmp_path, only, cli):
    """On the committed run, since no rule of the quick scope has a waypoint."""
    only()
    for folder in ("results", "figures", "paper"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    results = tmp_path / "results"

    def replayed(*options):
        status, output, _ = cli("audit", results, "--skip-proofs", "--replay", 1, *options)
        return status, output

    status, output = replayed("--seed", 5)
    assert status == 0 and "--seed 5 drew 1 of" in output
    number, domain, degree = re.search(
        r"removal (\d+) on (\w+) degree (\d+) agrees", output
    ).groups()
    name = f"results/replication/trails/{domain}/{degree}.csv"
    path = tmp_path / name
    with (
        changed(path, scaled(rf"(\n{number},\d+,)([^,]+)", 1 + 1e-7)),
        relisted(results, name, checksum(path)),
    ):
        status, output = replayed("--seed", 5)
    assert status == 1 and f"FAULT {path}: removal {number} on" in output
    assert cli("audit", results, "--seed", 5)[0] == cli("audit", results, "--replay", 0)[0] == 2


def test_a_forged_file_cannot_pass_as_the_work_of_other_code(project, cli):
    name, results = "results/claims.csv", project / OUT / "results"
    with (
        changed(project / OUT / name, replaced("differs", "holds")),
        relisted(results, name, checksum(project / OUT / name)),
        changed(results / "manifest.json", replaced('"run": "', '"run": "99')),
    ):
        status, output, _ = cli("audit", results, "--skip-proofs")
    assert status == 3 and "Check out commit" in output and output.endswith("is incomplete\n")


def test_the_proofs_of_other_code_are_repeated(project):
    name, results = "results/replication/proofs.csv", project / OUT / "results"
    with changed(results / "manifest.json", replaced('"run": "', '"run": "99')):
        assert "every proof in proofs.csv was repeated" in audit(results).passed
        with (
            changed(project / OUT / name, lambda text: text + b"T2,99,1,yes,1e-16,,1,,key\n"),
            relisted(results, name, checksum(project / OUT / name)),
        ):
            (fault,) = audit(results).faults
    assert fault.endswith("the proof for T2 degree 99 cannot be repeated")


@pytest.mark.slow
def test_the_committed_results_pass_and_are_complete():
    ledger = audit(ROOT / "results", repeat_proofs=False)
    assert (
        str(ledger).endswith("the audit passes") and ledger.manifest["settings"]["scope"] == "full"
    )
    report, numbers = (
        (ROOT / "paper" / n).read_text() for n in ("report.tex", "tables/numbers.tex")
    )
    used = set(re.findall(r"\\val\{([^#}]+)\}", report))
    used |= {f"{name}/low" for name in re.findall(r"\\change\{([^}]+)\}", report)}
    written = set(re.findall(r"\\setval\{([^}]+)\}", numbers))
    absent = used - written
    assert len(written) < 1.5 * len(used)
    assert len(used) > 50 and "experiments" in absent
    assert all(name.startswith(SHOWN_IF_ANY) for name in absent), absent


@pytest.mark.parametrize("release", ["04cd1a2", "d2a7b3c", "44e042b", "3ddc1f2"])
@pytest.mark.slow
def test_the_run_of_each_release_opens_as_one_of_other_code(tmp_path, only, release):
    command = ["git", "archive", release, "results", "figures", "paper"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's history")
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=tmp_path, check=True)
    results, name = tmp_path / "results", "results/rules/T3/7.json"
    ledger = audit(results, repeat_proofs=False)
    assert ledger.status == 3 and len(ledger.passed) == 2
    assert json.loads((results / "manifest.json").read_text())["commit"] in str(ledger)
    cases = list(map(case_of, results.glob("replication/trails/*/*.csv")))
    assert len(cases) == (38 if release == "3ddc1f2" else 0)
    for case in cases:
        trail = Trail.read(results, case)
        rule = nodeelim.load(results / rule_file(REPLICATION, case))
        assert [*find_log_faults(trail, rule), *find_waypoint_faults(trail)] == []
    only(name)
    with changed(tmp_path / "paper/tables/T3.tex", replaced("& 14 & 30", "& 14 & 31")):
        assert "T3.tex: its checksum differs" in audit(results, False).faults[0]
    wrong = scaled(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)
    with changed(tmp_path / name, wrong), relisted(results, name, checksum(tmp_path / name)):
        assert audit(results, False).faults[0].startswith(str(tmp_path / name))
