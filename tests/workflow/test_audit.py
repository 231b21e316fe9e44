"""The audit finds an altered file, whatever is done to the manifest."""

import json
import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from projects import OUT, ROOT, changed

from nodeelim.common.files import checksum
from nodeelim.replication.audit import audit, format2, pictures

RELEASE = "04cd1a2"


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
    """Leaves out the slow checks that do not concern a file."""

    def restrict(name):
        if "figures" not in name:
            monkeypatch.setattr(pictures, "check", lambda ledger: None)
        if not name.endswith(".json"):
            monkeypatch.setattr(format2.differences, "of_rule", lambda path: [])
        if not name.endswith(".csv") or "proofs" in name:
            monkeypatch.setattr(format2, "_data", lambda ledger: None)
        if name == "results/proofs.csv":
            monkeypatch.setattr(format2, "PROOFS", "nothing")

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
    assert status == 0, output
    for text in (
        "14 figure files match a new drawing",
        "left out: the proofs were not",
        "report.pdf",
    ):
        assert text in output


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("results/rules/T3/7.json", scaled(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)),
        ("results/replication/T2/13.json", scaled(r'("weights": \[\s+)([^,]+)', 1 + 1e-9)),
        ("paper/tables/T2.tex", replaced("& 19", "& 18")),
        ("paper/tables/numbers.tex", replaced("{10}", "{11}")),
        ("results/errors.csv", scaled(r"(T3,7,eliminated,\d+,)([^,]+)", 1.000001)),
        ("results/counts.csv", replaced("T2,9,25,19,", "T2,9,25,18,")),
        ("results/claims.csv", replaced("differs", "holds")),
        ("results/findings.csv", replaced("no difference found", "fewer")),
        ("results/proofs.csv", scaled(r"(T2,5,7,yes,)([^,]+)", 0.5)),
        ("figures/errors_T3.pdf", replaced("data ", "data 0")),
        ("figures/scheme.pdf", replaced("/MediaBox [ 0 0", "/MediaBox [ 9 0")),
    ],
)
def test_an_altered_file_is_named_even_under_a_new_checksum(project, only, name, change):
    path, results = project / OUT / name, project / OUT / "results"
    only(name)
    with changed(path, change), relisted(results, name, checksum(path)):
        faults = audit(results, proofs="proofs" in name).faults
    assert any(fault.startswith(f"{path}: ") for fault in faults)
    assert not any("checksum" in fault for fault in faults)


def test_missing_extra_and_unlisted_files_are_named(project, only):
    root, results = project / OUT, project / OUT / "results"
    only("")

    def faults():
        return audit(results, proofs=False).faults

    with changed(results / "errors.csv", lambda text: text + b"\n"):
        assert faults() == [f"{results}/errors.csv: its checksum differs from the manifest's"]
    with relisted(results, "results/errors.csv", None):
        assert faults() == [f"{results}/errors.csv: missing from the manifest"]
    with (
        relisted(results, "figures/scheme.png", None),
        changed(root / "figures/scheme.png", lambda _: None),
    ):
        assert faults() == [f"{root}/figures/scheme.png: missing"]
    extra = shutil.copy(results / "rules/T2/5.json", results / "rules/T2/4.json")
    try:
        assert faults() == [f"{extra}: extra; the run's settings make no such file"]
    finally:
        extra.unlink()


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs TeX")
def test_a_report_from_other_results_is_named(project, only):
    only("")
    path = project / OUT / "paper/report.pdf"
    with changed(path, lambda _: (ROOT / "paper/report.pdf").read_bytes()):
        faults = audit(project / OUT / "results", proofs=False).faults
    assert faults == [f"{path}: it was not made from the run's tables and figures"]


def test_the_committed_results_pass_and_are_complete():
    ledger = audit(ROOT / "results", proofs=False)
    assert ledger.faults == [] and len(ledger.contents.cells) == 38
    report, numbers = (
        (ROOT / "paper" / n).read_text() for n in ("report.tex", "tables/numbers.tex")
    )
    used = set(re.findall(r"\\val\{([^#}]+)\}", report))
    used |= {f"{name}/low" for name in re.findall(r"\\change\{([^}]+)\}", report)}
    assert len(used) > 50 and used <= set(re.findall(r"\\setval\{([^}]+)\}", numbers))


def test_a_run_of_the_first_release_still_audits(tmp_path):
    command = ["git", "archive", RELEASE, "results", "figures", "paper"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's history")
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=tmp_path, check=True)
    ledger = audit(tmp_path / "results")
    assert ledger.faults == [] and len(ledger.passed) == 6
    assert "left out: a manifest of format 1" in str(ledger)
    table = tmp_path / "paper/tables/T3.tex"
    with (
        changed(table, replaced("& 650", "& 649")),
        relisted(tmp_path / "results", "paper/tables/T3.tex", None),
    ):
        assert len(audit(tmp_path / "results").faults) == 2
