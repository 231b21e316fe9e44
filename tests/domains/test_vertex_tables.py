"""The grammar of vertex tables, and files that are refused with their cause."""

import warnings

import numpy as np
import pandas as pd
import pytest

import nodeelim
from nodeelim.common.files import decode
from nodeelim.domains import as_domain
from nodeelim.readers.shape_files import read_shape_file

OUTLINE = [[0, 0], [4, 0], [6, 1], [5, 3], [2, 5], [1, 4]]
AREA = 19.5
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
TETRAHEDRON = "4 4 0\n0 0 0{0}\n1 0 0{0}\n0 1 0{0}\n0 0 1{0}\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n"


@pytest.fixture
def read(tmp_path):
    def volume_and_notes(text):
        (tmp_path / "shape").write_text(text)
        with warnings.catch_warnings(record=True, action="always") as notes:
            volume = read_shape_file(tmp_path / "shape").volume
        return volume, " ".join(str(note.message) for note in notes)

    return volume_and_notes


def test_no_inserted_column_or_line_changes_the_shape(read):
    rng = np.random.default_rng(0)
    columns = [range(6), range(1, 7), [7, 3, 9, 1, 4, 8], [0, 0, 0, 1, 1, 1], [2] * 6, "abcdef"]
    lines = ["", "# hole", "6 2", "2 6", "6", "6 6", "ring", "nan nan", "x y", "9 9 9"]
    outcomes = set()
    for _ in range(200):
        rows = [list(map(str, row)) for row in OUTLINE]
        header = [[], ["x", "y"], ["east", "north"]][rng.integers(3)]
        if rng.random() < 0.5:
            place = rng.integers(3)
            for row, cell in zip(rows, columns[rng.integers(len(columns))], strict=True):
                row.insert(place, str(cell))
            if header:
                header.insert(place, str(rng.choice(["", "id", "part"])))
        else:
            line = lines[rng.integers(len(lines))]
            is_count = line[:1].isdecimal()
            rows.insert(0 if is_count else rng.integers(7), line.split())
            header = [] if is_count else header  # under a header, it would be a vertex
        text = "\n".join(",".join(row) for row in [header, *rows])
        try:
            assert read(text)[0] == pytest.approx(AREA), text
            outcomes.add("read")
        except nodeelim.InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    "text",
    [
        "0 0\n4 0\n0 3",
        "0,0,\n4,0,\n0,3,",
        "(0, 0),\n(4, 0),\n(0, 3)",
        "name x y\nu 0 0\nv 4 0\nw 0 3",
        *(
            f"{title}\nx,y\n0,0\n4,0\n0,3"
            for title in ("Solid plate", "Polygon (3 corners)", "Off-centre", "A = (4 x 3)/2")
        ),
        "A 0 0\nB 4 0\nC 0 3",
        "3\n0 0\n4 0\n0 3",
        "A right triangle, part 2\n\n0 0\n4 0\n0 3\n0 0",
        "x and y of the corners\n0 0\n4 0\n0 3",
        "# id x y\n7 0 0\n3 4 0\n5 0 3",
        "# columns: id, x, y\n7 0 0\n3 4 0\n5 0 3",
        "#,x,y\n1,0,0\n2,4,0\n3,0,3",
        "x [m]  y [m]\n0 0\n4 0\n0 3",
        "Part 12 rev 3\nPoint No.;X-coordinate (mm);Y-coordinate (mm)\n1;0;0\n2;4,0;0\n3;0;3,000",
        "name\tx\ty\tnote\nCorner 1\t0\t0\t\nCorner 2\t4\t0\tright angle\nCorner 3\t0\t3\t",
        "0\t\t0\n4.00000000\t0\n0\t\t3",
        ",,x,y\n,,0,0\n,,4,0\n,,0,3\n,,,",
        '"x" "y"\n"1" 0 0\n"2" 4 0\n"3" 0 3',
        'x,y,note\n0,0,"first, and lowest"\n4,0\n0,3',
        "| x | y |\n|---|---|\n| 0 | 0 |\n| 4 | 0 |\n| 0 | 3 |",
        "x,y\n3,0\n0,4\n0,0",
        pd.DataFrame([[0, 0], [4, 0], [0, 3]], index=[5, 2, 9]).to_csv(),
    ],
)
def test_ordinary_tables_are_read(read, text):
    assert read(text)[0] == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y,ring\n0,0,a\n4,0,a\n0,4,a\n1,1,b\n2,1,b\n1,2,b", "'ring' seems to divide"),
        ("0 0 1\n9 0 1\n0 9 1\n1 1 2\n2 1 2\n1 2 2", "column 3 may number the rings"),
        ("0 0\n4 0\n0 4\n# hole\n1 1\n2 1\n1 2", "line 5: after the gap"),
        ("1 0 0\n2 4 0\n3 5 3\n4 1 4", "column 1 may number the rows"),
        ("0 0 7.0\n4 0 3.0\n4 3 12.0\n1 4 5.0\n0 0 7.0", "column 3 may number the rows"),
        ("0,1\n0,0\n4,0\n4,3", "line 1: .* may number the columns"),
        ("5 3\n0 1 0\n0 0 1\n6 -1 0\n4 0 -1\n8 -1 -1", "line 1: .*inequalities"),
        ("1 0 <= 6\n0 1 <= 4\n-1 -1 <= 0", "'<=' is not a finite"),
        ("a,b,c\n1,0,6\n0,1,4\n-1,0,0\n0,-1,0", "does not name the axes"),
        ("0 1 0\n0 0 1\n6 -1 0\n4 0 -1\n8 -1 -1", "may be inequalities"),
        ("1 0 1\n0 1 1\n-1 0 1\n0 -1 1", "may be inequalities"),
        ("-1 0 0\n0 -1 0\n0.5 0.5 -1.5", "may be inequalities"),
        ("# r theta\n1 0\n2 0\n2 1", "line 1: this comment"),
        ("r,theta\n1,0\n2,0\n2,1", "does not name the axes"),
        ("5\n0 0\n4 0\n4 3\n0 3", "line 1: .* the count of 4"),
        ("1,0,6,0\n6,0,6,2\n6,2,3,2\n3,2,3,5\n3,5,1,0", "each row may be an edge"),
        ("0,00,0,00\n4,50,0,00\n5,25,3,50\n2,00,6,75\n0,00,3,50", "digits after a comma"),
        ("x,y\n0,0\n1,200,0\n0,800", "line 3: 3 cells"),
        ("x;y\n0;0\n1.200;0\n0;800", "line 3: .*thousands"),
        ("x;y\n0;0\n1.200;0\n0;0,5", "thousands"),
        ("x\ty\n0\t0\n1 200\t0\n0\t800", "line 3: '1 200' is not"),
        ("x,y\n0,0\n(4),0\n0,3", "line 3"),
        ("x,y,bulge\n0,0,0\n4,0,1\n0,3,0", "'bulge' holds numbers"),
        ("x,y,x\n0,0,1\n4,0,1\n0,3,2", "'x' holds numbers"),
        ("name,x,y\nA,0,0\nB,4,0\nC,0,3\nTotal,4,3", "line 5: the row 'Total'"),
        ("x,y\n0,0\n4,0\n4,3\nn/a,n/a", "line 5: text among"),
        (",x,y\n0,0,\n1,4,\n2,5,\n3,1,", "line 2: a value is missing"),
        ("id,x\n0,0\n1,4\n2,5\n3,1", "does not name the axes"),
        ("P = [0 0\n4 0\n4 3\n0 3];", "source code"),
        ("ply\nformat ascii 1.0\n", "PLY files are not read; save .* OFF"),
        ('<?xml version="1.0"?>\n<VTKFile type="PolyData">', "VTK files"),
        ("$MeshFormat\n2.2 0 8\n", "Gmsh files"),
        ("box\nH-representation\nbegin\n4 3 integer\n", "cdd"),
        ("nOFF\n3\n" + TETRAHEDRON.format(""), "nOFF is a form of OFF"),
        ("4OFF\n" + TETRAHEDRON.format(" 1"), "4OFF is a form of OFF"),
        ("GEOMETRYCOLLECTION(CURVEPOLYGON(CIRCULARSTRING(0 0, 2 0, 0 0)))", "curved edges"),
        ("MULTISURFACE(((0 0, 2 0, 0 2, 0 0)))", "curved edges"),
    ],
)
def test_a_refusal_names_its_cause(read, text, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        read(text)


def test_further_numbers_of_a_vertex_are_noted_unless_the_format_explains_them(read):
    assert read("NOFF\n" + TETRAHEDRON.format(" 0 0 1")) == (pytest.approx(1 / 6), "")
    assert "line 3" in read("OFF\n" + TETRAHEDRON.format(" 2"))[1]


def test_a_keyhole_is_a_hole_unless_it_winds_the_same_way():
    hole = [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]
    rule = nodeelim.build({"polygon": [*SQUARE, [0, 0], *hole]}, 2, effort=0)
    assert rule.integrate(lambda x: x[:, 0]) == pytest.approx(16 * 2 - 1.5)
    for outline in (
        [*SQUARE, [0, 0], *hole[::-1]],
        [[0, 0], [1, 1], [2, 2], [2, 0], [1, 1], [0, 2]],
    ):
        with pytest.raises(nodeelim.InputError, match="crosses itself"):
            as_domain({"polygon": outline})


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nA,\u22120.5,0.25\n",
        "0.5\u00a00\n4.5\u00a00\n0.5\u00a03\n",
        "Größe (µm)\n1;2\n",
        "",
    ],
)
def test_text_is_decoded_exactly(text, encoding):
    text = text.encode(encoding, "ignore").decode(encoding)
    assert decode(text.encode(encoding), "file") == text
