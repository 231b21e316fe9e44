"""Shapes as programs print them: with rounded vertices, and with many facets."""

import json
import re
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import ConvexHull, Voronoi
from scipy.spatial.transform import Rotation
from truth import assert_exact, polyhedron_monomial

import nodeelim
from nodeelim.domains import as_domain

pytestmark = pytest.mark.filterwarnings("ignore::nodeelim.InputWarning")
CUBE = np.array(list(product([0.0, 1], repeat=3)))
SIDES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
ROOF = [[1, 5, 8], [5, 7, 8], [7, 3, 8], [3, 1, 8]]
INPUTS = Path(__file__).parents[1] / "data" / "inputs"


def printed(points, form):
    if form == "single":
        return points.astype("f4").astype(float)
    return np.array([[float(form % x) for x in point] for point in points.tolist()])


def turned(points, seed=0):
    return Rotation.random(random_state=seed).apply(points)


def voronoi_cells(count):
    seeds = np.random.default_rng(0).random((400, 3))
    diagram = Voronoi(seeds)
    ridges = list(zip(diagram.ridge_points, diagram.ridge_vertices, strict=True))
    for cell in np.argsort(((seeds - 0.5) ** 2).sum(axis=1))[:count]:
        own = [face for between, face in ridges if cell in between]
        used, faces = sorted({k for face in own for k in face}), []
        for face in own:
            offsets = diagram.vertices[face] - diagram.vertices[face].mean(axis=0)
            x, y, _ = np.linalg.svd(offsets)[2] @ offsets.T
            faces.append([used.index(face[k]) for k in np.argsort(np.arctan2(y, x))])
        yield diagram.vertices[used], faces


@pytest.mark.parametrize(("form", "error"), [("%.6f", 3e-5), ("%g", 3e-5), ("%.4f", 3e-3)])
def test_voronoi_cells_are_read_as_printed(form, error):
    for vertices, faces in voronoi_cells(12):
        with pytest.warns(nodeelim.InputWarning, match="not planar") as notes:
            domain = as_domain({"vertices": printed(vertices, form), "faces": faces})
        assert domain.volume == pytest.approx(ConvexHull(vertices).volume, rel=error)
        moved, changed = map(float, re.findall(r"\d\.\de-\d+", str(notes[0].message)))
        assert 0 < moved < error / 5 and 0 < changed < 2 * error


@pytest.mark.parametrize(
    "vertices",
    [
        printed(turned(CUBE + 2e-5 * (np.arange(8) == 7)[:, None]), "%.6f"),
        CUBE + [0, 0, 0.001] * (np.arange(8) == 7)[:, None],
        CUBE * 1000 + [0, 0, 1] * (np.arange(8) == 7)[:, None],
    ],
    ids=["rounded", "short", "whole"],
)
def test_a_face_that_is_really_twisted_is_refused(vertices):
    with pytest.raises(nodeelim.InputError, match=r"is not planar: a corner is .* off"):
        as_domain({"vertices": vertices, "faces": SIDES})


def meshed(cubes, count):
    """The surface of some unit cubes, with count^2 uneven pairs of triangles on each side."""
    numbers, faces = {}, []
    for cube, axis, side in product(cubes, range(3), (0, 1)):
        if tuple(cube + (2 * side - 1) * np.eye(3, dtype=int)[axis]) in cubes:
            continue
        for i, j in product(range(count), repeat=2):
            steps = [(side * count, i + a, j + b) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            points = (tuple(np.roll(step, axis) + np.multiply(cube, count)) for step in steps)
            a, b, c, d = (numbers.setdefault(point, len(numbers)) for point in points)
            faces += [[a, b, c], [a, c, d]] if side else [[c, b, a], [d, c, a]]
    grid = np.array(list(numbers))
    shifts = np.random.default_rng(0).uniform(-0.2, 0.2, grid.shape) * (grid % count != 0)
    return (grid + shifts) / count, faces


@pytest.mark.parametrize("form", ["%.6f", "%g", "%r", "single"])
@pytest.mark.parametrize("cubes", [[(0, 0, 0)], [(0, 0, 0), (1, 0, 0), (0, 1, 0)]])
def test_nearly_coplanar_facets_are_kept(form, cubes):
    vertices, faces = meshed(cubes, 2)
    vertices = printed(turned(vertices), form).tolist()
    with warnings.catch_warnings(action="error"):
        rule = nodeelim.build({"vertices": vertices, "faces": faces}, 2, effort=0)
    assert rule.region.shape == {"vertices": vertices, "faces": faces}
    assert_exact(rule, lambda a: polyhedron_monomial(vertices, faces, a))


@pytest.mark.parametrize(("form", "angle"), [("%.6f", 0), ("single", 0), ("%r", 0.3)])
def test_a_meshed_solid_with_nearly_collinear_edges_is_filled(form, angle):
    vertices, faces = meshed([(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (2, 1, 0)], 3)
    vertices = Rotation.from_euler("z", angle).apply(vertices) + (0 if angle else 0.123456789)
    domain = as_domain({"vertices": printed(vertices, form), "faces": faces})
    nodes, weights = domain.product_rule(1)
    centroid = domain.frame.to_world(weights @ nodes).astype(float)
    expected = Rotation.from_euler("z", angle).apply([1.5, 0.9, 0.5]) + vertices[0]
    assert centroid == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("height", [1e-4, -1e-4, 1e-7, 1e-10])
def test_a_shallow_roof_is_kept(height):
    vertices = np.vstack([CUBE, [0.5, 0.5, 1 + height]]) * 1.0001 + [0.1234, 0.2345, 0.3456]
    domain = as_domain({"vertices": vertices, "faces": SIDES[:5] + ROOF})
    assert domain.volume == pytest.approx(1.0001**3 * (1 + height / 3), rel=1e-14)


@pytest.mark.parametrize(
    ("name", "volume", "error"),
    [("roof-a.json", 1.0002333500003333, 1e-14), ("seam-a.stl", 18 * 3**0.5, 1e-7)],
)
def test_files_that_rounding_affects(cli, name, volume, error):
    status, _, messages = cli("build", INPUTS / name, 2, "--effort", 0, "-o", "rule.json")
    assert status == 0, messages
    with warnings.catch_warnings(action="error"):
        assert nodeelim.load("rule.json").weights.sum() == pytest.approx(volume, rel=error)
        assert nodeelim.verify("rule.json").valid


@pytest.mark.parametrize(
    ("form", "noise"),
    [("%r", 1e-14), ("%r", 1e-10), ("single", 5e-8), ("%.6e", 2e-7), ("%.4f", 1e-5)],
)
@pytest.mark.parametrize("shift", [0, 30])
def test_the_copies_of_a_corner_are_merged(form, noise, shift):
    vertices, faces = bowl(7, 3)
    volume = float(polyhedron_monomial(vertices.tolist(), faces, (0, 0, 0)))
    copies = turned(vertices)[faces].reshape(-1, 3) + shift
    copies = printed(copies + np.random.default_rng(0).uniform(-noise, noise, copies.shape), form)
    with pytest.warns(nodeelim.InputWarning, match="copies of a corner"):
        domain = as_domain({"vertices": copies, "faces": np.arange(len(copies)).reshape(-1, 3)})
    assert domain.volume == pytest.approx(volume, rel=300 * noise)
    assert len(domain.shape["vertices"]) == len(vertices)


def test_a_seam_is_closed_without_collapsing_a_thin_plate():
    vertices = np.vstack([CUBE * [1, 1, 1e-8], [0, -1e-16, 0]])
    domain = as_domain({"vertices": vertices, "faces": [[8, 1, 3, 2], *SIDES[1:]]})
    assert domain.volume == pytest.approx(1e-8, rel=1e-14, abs=0)


def test_a_gap_that_rounding_does_not_explain_is_refused():
    vertices = np.vstack([CUBE, [0, -0.001, 0]])
    with pytest.raises(nodeelim.InputError, match="the surface is open"):
        as_domain({"vertices": vertices, "faces": [[8, 1, 3, 2], *SIDES[1:]]})


@pytest.mark.parametrize(
    ("corners", "key", "rows"),
    [
        (CUBE, "faces", SIDES),
        (CUBE[:4, 1:], "faces", SIDES[:1]),
        (CUBE[:4, 1:], "segments", [[0, 1], [1, 3], [3, 2], [2, 0]]),
    ],
)
def test_unused_vertices_are_ignored(corners, key, rows):
    others = np.random.default_rng(0).normal(0, 1e6, (50_000, corners.shape[1]))
    domain = as_domain(
        {"vertices": np.vstack([others, corners, others]), key: np.add(rows, 50_000)}
    )
    assert domain.volume == 1
    assert len(json.dumps(domain.shape)) < 400


def bowl(around, rings):
    """Half of a spherical shell."""
    angles = 2 * np.pi * np.arange(around) / around
    polar = np.pi / 2 * np.arange(1, rings + 1) / rings
    profile = [
        (r * np.sin(t), -r * np.cos(t)) for r, ts in ((1, polar), (0.8, polar[::-1])) for t in ts
    ]
    vertices = [[r * np.cos(a), r * np.sin(a), z] for r, z in profile for a in angles]
    last, faces = len(vertices), []
    for k in range(around):
        after = (k + 1) % around
        faces += [[last, after, k], [last + 1, last - around + k, last - around + after]]
        for start in range(0, last - around, around):
            a, b, c, d = start + k, start + after, start + around + after, start + around + k
            faces += [[a, b, c], [a, c, d]]
    return np.array([*vertices, [0, 0, -1], [0, 0, -0.8]]), faces


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_a_bowl(seed):
    vertices, faces = bowl(7, 3)
    vertices = printed(vertices if seed is None else turned(vertices, seed), "%.6f").tolist()
    rule = nodeelim.build({"vertices": vertices, "faces": faces}, 2, effort=0)
    assert rule.decimals is None
    assert_exact(rule, lambda a: polyhedron_monomial(vertices, faces, a))


def test_the_distance_to_a_polyhedron_is_that_of_a_box():
    domain = as_domain({"vertices": 2 * CUBE - 1, "faces": SIDES})
    points = np.random.default_rng(0).uniform(-1.5, 1.5, (300, 3))
    beyond = abs(points) - 0.5  # in working coordinates it is the unit cube about the origin
    expected = -np.linalg.norm(beyond.clip(min=0), axis=1) - beyond.max(axis=1).clip(max=0)
    assert domain.distance(points) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "content", "volume"),
    [
        ("a.wkt", "POLYGON Z ((0 0 7, 2 0 7, 0 3 7, 0 0 7))", 3),
        ("a.csv", "x,y,z\n0,0,7\n2,0,7\n0,3,7\n", 3),
        ("a.obj", "v 0 0 7\nv 2 0 7\nv 0 3 7\nf 1 2 \\\n 3\n", 3),
        (
            "a.obj",
            "v 0 0\\\n0\nv 2 0 0\nv 0 3 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 \\\n3 \\\n4\nf 2 3 4",
            1,
        ),
        ("a.txt", "4 4 0\n0 0 0\n2 0 0\n0 3 0\n0 0 1\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3\n", 1),
        ("a.txt", "2 2 3\n4 4 0\n0 0 0\n4 0 0\n0 4 0\n", 16),
    ],
    ids=range(6),
)
def test_further_forms_of_files(cli, name, content, volume):
    Path(name).write_text(content)
    status, output, messages = cli("build", name, 1)
    assert status == 0, messages
    assert sum(json.loads(output)["weights"]) == pytest.approx(volume)


def test_a_polygon_that_is_not_level_is_refused():
    with pytest.raises(nodeelim.InputError, match="third coordinate runs from 0 to 1"):
        as_domain({"polygon": [[0, 0, 0], [1, 0, 0], [0, 1, 1]]})


def slab(top):
    """1000 x 1000 x 1 at map coordinates, whose digits look rounded, with its top as given."""
    corners = CUBE * [1000, 1000, 1] + [512345, 5412345, 0]
    return {"vertices": np.vstack([corners, [512845, 5412845, top]]), "faces": SIDES[:5]}


@pytest.mark.parametrize("peak", [0.1, 0.3, 1.5, -0.5])
def test_a_low_peak_on_a_wide_slab_is_kept(peak):
    shape = slab(1 + peak)
    shape["faces"] = SIDES[:5] + ROOF
    assert as_domain(shape).volume == pytest.approx(1e6 * (1 + peak / 3), rel=1e-12)


def test_a_twist_that_leaves_the_volume_in_doubt_is_refused():
    vertices = slab(1)["vertices"][:8]
    vertices[7, 2] = 1.5
    with pytest.raises(nodeelim.InputError, match="of the volume uncertain"):
        as_domain({"vertices": vertices, "faces": SIDES})
