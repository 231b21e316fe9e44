"""The files of paper/tables/."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nodeelim.replication.contents import maker_of
from nodeelim.replication.typesetting.numbers import numbers
from nodeelim.replication.typesetting.tables import table


def typeset(name: str, data: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> str:
    """The text of <name>.tex, from the files of results/ by their names."""
    return numbers(data, settings) if name == "numbers" else table(name, data, maker_of(settings))
