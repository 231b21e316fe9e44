"""The vertices and faces of OFF, OBJ and STL files.

These formats are read here because mesh libraries cut a face into a fan of triangles, which is
wrong for a face that is not convex.
"""

import re
from collections.abc import Container
from pathlib import Path
from typing import Any
from warnings import warn

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError, InputWarning
from nodeelim.common.limits import MAX_SHAPE_ROWS
from nodeelim.readers.tokens import read_number

STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
OBJ_APPEARANCE = ("vn", "vt", "vp", "o", "g", "s", "mtllib", "usemtl")
_OFF_KEYWORD = re.compile(r"(?i:st)?[Cc]?N?(?P<dimension>4|n|4n)?(?i:off)(?=\d|$)")

Shape = dict[str, Any]
Lines = list[tuple[int, list[str]]]  # the number and the words of each line that has any


def read_binary_stl(data: bytes, name: str) -> Shape | None:
    """The surface in a binary STL file; None for any other file."""
    facets = int.from_bytes(data[80:84], "little")
    if facets and len(data) == 84 + STL_FACET.itemsize * facets:
        return _index_triangles(np.frombuffer(data, STL_FACET, offset=84)["corners"], name)
    if Path(name).suffix.lower() == ".stl" and b"\0\0\0\0" in data:
        raise InputError(f"{name} is a binary STL file whose length is wrong; is it cut short?")
    return None


def read_text_mesh(text: str, name: str) -> Shape | None:
    """The surface in an OFF, OBJ or text STL file; None for any other text."""
    _limit_faces(len(re.findall(r"(?im)^[ \t]*(?:f|facet)\s", text)), name)
    lines = [(k, line.partition("#")[0].split()) for k, line in enumerate(text.split("\n"), 1)]
    lines = [(k, words) for k, words in lines if words]
    if not lines:
        return None
    kinds = {words[0].lower() for _, words in lines}
    if _OFF_KEYWORD.match(lines[0][1][0]) or _is_bare_off(lines, name):
        return _read_off(lines, name)
    if lines[0][1][0].lower() == "solid" and "facet" in kinds:
        return _read_text_stl(lines, name)
    if {"v", "f"} <= kinds or Path(name).suffix.lower() == ".obj":
        return _read_obj(lines, name)
    return None


def _limit_faces(count: int, name: str) -> None:
    if count > MAX_SHAPE_ROWS:
        raise InputError(f"{name} has {count} faces; the limit is {MAX_SHAPE_ROWS}")


def _read_point(words: list[str], line: int, name: str, lengths: Container[int]) -> list[float]:
    """The first three of `words`. `lengths` are how many the format allows, with colours."""
    if len(words) not in lengths:
        raise InputError(f"{name}, line {line}: a vertex needs 3 coordinates, not {len(words)}")
    if any("," in word for word in words[:3]):
        raise InputError(f"{name}, line {line}: this format allows no comma in a number")
    return [float(read_number(word, line, name).value) for word in words[:3]]


def _read_integers(words: list[str], line: int, name: str) -> list[int]:
    if not words or not all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in words):
        raise InputError(f"{name}, line {line}: expected whole numbers")
    return list(map(int, words))


def _is_bare_off(lines: Lines, name: str) -> bool:
    """Recognize an OFF file without its optional keyword, by its line of counts and its faces."""
    if len(lines) < 5 or len(lines[0][1]) not in (2, 3) or not "".join(lines[0][1]).isdecimal():
        return False
    vertices, faces = (int(word[:9]) for word in lines[0][1][:2])
    has_faces = faces > 0 and any(len(words) > 3 for _, words in lines[1 + vertices :])
    return has_faces or Path(name).suffix.lower() == ".off"


def _read_off(lines: Lines, name: str) -> Shape:
    (line, header), *rest = lines
    keyword = _OFF_KEYWORD.match(header[0])
    if keyword and keyword["dimension"]:
        raise InputError(
            f"{name}, line {line}: {keyword[0]} is a form of OFF with another number of "
            "coordinates, and is not read; write plain OFF, with 3"
        )
    if keyword:  # the counts may follow it directly, or on the next line
        header = " ".join(header)[keyword.end() :].split()
    if not header and rest:
        (line, header), *rest = rest
    vertex_count, face_count, edge_count, *_ = *_read_integers(header, line, name), 0, 0
    _limit_faces(face_count, name)
    edges = rest[vertex_count + face_count :]
    if 0 < len(edges) == edge_count and all(len(words) == 2 for _, words in edges):
        warn(f"{name}: the edges, from line {edges[0][0]} on, are not used", InputWarning, 2)
    elif len(rest) != vertex_count + face_count:
        raise InputError(
            f"{name}, line {line}: {vertex_count} vertices and {face_count} faces are promised, "
            f"but {len(rest)} lines follow"
        )
    vertices = [_read_point(words, line, name, range(3, 13)) for line, words in rest[:vertex_count]]
    longer = [line for line, words in rest[:vertex_count] if len(words) > 3]
    is_plain = not keyword or keyword[0].lower() == "off"  # other forms add normals or colours
    if longer and is_plain:
        note = f"what follows a vertex's 3 coordinates, as in line {longer[0]}, is left out"
        warn(f"{name}: {note}", InputWarning, 2)
    faces = []
    for line, words in rest[vertex_count : vertex_count + face_count]:
        (size,) = _read_integers(words[:1], line, name)
        if len(words) - 1 - size not in (0, 1, 3, 4):  # a colour may follow
            raise InputError(f"{name}, line {line}: a face of {size} vertices has {len(words) - 1}")
        faces.append(_read_integers(words[1 : size + 1], line, name))
        if not 0 <= min(faces[-1]) <= max(faces[-1]) < vertex_count:
            raise InputError(f"{name}, line {line}: vertices run from 0 to {vertex_count - 1}")
    return {"vertices": vertices, "faces": faces}


def _join_continued(lines: Lines) -> Lines:
    """Join each line that ends in a backslash to the next."""
    joined: Lines = []
    for line, words in lines:
        if joined and joined[-1][1][-1].endswith("\\"):
            *before, last = joined[-1][1]
            joined[-1] = joined[-1][0], [*before, *last[:-1].split(), *words]
        else:
            joined.append((line, words))
    return joined


def _read_obj(lines: Lines, name: str) -> Shape:
    vertices: list[list[float]] = []
    faces = []
    for line, (kind, *words) in _join_continued(lines):
        if kind == "v":
            if len(words) == 4 and read_number(words[3], line, name).value != 1:
                raise InputError(f"{name}, line {line}: a vertex has a fourth coordinate")
            vertices.append(_read_point(words, line, name, (3, 4, 6, 7)))
        elif kind == "f":
            numbers = _read_integers([word.partition("/")[0] for word in words], line, name)
            if not all(0 < abs(k) <= len(vertices) for k in numbers):
                raise InputError(f"{name}, line {line}: vertices run from 1 to {len(vertices)}")
            faces.append([k - 1 if k > 0 else len(vertices) + k for k in numbers])
        elif kind not in OBJ_APPEARANCE:
            raise InputError(f"{name}, line {line}: {kind[:20]!r} is not a vertex or a plane face")
    return {"vertices": vertices, "faces": faces}


def _read_text_stl(lines: Lines, name: str) -> Shape:
    points = []
    for line, (kind, *words) in lines:
        if kind.lower() == "vertex":
            points.append(_read_point(words, line, name, (3,)))
        elif not re.fullmatch("(end)?(solid|facet|loop)|outer", kind.lower()):
            raise InputError(f"{name}, line {line}: {kind[:20]!r} is not an STL keyword")
    if len(points) != 3 * sum(words[0].lower() == "endfacet" for _, words in lines) or not points:
        raise InputError(f"{name}: each facet needs 3 vertices; is the file cut short?")
    return _index_triangles(np.reshape(points, (-1, 3, 3)), name)


def _index_triangles(corners: Array, name: str) -> Shape:
    _limit_faces(len(corners), name)
    vertices, faces = np.unique(corners.reshape(-1, 3).astype(float), axis=0, return_inverse=True)
    return {"vertices": vertices, "faces": faces.reshape(-1, 3)}
