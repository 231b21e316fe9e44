"""How the target `replication` puts its results into results/replication/."""

from pathlib import Path

import pandas as pd

from nodeelim.common.files import read_bytes, write_atomically
from nodeelim.common.locking import exclusive
from nodeelim.replication import schemas
from nodeelim.replication.arithmetic import PORTABLE_KERNELS
from nodeelim.replication.contents import AUTHORS, MADE, PROOFS
from nodeelim.replication.printed import PRINTED_TABLES
from nodeelim.replication.proofs import proofs
from nodeelim.replication.schemas import CASE
from nodeelim.rules.loading import load


def store(source: Path, made: pd.DataFrame, results: Path) -> str:
    """Keep a file if portable kernels made it, and say what that changed. `made` is its row of
    made.csv. A stored file with the same numbers and kernels stays, and so keeps its commit."""
    name = made.file.item()
    target, before = results / name, schemas.read_if_any(results / MADE).set_index("file")
    same = target.is_file() and _same_numbers(source, target)
    if same:
        outcome = f"{target}: the same numbers ({_size(source)})"
    elif target.is_file():
        outcome = f"{target}: other numbers ({_size(source)}, was {_size(target)})"
    else:
        outcome = f"{target}: new ({_size(source)})"
    if made.kernels.item() != PORTABLE_KERNELS:
        return f"{outcome}; not stored, since the arithmetic was not portable"
    if same and before.kernels.get(name) == PORTABLE_KERNELS:
        return f"{outcome}; kept"

    action = "replaced" if target.is_file() else "stored"
    proof = proofs([load(source)]) if target.suffix == ".json" else None
    target.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(target, read_bytes(source))
    if proof is not None:
        store_proofs(proof, results)
    with exclusive(results / MADE):
        rows = pd.concat([made, schemas.read_if_any(results / MADE)]).drop_duplicates("file")
        schemas.write(results / MADE, rows.sort_values("file"))
    return f"{outcome}; {action}"


def store_proofs(fresh: pd.DataFrame, results: Path) -> None:
    with exclusive(results / PROOFS):
        schemas.write(results / PROOFS, with_earlier(fresh, schemas.read_if_any(results / PROOFS)))


def with_earlier(fresh: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """The fresh rows, and the earlier ones of other cases, in the order of Tables 1-4."""
    rows = pd.concat([fresh, earlier]).drop_duplicates(CASE)
    return schemas.PRINTED.read(PRINTED_TABLES)[CASE].merge(rows)


def _size(path: Path) -> str:
    try:
        if path.suffix == ".json":
            return f"{len(load(path))} nodes"
        if path.name == Path(AUTHORS).name:
            return f"{schemas.read(path).nodes.sum()} nodes"
        runs = schemas.STUDY.read(path)
        return f"{runs.nodes.sum()} nodes in {len(runs)} runs"
    except ValueError:
        return "unreadable"


def _same_numbers(first: Path, second: Path) -> bool:
    try:
        if first.suffix != ".json":
            return read_bytes(first) == read_bytes(second)
        one, other = load(first), load(second)
        return one == other and one.provenance["removals"] == other.provenance.get("removals")
    except ValueError:
        return False
