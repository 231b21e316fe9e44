"""Each figure against the data that it was drawn from."""

import io
import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.image import imread

from nodeelim.common.files import read_bytes
from nodeelim.replication.audit.ledger import Ledger
from nodeelim.replication.contents import stored_cells
from nodeelim.replication.figures import errors, records, scheme, triangles
from nodeelim.replication.figures.style import Draw, mark, rendered


def _source(ledger: Ledger, name: str) -> tuple[Draw, Any]:
    results = ledger.results
    if name == "triangles":
        drawn = ledger.contents.drawn_triangles(stored_cells(results))
        return triangles.draw, triangles.data([results / file for file in drawn])
    if name == "scheme":
        return scheme.draw, scheme.data()
    if name == "records":
        return records.draw, records.data(results)
    return errors.draw, errors.data(results, name.removeprefix("errors_"))


def _same_picture(first: bytes, second: bytes, kind: str) -> bool:
    if first == second or kind == "pdf":
        return first == second
    try:
        return np.array_equal(imread(io.BytesIO(first)), imread(io.BytesIO(second)))
    except SyntaxError:  # how a broken PNG is reported
        return False


def check(ledger: Ledger) -> None:
    """Another matplotlib draws other bytes, so then only the mark in each file can be checked."""
    made = ledger.manifest
    tools = matplotlib.__version__, platform.system(), platform.machine()
    redraw = tools == (
        made.get("packages", {}).get("matplotlib"),
        made.get("system"),
        made.get("machine"),
    )

    def figure(path: Path) -> Iterator[str]:
        (draw, data), content, kind = _source(ledger, path.stem), read_bytes(path), path.suffix[1:]
        if mark(data).encode() not in content:
            yield "it was not drawn from the run's data"
        elif redraw and not _same_picture(content, rendered(draw, data, kind), kind):
            yield "it differs from a new drawing of the run's data"

    names = [name for name in ledger.contents.made_files() if name.startswith("figures/")]
    how = "match a new drawing of their data" if redraw else "bear the mark of their data"
    ledger.check(f"{{}} figure files {how}", names, figure)
    if not redraw:
        ledger.left_out.append(
            "the figures were not drawn again, since the run had another matplotlib or platform"
        )
