"""A domain from a file: JSON, GeoJSON, WKT, OFF, OBJ, STL, or a table of vertices."""

import re
from warnings import warn

import numpy as np
import shapely

from nodeelim.common.errors import InputError, InputWarning
from nodeelim.common.files import PathLike, decode, parse_json, read_bytes
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.polytope import Polytope
from nodeelim.readers.formats import find_source_code, refuse_other_formats
from nodeelim.readers.meshes import Shape, read_binary_stl, read_text_mesh
from nodeelim.readers.tokens import replace_typography
from nodeelim.readers.vertex_tables import is_plane, read_vertices
from nodeelim.rules.loading import is_rule_document

FORMATS = "save the shape as JSON, GeoJSON, WKT, OFF, OBJ, STL, or a CSV table of vertices"
CURVED = re.compile(r"circularstring|compoundcurve|curvepolygon|multi(curve|surface)", re.I)
WKT = re.compile(
    r"\s*(srid=\d+;)?(?P<geometry>((multi)?(polygon|point|linestring)|geometrycollection"
    rf"|polyhedralsurface|tin|{CURVED.pattern})\s*z?m?\s*\(\s*(\(|\S+\s+[-+.\d]|\w+[\szm]*\().*)",
    re.IGNORECASE | re.DOTALL,
)


def read_shape_file(path: PathLike) -> Domain:
    """Read a shape in any of the formats. A rule file gives the domain that it is on."""
    name = str(path)
    data = read_bytes(path)
    refuse_other_formats(data, name, FORMATS)
    if shape := read_binary_stl(data, name):
        return _make_domain(shape, name)
    text = decode(data, name)
    if text.lstrip().startswith(("{", "[")) or name.lower().endswith("json"):
        document = parse_json(text, name)
        if is_rule_document(document):
            return _make_domain(document.get("shape") or str(document.get("domain")), name, True)
        is_nested = isinstance(document.get("shape"), dict)
        return _make_domain(document["shape"] if is_nested else document, name)
    text = replace_typography(text)
    if shape := _read_wkt(text, name) or read_text_mesh(text, name):
        return _make_domain(shape, name)
    return _read_table(text, name)


def _make_domain(shape: DomainLike, name: str, as_given: bool = False) -> Domain:
    try:
        return as_domain(shape, as_given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _read_wkt(text: str, name: str) -> Shape | None:
    match = WKT.match(re.sub("#.*", "", text))
    if match is None:
        return None
    if curved := CURVED.search(match["geometry"]):
        raise InputError(
            f"{name}: {curved[0]} allows curved edges, and only straight ones are read"
        )
    try:
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(match["geometry"])
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(f"{name}: not valid WKT: {error}") from error
    return dict(geometry.__geo_interface__)


def _read_table(text: str, name: str) -> Domain:
    """Read a vertex table as a polygon if it is planar, and otherwise as a convex polytope."""
    try:
        points, notes = read_vertices(text, name)
    except InputError as error:
        if line := find_source_code(text, name):
            cause = f"this is source code, which is not read; {FORMATS}"
            raise InputError(f"{name}, line {line}: {cause}") from error
        raise
    for note in notes:
        warn(f"{name}: {note}", InputWarning, 2)
    domain = _make_domain({"polygon" if is_plane(points) else "vertices": points}, name)
    if isinstance(domain, Polytope) and len(domain.vertices) < len(np.unique(points, axis=0)):
        raise InputError(
            f"{name}: not every point is a corner of their convex hull. For a polyhedron that "
            'is not convex, give its faces; for the hull, write {"vertices": ...} in JSON'
        )
    return domain
