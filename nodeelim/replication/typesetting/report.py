"""Compiling a PDF. Its metadata hold a digest of its text, tables and figures, for the audit."""

import hashlib
import os
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from nodeelim.common.errors import BuildError
from nodeelim.common.files import PathLike, checksum, read_bytes, write_atomically


def stamp(parts: Iterable[PathLike]) -> str:
    """A digest of the files that go into the PDF."""
    digest = hashlib.sha256("".join(sorted(map(checksum, parts))).encode())
    return f"inputs {digest.hexdigest()}"


def compile_pdf(parts: Iterable[PathLike], output: Path) -> None:
    """Make the PDF from the .tex file beside it. `parts` are that file and all that it includes."""
    source = output.with_suffix(".tex")
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, source.name)
        copy.write_bytes(rf"\def\InputStamp{{{stamp(parts)}}}".encode() + read_bytes(source))
        options = ["-pdf", "-interaction=nonstopmode", "-halt-on-error", f"-outdir={scratch}"]
        undated = os.environ | {"SOURCE_DATE_EPOCH": "0"}
        if subprocess.run(["latexmk", *options, copy], cwd=output.parent, env=undated).returncode:
            raise BuildError(f"LaTeX failed on {source}; see its messages above")
        write_atomically(output, copy.with_suffix(".pdf").read_bytes())
