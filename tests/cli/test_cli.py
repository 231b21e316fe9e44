import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import nodeelim
from nodeelim.solver.checkpoint import Checkpoint

DATA = Path(__file__).parents[1] / "data"


def test_build_verify_plot(cli):
    assert cli("build", "Triangle", 7, "-o", "rule.json")[0] == 0
    document = json.loads(Path("rule.json").read_text())
    assert (document["format"], document["domain"], len(document["weights"])) == (1, "T2", 12)
    status, output, _ = cli("verify", "rule.json", "--json")
    assert status == 0
    assert json.loads(output).items() >= {"degree": 7, "positive": True, "interior": True}.items()
    assert cli("verify", "rule.json", "--degree", 8)[0] == 1
    assert cli("plot", "rule.json", "-o", "nodes.png")[0] == 0
    assert Path("nodes.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(os.listdir()) == ["nodes.png", "rule.json"]


@pytest.mark.parametrize("domain", ["C2", "B3", "pyramid", "T2xT2"])
def test_plot_from_the_catalogue(cli, domain):
    assert cli("plot", domain, 3, "-o", "nodes.pdf")[0] == 0
    assert Path("nodes.pdf").read_bytes().startswith(b"%PDF")


def test_get_and_list(cli):
    assert len(json.loads(cli("get", "T2", 5)[1])["weights"]) == 7
    assert cli("get", "T2", 5, "--format", "csv")[1].startswith("x1,x2,weight\n")
    assert "5:7 " in cli("list")[1]
    assert cli("list", "T2")[1].splitlines()[5].split()[:5] == ["5", "7", "7", "7", "7"]
    marked = [line.split()[0] for line in cli("list", "T2")[1].splitlines() if "minimal" in line]
    assert marked == ["1", "2", "3", "4", "5", "7"]


def test_get_on_a_cell_prints_a_table(cli):
    status, output, messages = cli("get", "prism", 4, "--cell", "basix")
    assert (status, messages) == (0, "") and "# space: element\n" in output
    expected = np.column_stack(nodeelim.get("prism", 4).on_cell("basix"))
    assert np.array_equal(np.loadtxt(output.splitlines()), expected)
    assert (
        "# space: total\n# nodes: 10\n" in cli("get", "prism", 4, "--cell=unit", "--space=total")[1]
    )
    assert "space element" in cli("get", "prism", 4, "--format", "csv")[2]


@pytest.mark.parametrize(
    ("arguments", "is_noted"),
    [
        ("get T2 2 -o rule.csv", True),
        ("build pyramid 1 -o rule.csv", True),
        ("get T2 2 -o rule.csv --cell paper", False),
        ("get T2 2 -o rule.json", False),
        ("get C2 2 -o rule.csv", False),
    ],
)
def test_a_bare_table_in_the_papers_coordinates_comes_with_a_note(cli, arguments, is_noted):
    assert ("paper's coordinates" in cli(*arguments.split())[2]) == is_noted


def test_get_refers_a_shape_to_build(cli):
    Path("shape.json").write_text('{"polygon": [[0, 0], [2, 0], [0, 1]]}')
    status, _, messages = cli("get", "shape.json", 3)
    assert status == 2 and "no rules for shapes" in messages


@pytest.mark.parametrize(
    ("request_", "notes"),
    [
        ("T6 3", 1),
        ("T6 3 --symmetry full", 0),
        ("T6 1-4 --format c", 1),
        ("C3xT2 3", 1),
        ("T6xC1 3 --space element", 1),
        ("pyramid 11 --space total", 1),
        ("pyramid 11", 0),
    ],
)
def test_get_says_when_a_rule_has_no_proof(cli, request_, notes):
    status, output, messages = cli("get", *request_.split())
    assert (status, messages.count("not proved")) == (0, notes)
    assert "not proved" not in output


def test_get_list_and_plot_with_full_symmetry(cli):
    assert cli("get", "T2", 4, "--symmetry", "full", "-o", "rule.json")[0] == 0
    assert nodeelim.verify("rule.json").symmetry == "full (order 6)"
    assert "5:7" in cli("list", "--symmetry", "full")[1]
    assert "7:12" not in cli("list", "--symmetry", "full")[1].split("T2 ")[1].split("\n")[0]
    assert cli("plot", "T2", 4, "--symmetry", "full", "-o", "nodes.png")[0] == 0


def test_a_shape_file_as_windows_saves_it(cli):
    Path("shape.json").write_text('{"polygon":\r\n[[0,0],[2,0],[1,0.5],[0,2]]}', encoding="utf-16")
    assert cli("build", "shape.json", 4, "--effort", 0, "-o", "rule.txt")[0] == 0
    assert "pass --domain" in cli("verify", "rule.txt")[2]
    assert "degree 4" in cli("verify", "rule.txt", "--domain", "shape.json")[1]
    assert cli("build", "shape.json", 4, "-o", "shape.json")[0] == 2


def test_a_missed_target_exits_1_and_keeps_the_rule(cli):
    status, _, messages = cli("build", "T2", 5, "--target", 5, "-o", "rule.json")
    assert status == 1 and "not reached" in messages
    assert len(nodeelim.load("rule.json")) == 7
    assert (
        len(json.loads(cli("build", "T2", 9, "--target", 23, "--method", "paper")[1])["weights"])
        == 23
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("build Q3 5", "unknown domain"),
        ("build T0 5", "unknown domain"),
        ("build T99 2", "limit"),
        ("build T2 -1", "degree"),
        ("build T2 2.5", "degree"),
        ("build T2 101", "degree"),
        ("build T8 40", "memory"),
        ("build T4 60 --symmetry none", "memory"),
        ("build T4 15 -o missing/rule.json", "folder does not exist"),
        ("build T4 15 -o . --format json", "folder"),
        ("build T4 15 -o rule.xyz", "--format"),
        ("build T4 15 --digits 101", "digits"),
        ("build T4 15 --cell basix -o rule.json", "paper's coordinates"),
        ("build T2 5 --seed -1", "seed"),
        ("build T2 5 --effort nan", "effort"),
        ("build T2 5 --target 0", "target"),
        ("build T2 5 --method paper --symmetry C3", "no symmetry"),
        ("build T2 5 --no-penalty", "method paper"),
        ("build T2 5 --candidates 2", "method paper"),
        ("build T2 5 --method paper --candidates 0", "candidates"),
        ("get T9 3 --symmetry full", "nodeelim build T9 3 --symmetry full"),
        ("get T2 3 --symmetry C3", "full"),
        ("plot rule.json --symmetry full", "domain and degree"),
        ("prove nothing.txt", "cannot read"),
        ("build shape.json 5", "cannot read"),
        ("get T2 99", "nodeelim build T2 99"),
        ("get T2 80-90 -o rules.h", "up to degree 84"),
        ("get T2 1-999999999 -o rules.h", "from 0 to 100"),
        ("get T2 5-1 -o rules.h", "increasing range"),
        ("get T2 1.5", "whole number"),
        ("get T2 -1", "from 0 to 100"),
        ("get T2 1-5", "source code"),
        ("get T2 1-5 -o rules.csv", "source code"),
        ("get hex 1-100 -o rules.h", "limit"),
        ("get T2 5 --name a*/b -o rule.h", "begins with a letter"),
        ("get T2 5 --name mine -o rule.csv", "c and fortran"),
        ("get interval 2000", "from 0 to 1999"),
        ("get disk 3 --space element", "not on B2"),
        ("get C24 9 --space element", "limit"),
        ("plot T2", "give a degree"),
        ("plot rule.json --space total", "domain and degree"),
        ("list T9", "nothing on T9"),
        ("verify nothing.txt", "cannot read"),
        ("verify .", "cannot read"),
        ("plot T2 5 -o nodes.doc", ".png"),
        ("audit nowhere", "manifest.json"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(cli, command, cause):
    status, output, messages = cli(*command.split())
    assert (status, output, os.listdir()) == (2, "", [])
    assert cause in messages


def test_the_seed_alone_decides_the_bytes(cli):
    runs = [cli("build", "T3", 6, "--effort", 0.1, "--seed", seed)[1] for seed in (1, 1, 2)]
    assert runs[0] == runs[1]
    assert json.loads(runs[0])["nodes"] != json.loads(runs[2])["nodes"]


@pytest.mark.parametrize(
    "options", [{"effort": 0.2}, {"symmetry": "none", "effort": 0.1}, {"method": "paper"}]
)
def test_a_build_that_is_interrupted_again_and_again_gives_the_same_rule(tmp_path, options):
    lines = []
    whole = nodeelim.build("T3", 6, progress=lines.append, **options)
    steps, interruptions, rule = [], 0, None

    def interrupt(line):
        if not line.startswith("resuming"):
            steps.append(line)
            if len(steps) % (len(lines) // 5) == 0:
                raise KeyboardInterrupt

    while rule is None:
        try:
            rule = nodeelim.build("T3", 6, checkpoint=tmp_path / "c", progress=interrupt, **options)
        except KeyboardInterrupt:
            interruptions += 1
    assert interruptions >= 5 and steps == lines
    assert (rule, rule.provenance) == (whole, whole.provenance)


def test_the_same_command_resumes_after_ctrl_c_and_after_a_kill(tmp_path):
    eager = (
        "import signal, sys; from nodeelim import cli; from nodeelim.solver import checkpoint;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"  # a background job ignores it
        "checkpoint.SECONDS_BETWEEN_WRITES = cli.commands.SECONDS_BETWEEN_REPORTS = 0;"
        "sys.exit(cli.main())"
    )
    command = [sys.executable, "-c", eager, "build", "T3", "7", "--effort=0.5", "-o", "rule.json"]
    for stop, status in ((signal.SIGKILL, -9), (signal.SIGINT, 130)):
        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
            first_line = process.stderr.readline()
            process.send_signal(stop)
            assert "Traceback" not in process.stderr.read()
        assert process.returncode == status and not (tmp_path / "rule.json").exists()
    assert "resuming" in first_line
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert nodeelim.load(tmp_path / "rule.json") == nodeelim.build("T3", 7, effort=0.5)
    assert not list(tmp_path.glob("*.checkpoint"))


@pytest.mark.parametrize(
    "content",
    ["my notes", '{"format": 1}', (DATA / "format1" / "T2-9.checkpoint").read_text()],
    ids=range(3),
)
def test_a_foreign_checkpoint_is_refused_and_kept(cli, content):
    Path("c").write_text(content)
    status, _, messages = cli("build", "T2", 5, "--checkpoint", "c")
    assert status == 2 and "remove it" in messages
    assert Path("c").read_text() == content


def test_a_checkpoint_of_format_1_resumes(cli):
    Path("c").write_bytes((DATA / "format1" / "T2-9.checkpoint").read_bytes())
    status, output, messages = cli("build", "T2", 9, "--symmetry", "C3", "--checkpoint", "c")
    assert status == 0 and "resuming" in messages
    assert len(json.loads(output)["weights"]) <= 21


def test_a_checkpoint_of_format_2_resumes_with_all_its_rules(cli):
    Path("c").write_bytes((DATA / "format2" / "T3-7.checkpoint").read_bytes())
    written = json.loads(Path("c").read_text())
    opened = Checkpoint("c", written["request"]).stages
    assert len(opened) > 2 and any(stage["near_miss"] for stage in written["stages"].values())
    for name, stage in written["stages"].items():
        assert opened[name].best.nodes.tolist() == stage["best"]["nodes"]
    status, output, messages = cli("build", "T3", 7, "--effort", 0.1, "--checkpoint", "c")
    assert status == 0 and "resuming" in messages
    fewest = min(stage.best.node_count for name, stage in opened.items() if name.startswith("T3"))
    assert len(json.loads(output)["weights"]) <= fewest


def test_a_checkpoint_of_format_1_resumes_for_the_method_paper(cli):
    Path("c").write_bytes((DATA / "format1" / "T3-5-paper.checkpoint").read_bytes())
    status, output, messages = cli("build", "T3", 5, "--method", "paper", "--checkpoint", "c")
    assert status == 0 and "resuming" in messages
    assert len(json.loads(output)["weights"]) <= 16
