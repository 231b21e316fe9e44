"""The repair of a polyhedron whose vertices were rounded.

Rounding twists a planar face, which is then cut into triangles. It can also separate the copies of
a corner, which are then merged. A closed surface with planar faces is never changed.
"""

from collections import Counter
from decimal import Decimal
from warnings import warn

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError, InputWarning
from nodeelim.domains.polyhedron import Polyhedron
from nodeelim.domains.surface import PLANAR, Faces, fit_plane, list_edges, shells_of

#: Rounding by h moves a point up to sqrt(3) h off its plane, and the fitted plane by as much again.
OFF_PLANE = 3.5
COARSEST = 1e-3  # of the shape's size: the most that is attributed to rounding
MOST_UNCERTAINTY = 1e-2  # the fraction of the volume that may depend on the repair


def make_polyhedron(vertices: Array, faces: Faces) -> Polyhedron:
    """The polyhedron, with a warning if rounding leaves its volume uncertain."""
    size = np.ptp(vertices, axis=0).max()
    tolerance = min(OFF_PLANE * _estimate_rounding(vertices), COARSEST * size)
    merged = _merge_corners(vertices, faces, max(tolerance, PLANAR * size))
    gap = np.hypot.reduce(merged - vertices, axis=1).max()
    twists = np.array([fit_plane(merged[face])[1] if len(face) > 3 else 0 for face in faces])
    if not gap and not twists.any():
        return Polyhedron(vertices, faces)
    if twists.max() > tolerance:
        raise InputError(
            f"face {twists.argmax() + 1} is not planar: a corner is {twists.max():.1e} off its "
            f"plane, and rounding explains only {tolerance:.1e}. Cut the face into triangles"
        )

    used, triangles = np.unique(np.concatenate(shells_of(merged, faces)), return_inverse=True)
    shape = Polyhedron(merged[used], triangles.reshape(-1, 3).tolist())
    areas = np.array([_measure_area(merged[face]) for face in faces])
    uncertainty = (gap + 2 * twists) @ areas / shape.volume
    causes = [f"copies of a corner are up to {gap:.1e} apart"] if gap else []
    if twists.any():
        causes.append(f"some faces are not planar, by up to {twists.max():.1e}")
    cause = ", and ".join(causes)
    if uncertainty > MOST_UNCERTAINTY:
        raise InputError(
            f"{cause}, which leaves {uncertainty:.0%} of the volume uncertain; "
            "give a closed surface of triangles"
        )
    warn(
        f"{cause}. The rule is for a closed surface of triangles between the given vertices; "
        f"another such surface may differ by {uncertainty:.1e} of the volume",
        InputWarning,
        2,
    )
    return shape


def _merge_corners(vertices: Array, faces: Faces, tolerance: float) -> Array:
    """The vertices, with the ends of open edges made equal where they are within `tolerance`.

    The nearest are merged first, so a short edge survives if the surface closes without it.
    """
    merged = vertices.copy()
    for radius in tolerance * np.logspace(-9, 0, 10):
        loose = _find_open_ends(merged, faces)
        if not loose:
            break
        from scipy.sparse.csgraph import connected_components  # slow to import
        from scipy.spatial import KDTree

        points = merged[loose]
        tree = KDTree(points)
        _, labels = connected_components(tree.sparse_distance_matrix(tree, radius, np.inf))
        _, first = np.unique(labels, return_index=True)
        merged[loose] = points[first[labels]]
    return merged


def _find_open_ends(vertices: Array, faces: Faces) -> list[int]:
    """The numbers of the vertices that lie at the end of an edge with only one face."""
    points = list(map(tuple, vertices.tolist()))
    counts = Counter(edge for face in faces for edge in list_edges(points, face))
    ends = {end for edge, count in counts.items() if count == 1 for end in edge}
    return [k for k, point in enumerate(points) if point in ends]


def _measure_area(corners: Array) -> float:
    offsets = corners - corners[0]
    return float(np.hypot.reduce(np.cross(offsets[:-1], offsets[1:]).sum(axis=0)) / 2)


def _estimate_rounding(vertices: Array) -> float:
    """Estimate the rounding error of printed coordinates: half a unit in their last place.

    Short numbers such as 12.5 are taken as exact, and so are a few longer ones among them.
    """
    largest = float(abs(vertices).max())
    forms = [Decimal(repr(x)).normalize().as_tuple() for x in vertices.ravel().tolist()]
    lengths = np.array([len(form.digits) for form in forms])
    places = np.array([-int(form.exponent) for form in forms])
    digits = int(lengths.max())
    decimals = int(places.max())
    many_are_long = (places >= decimals - 1).mean() > 1 / 3 or (lengths >= digits).mean() > 1 / 3
    is_rounded = (decimals >= 4 and many_are_long) or (digits >= 6 and decimals >= 1)
    doubles = 4 * float(np.spacing(largest))  # the error of a rotation in double precision
    if not is_rounded:
        return doubles
    half = max(10.0**-decimals, 10.0 ** (Decimal(largest).adjusted() + 1 - digits)) / 2
    with np.errstate(over="ignore"):
        were_singles = digits > 7 and abs(vertices.astype("f4") - vertices).max() <= half
    return max(half, doubles, largest * 2.0**-24 * were_singles)
