"""Tables as they are published: pasted rows, JSON, orbits, fractions, and other codes' cells."""

import json
from pathlib import Path

import numpy as np
import pytest

import nodeelim

RULE = nodeelim.get("T2", 8)
NODES, WEIGHTS = (array.tolist() for array in RULE.on_cell("unit"))
ROWS = [[*node, weight] for node, weight in zip(NODES, WEIGHTS, strict=True)]


def joined(rows, inner=", ", outer=",\n", around="{}", suffix=""):
    return outer.join(around.format(inner.join(f"{x!r}{suffix}" for x in row)) for row in rows)


RECORDS = [dict(zip("xyw", row, strict=True)) for row in ROWS]
LATEX = joined(ROWS, "$ & $", " \\\\ \\hline\n", "${}$")
TABLES = {
    "c rows": joined(ROWS, around="  {{{}}}", suffix="L") + " // last\n",
    "nested rows": "\n".join(f"{{{{{x}, {y}}}, {w}}}, /* node */" for x, y, w in ROWS),
    "fortran rows": joined(ROWS, outer=", &\n", suffix="_dp"),
    "matlab rows": f"% degree 8\n[{joined(ROWS, ' ', ';' + chr(10))}];",
    "printed list": str(ROWS),
    "printed tuples": str(list(map(tuple, ROWS))),
    "printed array": np.array2string(np.array(ROWS), precision=16),
    "latex": f"\\begin{{tabular}}{{c|cc}}\n$x_i$ & $y_i$ & $w_i$ \\\\\n{LATEX}\n\\end{{tabular}}",
    "markdown": "| x | y | w |\n|---|---|---|\n" + joined(ROWS, " | ", "\n", "| {} |"),
    "json": json.dumps({"name": "mine", "points": NODES, "weights": WEIGHTS, "tags": [1, 2]}),
    "json axes": json.dumps({"rule": dict(zip("xyw", np.transpose(ROWS).tolist(), strict=True))}),
    "json records": json.dumps(RECORDS),
    "json records with facts": json.dumps({"degree": 8, "points": RECORDS}),
    "padded": joined([[x, y, 0.0, w] for x, y, w in ROWS], " ", "\n") + "\n",
    "header": f"2 8 {len(ROWS)}\n" + joined(ROWS, " ", "\n") + "\n",
    "titles": "16 point rule (Table 3)\ndegree = 8\n" + joined(ROWS, " ", "\n") + "\n",
}  # fmt: skip
PROGRAMS = {
    "c": f"static const double t[][3] = {{\n{joined(ROWS, around='{{{}}}')}\n}};",
    "calls": joined(ROWS, outer="\n", around="rule.add({});"),
    "entries": "x[0] = 0.5\nw[0] = 1",
    "eigen": f"table <<\n{joined(ROWS)};",
    "fortran": f"      data t / &\n{joined(ROWS, outer=', &' + chr(10))} /",
    "python": f"points = {NODES}\nweights = [1//6] * 3",
    "dictionary": str({"points": NODES, "weights": WEIGHTS}),
    "scaled": f"[{joined(ROWS, ' ', chr(10))}] / 2",
    "r": f"t <- c(\n{joined(ROWS)})",
    "directive": f"#if 0\n{joined(ROWS, around='{{{}}}')}\n#endif",
    "julia": f"const table = [\n{joined(ROWS, ' ', chr(10))}\n]",
}  # fmt: skip


def report_on(text, folder, **options):
    (folder / "table.txt").write_text(text)
    return nodeelim.verify(folder / "table.txt", **options)


@pytest.mark.parametrize("form", TABLES)
def test_tables(form, tmp_path):
    report = report_on(TABLES[form], tmp_path)
    assert (report.ok, report.domain, report.degree, report.nodes) == (True, "T2", 8, len(RULE))


@pytest.mark.parametrize("form", PROGRAMS)
def test_source_code_is_refused_whatever_its_suffix(form, tmp_path):
    with pytest.raises(nodeelim.InputError, match=r"source code.*print its table.*weights=w"):
        report_on(PROGRAMS[form], tmp_path)


def test_pasted_rows_may_have_the_suffix_of_a_program(tmp_path):
    (tmp_path / "rows.c").write_text(TABLES["c rows"])
    assert nodeelim.verify(tmp_path / "rows.c").degree == 8


@pytest.mark.parametrize("cell", ["2 * 0.25", "half", "1//2", "0.5_8"])
def test_nothing_in_a_pasted_row_is_evaluated(cell, tmp_path):
    with pytest.raises(nodeelim.InputError, match=r"line 2: .* is not a finite number"):
        report_on(f"[0.25, 0.5],\n[0.75, {cell}]", tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"one": {"w": [0.5, 0.5]}, "two": {"w": [0.25, 0.75]}}', "needs one array"),
        (
            '[{"x": [0.2, 0.8], "w": [0.5, 0.5]}, {"x": [0.1, 0.9], "w": [0.5, 0.5]}]',
            "one for each",
        ),
        ('{"nodes": [0.2, 0.8], "weights": [0.5, null]}', "'None' is not a finite"),
        ('{"nodes": [0.2, 0.5, 0.8], "weights": [0.5, 0.5]}', "differ in their number"),
    ],
)
def test_json_that_is_not_one_rule(text, cause, tmp_path):
    with pytest.raises(nodeelim.InputError, match=cause):
        report_on(text, tmp_path)


A, B = (6 - 15**0.5) / 21, (6 + 15**0.5) / 21
V, W = (155 - 15**0.5) / 1200, (155 + 15**0.5) / 1200
ORBITS = {
    "multiplicity": f"1 0.225 {1 / 3} {1 / 3} {1 / 3}\n"
    f"3 {V} {A} {A} {1 - 2 * A}\n3 {W} {B} {B} {1 - 2 * B}\n",
    "names": f"S3 0.225\nS21 {A} {V}\nS21 {B} {W}\n",
    "neither": f"1/3 1/3 9/80\n{A} {A} {V / 2}\n{B} {B} {W / 2}\n",
    "whole orbits": f"1/3 1/3 9/40\n{A} {A} {3 * V}\n{B} {B} {3 * W}\n",
}  # fmt: skip


@pytest.mark.parametrize("form", ORBITS)
def test_one_row_for_each_orbit(form, tmp_path):
    report = report_on(ORBITS[form], tmp_path)
    assert (report.ok, report.domain, report.degree, report.nodes) == (True, "T2", 5, 7)
    proof = nodeelim.prove(tmp_path / "table.txt")
    assert proof.proved and proof.radius < 1e-15


ROOT = 3**0.5
SQUARE = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
#: The vertices, as each project's source or documentation lists them.
CELLS = [
    ("gmsh libmesh", "quadrilateral", SQUARE),
    ("gmsh libmesh", "hexahedron", [(*xy, z) for xy in SQUARE for z in (-1, 1)]),
    ("gmsh libmesh", "wedge", [(*xy, z) for xy in [(0, 0), (1, 0), (0, 1)] for z in (-1, 1)]),
    ("gmsh libmesh deal.ii", "pyramid", [*((*xy, 0) for xy in SQUARE), (0, 0, 1)]),
    ("gmsh libmesh deal.ii mfem dune", "tet", [(0, 0, 0), *np.eye(3)]),
    ("deal.ii mfem dune", "quad", [(0, 0), (1, 0), (0, 1), (1, 1)]),
    ("deal.ii mfem dune", "wedge", [(*xy, z) for xy in [(0, 0), (1, 0), (0, 1)] for z in (0, 1)]),
    ("mfem dune", "pyramid", [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0), (0, 0, 1)]),
    ("equilateral", "tri", [(-1, -1 / ROOT), (1, -1 / ROOT), (0, 2 / ROOT)]),
]


@pytest.mark.parametrize(("cells", "domain", "vertices"), CELLS)
def test_cells_are_written_and_inferred(cli, cells, domain, vertices):
    reference = nodeelim.build({"vertices": np.array(vertices)}, 3, effort=0)

    def cubic(x):
        return (1 + x @ [0.3, -0.7, 1.1][: x.shape[1]]) ** 3

    for cell in cells.split():
        assert cli("get", domain, 4, "--cell", cell, "-o", "rule.csv")[0] == 0
        table = np.loadtxt("rule.csv", delimiter=",", skiprows=1)
        assert table[:, -1] @ cubic(table[:, :-1]) == pytest.approx(reference.integrate(cubic))
        report = nodeelim.verify("rule.csv")
        assert report.ok and report.degree >= 4 and report.domain == nodeelim.get(domain, 4).domain


def test_text_for_pyfr_is_numbers_alone(cli):
    lines = cli("get", "tet", 5, "--cell", "pyfr", "--format", "txt")[1].splitlines()
    assert np.array([[float(x) for x in line.split()] for line in lines]).shape == (14, 4)


def test_an_earlier_rule_file_with_repeated_nodes_loads_and_is_reported():
    path = Path(__file__).parents[1] / "data/format1/repeated.json"
    assert len(nodeelim.load(path)) == 48
    assert [finding.kind for finding in nodeelim.verify(path).findings] == ["repeated-nodes"]
