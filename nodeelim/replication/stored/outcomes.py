"""What can come of making a stored file again, and how a run tells of it."""

from pathlib import Path

import pandas as pd

from nodeelim.common.records import read_text
from nodeelim.replication import schemas
from nodeelim.replication.arithmetic import PORTABLE_KERNELS, kernels
from nodeelim.replication.contents import MADE

SAME, DIFFERS, OTHER_KERNELS = "same bytes", "differs", "not run: other kernels"
NOT_RECORDED = "not recorded"


def made_in(results: Path) -> pd.DataFrame:
    """made.csv; also as release d2a7b3c wrote it, without the kernels."""
    path = results / MADE
    if not path.is_file() or "kernels" in read_text(path).partition("\n")[0]:
        return schemas.read_if_any(path)
    return schemas.MADE.typed(pd.read_csv(path, dtype=str).assign(kernels=NOT_RECORDED))


def is_comparable(made: pd.DataFrame, name: str) -> bool:
    """Whether this process has the kernels that made a file. Unknown ones count as portable."""
    recorded = made.set_index("file").kernels.get(name, NOT_RECORDED)
    return kernels() == (PORTABLE_KERNELS if recorded == NOT_RECORDED else recorded)


def files_with(outcome: str, rebuilt: pd.DataFrame) -> list[str]:
    return rebuilt.file[rebuilt.outcome == outcome].tolist()
