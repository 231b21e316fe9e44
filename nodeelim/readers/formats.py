"""Recognize unsupported file formats, so that the error message can name them."""

import re
from pathlib import Path

from nodeelim.common.errors import InputError
from nodeelim.readers.tables import COMMENT

#: For each format, the suffixes of its files and a pattern for their first bytes.
_OTHER_FORMATS = {
    "PLY": ("ply", rb"ply\s"),
    "VTK": ("vtk vtu vtp", rb"# vtk |(?s:.*)<VTKFile"),
    "Gmsh": ("msh geo", rb"\$(MeshFormat|Nodes)"),
    "Medit or MFEM": ("mesh", rb"MeshVersionFormatted|MFEM "),
    "Abaqus": ("inp", rb"\*(Heading|Node)"),
    "Triangle or TetGen": ("poly node ele smesh", None),
    "cdd or LattE": ("ine ext latte", rb"(?s:.*)^[HV]-representation"),
    "STEP or IGES": ("step stp iges igs", rb"ISO-10303"),
    "DXF": ("dxf dwg", rb"0\s+SECTION"),
    "SVG": ("svg", rb"(?s:.*)<svg"),
    "XML or HTML": ("xml kml gml html xdmf", rb"<[?!a-z]"),
    "glTF": ("gltf glb", rb"glTF"),
    "Shapefile": ("shp", None),
    "spreadsheet": ("xlsx xls ods", None),
    "binary array": ("npy mat h5", rb"\x93NUMPY|MATLAB \d|\x89HDF"),
}
_SOURCE_SUFFIX = re.compile(r"\.([ch](c|pp|xx)?|f(or|\d\d)?|py|jl|m|r|rs|js|java)", re.IGNORECASE)
_STATEMENT = re.compile(
    r"""
    (=|<-) \s* ([\w.:<>@!]*[\[{(] | &?$)    # the assignment of an array
    | [\])] \s* [-+*/]?= | [-+*/]= | << | ::
    | \w[({] \s* ([\[{(] | [-+]?\d*\.\d)    # a call with numbers
    | [\]})] \s* (\.[a-z] | \.?[*/] \s* \d) # an operation on an array
    | ['"] \s* : \s* [\[(]
    | ^\s* (import\ [\w.]+(\ as\ \w+)?$ | from\ \S+\ import\  | return\b)
    | ^\s* (?i:data)\ .*/ \s* ([-+&] | \d*\.\d)
    """,
    re.VERBOSE,
)
_DIRECTIVE = re.compile(r"^[ \t]*#(define|include|if|ifn?def|pragma) ", re.MULTILINE)


def refuse_other_formats(data: bytes, name: str, remedy: str) -> None:
    """Refuse a file whose suffix or first bytes show a format that is not read."""
    suffix = Path(name).suffix[1:].lower()
    start = data[:500].lstrip(b"\xef\xbb\xbf \t\r\n")
    for kind, (suffixes, pattern) in _OTHER_FORMATS.items():
        if suffix in suffixes.split() or (pattern and re.match(pattern, start, re.MULTILINE)):
            raise InputError(f"{name}: {kind} files are not read; {remedy}")


def find_source_code(text: str, name: str) -> int | None:
    """The number of the first line that looks like a program statement, or None.

    In a file with the suffix of a programming language, any word outside a comment counts as one.
    """
    is_program = _SOURCE_SUFFIX.fullmatch(Path(name).suffix)
    for number, line in enumerate(text.split("\n"), start=1):
        code = COMMENT.split(re.sub(r"/\*[^*]*\*/", "", line[:1000]), maxsplit=1)[0].rstrip()
        has_word = re.search(r"(?<![\w.])[^\W\d]", code)
        is_latex = "\\" in code or "$" in code
        if _DIRECTIVE.match(line) or (is_program and has_word):
            return number
        if not is_latex and (has_word or re.search("[*/]", code)) and _STATEMENT.search(code):
            return number
    return None
