"""Save a known rule or shape in many ordinary ways: the result is the same, or a refusal."""

import numpy as np
import pandas as pd
import pytest

import nodeelim
from nodeelim.readers.shape_files import read_shape_file

pytestmark = pytest.mark.filterwarnings("ignore::nodeelim.InputWarning")

SHAPES = [  # vertices and volume
    ([[1, 0], [6, 0], [6, 2], [3, 2], [3, 5], [1, 5]], 16),
    ([[0, 1], [4, 1], [4, 4], [0, 4]], 12),
    ([[3, 2], [0, 2], [0, 0], [3, 0]], 6),
    ([[0, 0], [1200, 0], [1200, 800], [0, 800]], 960_000),
    ([[-0.5, 0.25], [1.125, 0.25], [-0.5, 2.25]], 1.625),
    ([[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4.5]], 4.5),
    ([[x, y, z] for z in (1, 2) for x, y in ((0, 0), (2, 0), (2, 3), (0, 3))], 6),
    ([[0, 0, 0, 0], *(2 * np.eye(4)).tolist()], 2 / 3),
]
TITLES = [[], [], ["# exported today"], ["Table 3: the first example"], ["Größe in µm, Teil 2", ""]]
ENCODINGS = ["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def save(path, table, names, forms, rng):
    """Write a table as pandas, a spreadsheet or a person might."""
    count = len(table)
    separator, mark = pick(rng, [",.", ",.", ",,", ";,", ";.", "\t.", "\t,", " .", "|."])
    form = pick(rng, forms)
    marks = str.maketrans(".,", ",.") if mark == "," else {}
    frame = pd.DataFrame([[f"{x:{form}}".translate(marks) for x in row] for row in table])
    header = pick(rng, [None, "numbers", "names", "names", "capitals"])
    if header in ("names", "capitals"):
        frame.columns = names if header == "names" else [name.upper() for name in names]
        frame = frame.iloc[:, :: pick(rng, [1, 1, -1])]
    labels = [
        range(count),
        range(1, count + 1),
        rng.permutation(count),
        rng.choice(500, count, replace=False),
        [f"P{k}" for k in range(count)],
    ]
    frame.index = pd.Index(pick(rng, labels), name=pick(rng, [None, "id", "Point"]))
    if header != "numbers" and rng.random() < 0.2:
        frame["note"] = ["start", *[pick(rng, ["", "ok"])] * (count - 1)]
    has_labels = rng.random() < 0.5
    if header == "numbers":
        frame.index.name = None
    text = frame.to_csv(
        sep=separator, header=bool(header), index=has_labels, quoting=pick(rng, [0, 0, 1])
    )
    end = pick(rng, ["", "", separator]) + pick(rng, ["\n", "\r\n"])
    lines = [*pick(rng, TITLES), *text.splitlines(), *pick(rng, [[], [""], ["# end"]])]
    text = "".join(line + end for line in lines)
    path.write_bytes(text.encode(pick(rng, ENCODINGS)))
    return text


def test_a_saved_shape_is_the_same_or_is_refused(tmp_path):
    rng = np.random.default_rng(0)
    read = []
    for _ in range(400):
        vertices, volume = pick(rng, SHAPES)
        dim = len(vertices[0])
        names = list("xyz"[:dim]) if dim < 4 else ["x1", "x2", "x3", "x4"]
        text = save(tmp_path / "shape.csv", vertices, names, ["g", ",g", ".3f", ".6e"], rng)
        try:
            domain = read_shape_file(tmp_path / "shape.csv")
        except nodeelim.InputError:
            read.append(False)
            continue
        assert (domain.dim, domain.volume) == (dim, pytest.approx(volume)), text
        read.append(True)
    assert np.mean(read) > 0.7


def test_a_saved_rule_is_the_same_or_is_refused(tmp_path):
    rng = np.random.default_rng(0)
    rules = [
        nodeelim.get(*case) for case in [("T2", 4), ("T2", 5), ("C2", 5), ("T3", 3), ("C1", 7)]
    ]
    read = []
    for _ in range(100):
        rule = pick(rng, rules)
        table = np.column_stack(rule.on_cell(pick(rng, ["unit", "biunit"])))
        names = [*"xyz"[: table.shape[1] - 1], "weight"]
        text = save(tmp_path / "rule.csv", table, names, [".17g", ".15f", ".8e"], rng)
        try:
            report = nodeelim.verify(tmp_path / "rule.csv")
        except nodeelim.InputError:
            read.append(False)
            continue
        found = report.ok, report.domain, report.degree, report.nodes
        assert found == (True, rule.domain, rule.degree, len(rule)), text
        read.append(True)
    assert np.mean(read) > 0.9
