"""Each table and figure against the data that it was made from, and the report against those."""

import io
import platform
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.image import imread

from nodeelim.common.files import read_bytes
from nodeelim.replication import schemas
from nodeelim.replication.audit import differences, format1
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.figures.rendering import Picture
from nodeelim.replication.typesetting.files import typeset
from nodeelim.replication.typesetting.report import stamp


def check(ledger: Ledger) -> None:
    if ledger.is_current and ledger.knows_the_design:
        _tables(ledger)
        _figures(ledger)
    else:
        format1.check_count_tables(ledger)
        ledger.left_out.append(
            "the other tables and the figures have only their checksums, since another release or "
            "design made them"
        )
    _report(ledger)


def _tables(ledger: Ledger) -> None:
    @cache
    def data() -> dict[str, pd.DataFrame]:
        return schemas.read_all(ledger.contents.typeset_data, ledger.results)

    ledger.check(
        "{} tables match the data",
        (f"paper/tables/{name}.tex" for name in ledger.contents.tables),
        lambda path: differences.of_text(path, typeset(path.stem, data(), ledger.settings)),
    )


def _figures(ledger: Ledger) -> None:
    """Another matplotlib draws other bytes, so then only the mark in each file can be checked."""
    made = ledger.manifest
    theirs = made.get("packages", {}).get("matplotlib"), made.get("system"), made.get("machine")
    redraw = theirs == (matplotlib.__version__, platform.system(), platform.machine())

    def figure(path: Path) -> Iterator[str]:
        module, sources, arguments = ledger.contents.figures[path.stem]
        picture = Picture(module, (ledger.results / name for name in sources), arguments)
        content, kind = read_bytes(path), path.suffix[1:]
        if picture.mark.encode() not in content:
            yield "it was not drawn from the run's data"
        elif redraw and not _same_picture(content, picture.rendered(kind), kind):
            yield "it differs from a new drawing of the run's data"

    names = [name for name in ledger.contents.made_files() if name.startswith("figures/")]
    how = "match a new drawing of their data" if redraw else "bear the mark of their data"
    ledger.check(f"{{}} figure files {how}", names, figure)
    if not redraw:
        ledger.left_out.append(
            "the figures were not drawn again, since the run had another matplotlib or platform"
        )


def _same_picture(first: bytes, second: bytes, kind: str) -> bool:
    if first == second or kind == "pdf":
        return first == second
    try:
        return np.array_equal(imread(io.BytesIO(first)), imread(io.BytesIO(second)))
    except SyntaxError:  # how a broken PNG is reported
        return False


def _report(ledger: Ledger) -> None:
    def stamped(path: Path) -> Iterator[str]:
        content = read_bytes(path)
        if not content.rstrip().endswith(b"%%EOF"):
            yield "it is cut short"
        if stamp(map(ledger.path, ledger.contents.report_parts())).encode() not in content:
            yield "it was not made from the run's tables and figures"

    name = "paper/report.pdf"
    ledger.check("report.pdf bears the mark of these tables and figures", [name], stamped)
    has_report = ledger.path(name).is_file()
    ledger.left_out.append(
        "the pages of report.pdf were not read" if has_report else "the run has no report.pdf"
    )
