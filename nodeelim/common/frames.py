"""CSV files as typed data frames. Importing this loads pandas, which `get` and `build` must not."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, write_atomically
from nodeelim.common.records import yes_or_no


class Column(NamedTuple):
    """The type of a column in a data frame, and the text of a value in a file."""

    dtype: str
    show: Callable[[Any], str] = str


def number(form: str = "") -> Column:
    """A column of floats. `form` is a format such as ".1e"; without one, every digit is kept."""
    return Column("float64", lambda value: format(float(value), form))


TEXT = Column("str")
COUNT = Column("int64")
FLAG = Column("bool", yes_or_no)
OPTIONAL_COUNT = Column("Int64")
OPTIONAL_FLAG = Column("boolean", yes_or_no)


class Schema:
    """The columns of one kind of file, in order. An empty field is a missing value."""

    columns: Mapping[str, Column]

    def __init__(self, **columns: Column) -> None:
        self.columns = columns

    def frame(self, rows: Iterable[Mapping[str, Any]] = ()) -> pd.DataFrame:
        """A data frame from rows. A column that a row lacks is a missing value."""
        return self.typed(pd.DataFrame(list(rows), columns=list(self.columns)))

    def typed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The schema's columns of a frame, in its order and with its types."""
        return frame[list(self.columns)].astype(self._dtypes()).reset_index(drop=True)

    def joined(self, paths: Iterable[PathLike]) -> pd.DataFrame:
        """The rows of several files as one frame."""
        return pd.concat([self.frame(), *map(self.read, paths)], ignore_index=True)

    def read(self, path: PathLike) -> pd.DataFrame:
        try:
            return pd.read_csv(
                path,
                usecols=list(self.columns),
                dtype=self._dtypes(),
                true_values=["yes"],
                false_values=["no"],
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {path}: {error}") from error

    def shown(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A frame of texts, with each value as a file has it."""
        fields = {
            name: ["" if pd.isna(value) else column.show(value) for value in frame[name]]
            for name, column in self.columns.items()
        }
        return pd.DataFrame(fields, dtype=object)

    def write(self, path: PathLike, frame: pd.DataFrame) -> None:
        write_atomically(path, self.shown(frame).to_csv(index=False, lineterminator="\n"))

    def _dtypes(self) -> dict[str, str]:
        return {name: column.dtype for name, column in self.columns.items()}
