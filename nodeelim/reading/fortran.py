"""Fixed-form Fortran, in which the first six columns of a line are not code."""

import re
from pathlib import Path

SUFFIXES = (".f", ".for", ".ftn", ".f77")
_COMMENT = re.compile(r"[cC*!]|\s*$")
_CODE = re.compile(r"[ \d]{5}|\t")
_STATEMENT = re.compile(r"([ \d]{5}[ 0]|\t)\s*[A-Za-z]")
_TELLTALE = re.compile(r" {5}[&$]| {6}\s*data\s", re.IGNORECASE)


def free_form(text: str, name: str) -> str:
    """Fixed form without its comments, labels and marks of continuation; other text as it is."""
    lines = text.split("\n")
    code = [line for line in lines if not _COMMENT.match(line)]
    is_fortran = Path(name).suffix.lower() in SUFFIXES or any(map(_TELLTALE.match, code))
    if not (is_fortran and code and all(map(_CODE.match, code)) and _STATEMENT.match(code[0])):
        return text
    return "\n".join(
        "" if _COMMENT.match(line) else line if line[0] == "\t" else line[6:] for line in lines
    )
