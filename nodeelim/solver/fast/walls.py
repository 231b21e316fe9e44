"""The faces of a domain as plain arrays, so that compiled code can do what `Domain.faces` does."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import kernel
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Bounded


class Walls(NamedTuple):
    """The boundary of a domain. A slack is a quadric, given by its value and gradient at the origin
    or, on a domain that need not be convex, the distance to a piece of the boundary."""

    offsets: Array
    normals: Array
    curvature: float
    pieces: Array  # segments (k, 2, 2) or triangles (k, 3, 3)
    units: Array  # the unit of the distance to each piece


@lru_cache(maxsize=4)
def walls_of(domain: Domain) -> Walls:
    region = domain.support if isinstance(domain, Measure) else domain
    if isinstance(region, Bounded):
        units = domain.depths if isinstance(domain, Measure) else np.ones(len(region.pieces))
        return Walls(np.empty(0), np.empty((0, domain.dim)), 0.0, region.pieces, units)
    (offsets,), (normals,) = domain.faces(np.zeros((1, domain.dim)))
    normals = np.ascontiguousarray(normals)
    return Walls(offsets, normals, float(domain.curvature), np.empty((0, 0, 0)), np.empty(0))


@kernel
def quadric_faces(walls: Walls, nodes: Array) -> tuple[Array, Array]:
    """The slacks (n, faces) and their gradients (n, faces, d)."""
    normals = walls.normals
    curvature = walls.curvature
    faces, dim = normals.shape
    slack = np.empty((len(nodes), faces))
    gradients = np.empty((len(nodes), faces, dim))
    for k in range(len(nodes)):
        for face in range(faces):
            slack[k, face] = walls.offsets[face]
            for c in range(dim):
                slack[k, face] += (normals[face, c] - curvature / 2 * nodes[k, c]) * nodes[k, c]
                gradients[k, face, c] = normals[face, c] - curvature * nodes[k, c]
    return slack, gradients


@kernel
def distance_faces(walls: Walls, nodes: Array) -> tuple[Array, Array]:
    """The distances (n, pieces) and their gradients (n, pieces, d)."""
    faces, _, dim = walls.pieces.shape
    slack = np.empty((len(nodes), faces))
    gradients = np.empty((len(nodes), faces, dim))
    for k in range(len(nodes)):
        for face in range(faces):
            piece = walls.pieces[face]
            s, t = _nearest(piece, nodes[k])
            square = 0.0
            for c in range(dim):
                away = nodes[k, c] - (1 - s - t) * piece[0, c] - s * piece[1, c] - t * piece[-1, c]
                gradients[k, face, c] = away
                square += away * away
            distance = np.sqrt(square)
            slack[k, face] = distance / walls.units[face]
            for c in range(dim):
                gradients[k, face, c] /= max(distance, 1e-300) * walls.units[face]
    return slack, gradients


@kernel
def _nearest(piece: Array, node: Array) -> tuple[float, float]:
    """The nearest point of a piece is a + s u + t v, for its first corner a and its edges u and v
    from there. On a segment t is 0."""
    uu = uv = vv = p = q = 0.0
    for c in range(len(node)):
        u = piece[1, c] - piece[0, c]
        v = piece[-1, c] - piece[0, c]
        uu += u * u
        uv += u * v
        vv += v * v
        p += (node[c] - piece[0, c]) * u
        q += (node[c] - piece[0, c]) * v
    on_u = min(max(p / max(uu, 1e-300), 0.0), 1.0)
    if len(piece) == 2:
        return on_u, 0.0
    s = (vv * p - uv * q) / (uu * vv - uv * uv)
    t = (uu * q - uv * p) / (uu * vv - uv * uv)
    if s > 0 and t > 0 and s + t < 1:
        return s, t

    on_v = min(max(q / max(vv, 1e-300), 0.0), 1.0)
    on_third = min(max((q - p + uu - uv) / max(uu - 2 * uv + vv, 1e-300), 0.0), 1.0)
    best = (0.0, 0.0)
    least = 0.0  # the squared distance, less that to a
    for s, t in ((on_u, 0.0), (0.0, on_v), (1 - on_third, on_third)):
        excess = s * (s * uu - 2 * p) + t * (t * vv - 2 * q) + 2 * s * t * uv
        if excess < least:
            best = (s, t)
            least = excess
    return best
