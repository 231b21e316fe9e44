"""Check the tables and figures against their data, and the PDF files against their inputs."""

import io
import platform
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.image import imread

from nodeelim.common.files import read_bytes
from nodeelim.replication.audit import differences
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import PAPER_SOURCE, REPORT_SOURCE, figure_files
from nodeelim.replication.figures.rendering import Picture
from nodeelim.replication.sources import RunData
from nodeelim.replication.typesetting.report import stamp
from nodeelim.replication.typesetting.tables import typeset


def check(ledger: Ledger, data: RunData) -> None:
    contents = data.contents
    ledger.check(
        "{} tables match the data",
        contents.list_tables(),
        lambda path: differences.compare_text(path, typeset(path.stem, data, contents.settings)),
    )
    _check_figures(ledger, data)
    for source in (PAPER_SOURCE, REPORT_SOURCE):
        name = source.removesuffix(".tex") + ".pdf"
        find_faults = partial(_find_pdf_faults, list(map(ledger.path, contents.list_parts(source))))
        ledger.check(f"{name} has the checksum of its text and data", [name], find_faults)
        if not ledger.path(name).is_file():
            ledger.leave_out(f"the run has no {name}")
    ledger.leave_out("the pages of the PDF files and the prose of report.tex were not checked")


def _check_figures(ledger: Ledger, data: RunData) -> None:
    """Redraw each figure and compare. On another platform the bytes would differ, so there only the
    checksum of the data, which each file embeds, is checked."""
    drawn_on = ledger.manifest.get("system"), ledger.manifest.get("machine")
    can_redraw = drawn_on == (platform.system(), platform.machine())

    def find_faults(path: Path) -> Iterator[str]:
        picture = Picture(data.contents.figures[path.stem], data)
        content = read_bytes(path)
        kind = path.suffix[1:]
        if picture.mark.encode() not in content:
            yield "it was not drawn from the run's data"
        elif can_redraw and not _is_same_picture(content, picture.render(kind), kind):
            yield "it differs from a new drawing of the run's data"

    success = "match a new drawing" if can_redraw else "have the checksum"
    names = figure_files(data.contents.figures)
    ledger.check(f"{{}} figure files {success} of their data", names, find_faults)
    if not can_redraw:
        ledger.leave_out("the figures were not redrawn, since they were made on another platform")


def _is_same_picture(first: bytes, second: bytes, kind: str) -> bool:
    if first == second or kind == "pdf":
        return first == second
    try:
        return np.array_equal(imread(io.BytesIO(first)), imread(io.BytesIO(second)))
    except SyntaxError:  # how a broken PNG is reported
        return False


def _find_pdf_faults(parts: list[Path], path: Path) -> Iterator[str]:
    content = read_bytes(path)
    if not content.rstrip().endswith(b"%%EOF"):
        yield "it is truncated"
    if stamp(parts).encode() not in content:
        yield f"it was not made from the run's {parts[0].name}, tables and figures"
