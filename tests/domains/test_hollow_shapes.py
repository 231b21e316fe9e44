"""Shapes that are not convex, against moments from the divergence theorem."""

import json
import re
import struct
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.spatial import ConvexHull
from truth import assert_exact, polygon_monomial, polyhedron_monomial

import nodeelim
from nodeelim.domains import as_domain

CUBE = [list(corner) for corner in product([0, 1], repeat=3)]
SIDES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
HOLE = [[0.25, 0.25], [0.25, 0.5], [0.75, 0.5], [0.5, 0.25]]


def prism(outline):
    n = len(outline)
    walls = [[k, (k + 1) % n, n + (k + 1) % n, n + k] for k in range(n)]
    ends = [list(range(n))[::-1], list(range(n, 2 * n))]
    return [[*point, z] for z in (0, 1) for point in outline], ends + walls


def two_cubes(scale, shift):
    """The second turns the other way, as a cavity does."""
    second = (np.array(CUBE) * scale + shift).tolist()
    return CUBE + second, SIDES + [[8 + k for k in side[::-1]] for side in SIDES]


def twisted():
    """Schoenhardt's polyhedron, which has no tetrahedra between its own vertices."""
    angles = [2 * np.pi * k / 3 + z / 2 for z in (0, 1) for k in range(3)]
    vertices = [[np.cos(t), np.sin(t), k // 3] for k, t in enumerate(angles)]
    walls = [
        w
        for k in range(3)
        for w in ([k, (k + 1) % 3, 3 + (k + 1) % 3], [k, 3 + (k + 1) % 3, 3 + k])
    ]
    return vertices, [[2, 1, 0], [3, 4, 5], *walls]


def star(count):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    faces = [
        f if np.linalg.det(points[f]) > 0 else f[::-1]
        for f in ConvexHull(points).simplices.tolist()
    ]
    return (points * rng.uniform(0.5, 1, (count, 1))).tolist(), faces


U = prism([[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]])
SOLIDS = {"U": U, "cavity": two_cubes(0.5, 0.25), "twisted": twisted(), "star": star(14)}


@pytest.mark.parametrize("name", SOLIDS)
def test_polyhedra(name, tmp_path):
    vertices, faces = SOLIDS[name]
    mixed = [face[:: 1 if k % 3 else -1] for k, face in enumerate(faces)]
    nodeelim.build({"vertices": vertices, "faces": mixed}, 3, effort=0.02).save(tmp_path / "r.json")
    rule = nodeelim.load(tmp_path / "r.json")
    assert rule.region.exact_volume() == polyhedron_monomial(vertices, faces, (0, 0, 0))
    assert_exact(rule, lambda a: polyhedron_monomial(vertices, faces, a))
    assert len(rule) <= 10 and nodeelim.verify(tmp_path / "r.json").valid


def test_inside_and_outside_of_a_cavity_and_of_a_notch():
    def inside(solid, points):
        domain = as_domain(dict(zip(("vertices", "faces"), solid, strict=True)))
        return (domain.distance(domain.frame.to_local(np.array(points)).astype(float)) > 0).tolist()

    assert inside(SOLIDS["cavity"], [[0.1, 0.5, 0.5], [0.5, 0.5, 0.4], [2, 0, 0]]) == [1, 0, 0]
    assert inside(U, [[0.5, 1.5, 0.5], [1.5, 1.5, 0.5], [1.5, 0.5, 0.5]]) == [1, 0, 1]


@pytest.mark.parametrize(
    "shape",
    [
        {"polygon": SQUARE, "holes": [HOLE]},
        shapely.Polygon(SQUARE, [HOLE]),
        {
            "type": "Feature",
            "properties": {},
            "geometry": {"type": "MultiPolygon", "coordinates": [[SQUARE, HOLE]]},
        },
        {
            "vertices": SQUARE + HOLE,
            "segments": [[k, k // 4 * 4 + (k + 1) % 4] for k in range(8)],
            "holes": [[0.4, 0.4]],
        },
    ],
    ids=range(4),
)
def test_a_polygon_with_a_hole(shape):
    rule = nodeelim.build(shape, 5, effort=0.05)
    assert_exact(rule, lambda a: polygon_monomial(SQUARE, a) - polygon_monomial(HOLE, a))
    assert shapely.contains_xy(shapely.Polygon(SQUARE, [HOLE]), rule.nodes).all()


def solid(vertices, faces):
    return {"vertices": vertices, "faces": faces}


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (solid(CUBE, SIDES[1:]), "open"),
        (solid(CUBE, SIDES[2:3]), "in one plane"),
        (solid(CUBE, [[0, 1, 7], [0, 7, 6]]), "in one plane"),
        (solid(*two_cubes(1, [1, 0, 0])), "several cells"),
        (solid(*two_cubes(1, [3, 0, 0])), "several cells"),
        (solid(*two_cubes(1, 0.5)), "crosses itself"),
        (solid([*twisted()[0][:5], [0.2, 2, 0.5]], twisted()[1]), "crosses itself"),
        (solid([*CUBE[:7], [1, 1, 1.2]], SIDES), "not planar"),
        (solid(*prism([[0, 0], [2, 2], [2, 0], [0, 1]])), "face 1 crosses itself"),
        (solid(CUBE, [[0, 1, 9]]), "from 0 to 7"),
        (solid(SQUARE, [[0, 1, 2], [0, 2, 3]]), "mesh of 2 cells"),
        ({"vertices": CUBE, "tetrahedra": [[0, 1, 2, 4]]}, "'tetrahedra' is not known"),
        ({"vertices": SQUARE, "holes": [HOLE]}, "exactly one of"),
        ({"polygon": SQUARE, "holes": [[[5, 5], [6, 5], [6, 6]]]}, "hole lies outside"),
        ({"polygon": SQUARE, "holes": [[[0.5, 0.5], [6, 3], [6, 6]]]}, "crosses"),
        ({"vertices": SQUARE, "segments": [[0, 1], [1, 2], [2, 3]]}, "open"),
        ({"vertices": SQUARE, "segments": [[0, 2], [2, 1], [1, 3], [3, 0]]}, "crosses"),
        ({"type": "MultiPolygon", "coordinates": [[SQUARE], [HOLE]]}, "overlap"),
        ({"type": "LineString", "coordinates": SQUARE}, "not a polygon"),
    ],
)
def test_what_is_no_single_solid_is_refused_with_the_cause(shape, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        as_domain(shape)


def test_a_key_that_is_not_used_is_mentioned(cli):
    Path("shape.json").write_text(json.dumps({"polygon": SQUARE, "units": "mm"}))
    status, _, messages = cli("build", "shape.json", 1)
    assert status == 0 and "'units' is not used" in messages


def facet(triangle):
    corners = lines("vertex ", triangle.tolist())
    return f"facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n"


def lines(prefix, rows):
    return "".join(f"{prefix}{' '.join(map(str, row))}\n" for row in rows)


TRIANGLES = np.array(twisted()[0], "f4")[twisted()[1]]
FILES = {
    "u.off": f"OFF\n# a U\n16 10 0\n{lines('', U[0])}{lines('', [[len(f), *f] for f in U[1]])}",
    "u.obj": f"o U\n{lines('v ', U[0])}{lines('f ', [[f'{k + 1}//1' for k in f] for f in U[1]])}",
    "text.stl": "solid s\n"
    + "".join(map(facet, TRIANGLES))
    + "endsolid s\n",
    "binary.stl": b"solid".ljust(80)
    + struct.pack("<I", 8)
    + b"".join(bytes(12) + t.tobytes() + bytes(2) for t in TRIANGLES),
    "hole.wkt": shapely.Polygon(SQUARE, [HOLE]).wkt,
    "outline.csv": "id,y,x\n1,0,0\n2,0,2\n3,1,1\n4,2,2\n5,2,0\n",
    "cube.csv": lines("", CUBE),
}  # fmt: skip


@pytest.mark.parametrize("name", FILES)
def test_shape_files(cli, name):
    content = FILES[name]
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    volume = {"u": 5, "hole": 29 / 32, "outline": 3, "cube": 1}.get(Path(name).stem)
    volume = volume or polyhedron_monomial(
        np.array(twisted()[0], "f4").tolist(), twisted()[1], (0, 0, 0)
    )
    status, output, messages = cli("build", name, 1)
    assert status == 0, messages
    assert sum(json.loads(output)["weights"]) == pytest.approx(float(volume), rel=1e-14)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("u.off", FILES["u.off"].rsplit("\n", 2)[0], "10 faces are promised"),
        ("u.obj", FILES["u.obj"] + "surf 0 1\n", "'surf' is not"),
        ("u.obj", lines("v ", U[0]), '"faces" must be'),
        ("s.stl", FILES["text.stl"][:-40], "cut short|3 coordinates"),
        ("s.stl", FILES["binary.stl"][:-9], "cut short"),
        ("s.wkt", "POLYGON ((0 0, 1 0, 1 1", "not valid WKT"),
        ("u.csv", lines("", U[0]), "give its faces"),
        ("s.csv", "0,0\n1,0\n0,1\n1,1\n", "crosses itself"),
        ("a.txt", "4 4 0\n0 0 0\n4 0 0\n0 4 0\n2 2 3\n", "may be a vertex, or may count"),
    ],
    ids=range(9),
)
def test_damaged_shape_files(cli, name, content, cause):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    status, _, messages = cli("build", name, 1)
    assert status == 2 and re.search(cause, messages), messages


@pytest.mark.parametrize("header", ["", "x,y\n"])
@pytest.mark.parametrize("first", ["n/a,0", "about 0,0", "0,?"])
def test_a_damaged_first_vertex_is_not_taken_for_a_title(cli, header, first):
    Path("outline.csv").write_text(f"{header}{first}\n3,0\n3,3\n0,3\n")
    status, _, messages = cli("build", "outline.csv", 1)
    assert status == 2 and f"line {1 + bool(header)}" in messages


def test_vertices_with_a_column_of_names(cli):
    Path("outline.csv").write_text("name,x,y\nA,0,0\nB,3,0\nC,3,3\nD,0,3\n")
    status, output, messages = cli("build", "outline.csv", 1)
    assert status == 0 and "'name'" in messages
    assert json.loads(output)["weights"] == pytest.approx([9])
