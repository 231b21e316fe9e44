"""Make stored files again, and compare their bytes.

As a program, RESULTS FILE ... prints the outcomes, so that the audit can choose its arithmetic.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

from nodeelim.common.errors import BuildError
from nodeelim.common.files import read_bytes
from nodeelim.replication import schemas
from nodeelim.replication.contents import STORED, rule_file, stored_starts
from nodeelim.replication.stored import making
from nodeelim.replication.stored.outcomes import (
    DIFFERS,
    OTHER_KERNELS,
    SAME,
    is_comparable,
    made_in,
)
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule, content

#: Entries of the provenance that say who made a rule, and not how.
CIRCUMSTANCES = ("versions", "commit", "code_differs_from_commit")


def rebuilt(results: Path, names: Iterable[str], made: pd.DataFrame) -> pd.DataFrame:
    """The rows of rebuilt.csv. `made` is made.csv."""

    def outcome(name: str) -> str:
        if not is_comparable(made, name):
            return OTHER_KERNELS
        try:
            return SAME if _text(results, name).encode() == read_bytes(results / name) else DIFFERS
        except BuildError:
            return DIFFERS

    with threadpool_limits(1):  # as the workflow's jobs have
        return schemas.REBUILT.frame({"file": name, "outcome": outcome(name)} for name in names)


def _text(results: Path, name: str) -> str:
    path = results / name
    case = path.parent.name, int(path.stem)
    if path.suffix == ".csv":
        return schemas.STUDY.text(
            making.study(case, list(schemas.STUDY.read(path).variant.unique()))
        )
    rule = making.replicate(
        case, [load(results / rule_file(STORED, c)) for c in stored_starts(case)]
    )
    kept = {key: value for key, value in load(path).provenance.items() if key in CIRCUMSTANCES}
    return str(content(Rule(*case, rule.nodes, rule.weights, {**rule.provenance, **kept}), "json"))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    print(schemas.REBUILT.text(rebuilt(folder, sys.argv[2:], made_in(folder))), end="")
