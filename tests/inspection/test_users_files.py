"""Small files that fail as users' real ones did. tests/data/inputs/expected.json has the truth."""

import json
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())


def arguments(name):
    words = EXPECTED[name]["command"].split()[1:]
    return [INPUTS / word if (INPUTS / word).is_file() else word for word in words]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "nodes" in EXPECTED[name]])
def test_tables(cli, name):
    expected = EXPECTED[name]
    status, output, messages = cli(*arguments(name), "--json")
    assert status == bool(expected["finding"]), messages or output
    report = json.loads(output)
    assert (report["domain"], report["nodes"]) == (expected["domain"], expected["nodes"])
    kinds = [finding["kind"] for finding in report["findings"]]
    assert kinds == ([expected["finding"]] if status else [])
    found = report["repair"] or report
    assert all(
        found[key] == expected[key]
        for key in ("degree", "wrong", "right", "lines", "digits")
        if key in expected
    )


@pytest.mark.parametrize("name", [name for name in EXPECTED if "weights_sum" in EXPECTED[name]])
def test_shapes(cli, name):
    status, output, messages = cli(*arguments(name), "--effort", 0)
    assert status == 0, messages
    assert sum(json.loads(output)["weights"]) == pytest.approx(
        EXPECTED[name]["weights_sum"], rel=1e-14
    )
