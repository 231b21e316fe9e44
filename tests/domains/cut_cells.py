"""Seeded families of badly shaped cut cells, each with its exact moments."""

import numpy as np
import shapely
from scipy.spatial.transform import Rotation
from truth import polygon_monomial, polyhedron_monomial

POLYGONS = ("sliver", "island", "distant", "spike", "neck", "crumbs")
POLYHEDRA = ("fin", "needle", "bracket", "bridge", "bubble")


def blob(rng):
    """A star-shaped polygon in the unit disk."""
    count = rng.integers(3, 8)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(0, 0.4, count)) / count
    return rng.uniform(0.5, 1, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])


def outlines(kind, rng, small):
    a, b = rng.uniform(0.1, 0.4, 2)
    if kind == "sliver":
        sliver = [[0, 0], [1, 0], [1, small], [0, small]][: rng.integers(3, 5)]
        return [sliver, [[1, 1], [1 - a, 1], [1, 1 - b]]]
    if kind == "island":
        return [blob(rng), small * blob(rng) + rng.uniform(1.5, 5, 2)]
    if kind == "distant":
        return [
            blob(rng) + k * rng.uniform(1, 2, 2) * small**-0.7 for k in range(rng.integers(2, 4))
        ]
    if kind == "spike":
        return [[[0, 0], [1, 0], [a, small], [a, b], [0, b]]]
    if kind == "neck":
        return [[[0, 0], [1, 0], [1, a], [1 - b, small], [a, small], [0, b]]]
    if kind == "crumbs":
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
        return [corner + small ** rng.uniform(0.3, 1) * blob(rng) for corner in corners]
    assert kind == "ell"
    return [[[0, 0], [1, 0], [1, small], [small, small], [small, 1], [0, 1]]]


def prism(outline):
    n = len(outline)
    walls = [[k, (k + 1) % n, n + (k + 1) % n, n + k] for k in range(n)]
    ends = [list(range(n))[::-1], list(range(n, 2 * n))]
    return np.array([[*point, z] for z in (0, 1) for point in outline], float), ends + walls


def surface(kind, rng, small):
    if kind == "needle":  # a tetrahedron with a long, thin one on a tiny face
        width = small**0.5
        vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
        vertices += [[0.2, 0.2, 0], [0.2 + width, 0.2, 0], [0.2, 0.2 + width, 0], [0.2, 0.2, -4]]
        faces = [[0, 1, 3], [1, 2, 3], [2, 0, 3], [5, 4, 7], [6, 5, 7], [4, 6, 7]]
        faces += [[1, 0, 4], [1, 4, 5], [2, 1, 5], [2, 5, 6], [0, 2, 6], [0, 6, 4]]
        return np.array(vertices, float), faces
    if kind == "bubble":  # a cube that is hollow but for thin walls
        vertices, faces = prism([[0, 0], [1, 0], [1, 1], [0, 1]])
        cavity = [[8 + k for k in face[::-1]] for face in faces]
        return np.vstack([vertices, small + (1 - 2 * small) * vertices]), faces + cavity
    section = {"fin": "spike", "bracket": "ell", "bridge": "neck"}[kind]
    return prism(outlines(section, rng, small)[0])


def cut_cell(kind, seed):
    """The shape, and the function that gives the integral of a monomial over it. Its small feature
    measures 1e-2 to 1e-12 of the whole. Odd seeds are rotated and shifted."""
    rng = np.random.default_rng([seed, *kind.encode()])
    small = 10 ** rng.uniform(-12, -2)
    if kind in POLYGONS:
        parts = [np.array(part, float) for part in outlines(kind, rng, small)]
        if seed % 2:
            turn = Rotation.from_euler("z", rng.uniform(0, 6)).as_matrix()[:2, :2]
            parts = [part @ turn + np.array([3, -2]) for part in parts]
        shape = {"type": "MultiPolygon", "coordinates": [[part.tolist()] for part in parts]}
        return shape, lambda a: sum(polygon_monomial(part.tolist(), a) for part in parts)
    vertices, faces = surface(kind, rng, small)
    if seed % 2:
        faces = [triangle for face in faces for triangle in triangles_of(vertices, face)]
        vertices = Rotation.random(random_state=seed).apply(vertices) + np.array([3, -2, 1])
    shape = {"vertices": vertices.tolist(), "faces": faces}
    return shape, lambda a: polyhedron_monomial(shape["vertices"], faces, a)


def triangles_of(vertices, face):
    """A rotated face is no longer exactly planar, so it is cut beforehand."""
    if len(face) <= 4:
        return [[face[0], face[k], face[k + 1]] for k in range(1, len(face) - 1)]
    numbers = {tuple(vertices[k, :2]): k for k in face}
    region = shapely.Polygon(vertices[face, :2])
    parts = shapely.orient_polygons(
        shapely.get_parts(shapely.constrained_delaunay_triangles(region)),
        exterior_cw=not region.exterior.is_ccw,
    )
    return [[numbers[point] for point in part.exterior.coords[:3]] for part in parts]
