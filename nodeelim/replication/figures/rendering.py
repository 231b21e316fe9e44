"""A figure as a file. Its metadata hold a digest of the data, which the audit checks."""

import hashlib
import json
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import matplotlib.style

from nodeelim import plotting
from nodeelim.replication.contents import Drawing
from nodeelim.replication.figures.style import STYLE, not_run


class Picture:
    """One drawing, given the value of each source by its name."""

    def __init__(self, drawing: Drawing, data: Mapping[str, Any]) -> None:
        self._module = import_module(f"nodeelim.replication.figures.{drawing.module}")
        self._data = self._module.data(*(data[s] for s in drawing.sources), *drawing.arguments)
        text = json.dumps(self._data, default=lambda frame: frame.to_csv(index=False))
        self.mark = f"data {hashlib.sha256(text.encode()).hexdigest()}"

    def render(self, kind: str) -> bytes:
        with matplotlib.style.context(["default", STYLE]):
            figure = self._module.draw(self._data) if len(self._data) else not_run()
            return plotting.picture(figure, kind, {"Keywords": self.mark})
