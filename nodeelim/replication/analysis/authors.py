"""authors.csv: measurements of the rules that the paper's authors have released."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nodeelim.common.errors import InputError
from nodeelim.common.files import checksum
from nodeelim.domains import as_domain
from nodeelim.inspection.proof import prove
from nodeelim.inspection.verification import verify
from nodeelim.replication.analysis.largest_errors import ErrorMeter
from nodeelim.replication.cases import Case, paper_cases
from nodeelim.replication.integrands import BUILT_IN, Sampling
from nodeelim.replication.keys import errors_key
from nodeelim.replication.schemas import AUTHORS, CASE

LABELS = re.compile(r"^\w+:.*|^q\[\d+\]:", re.MULTILINE)  # the header, and the numbers of the rows
LAYOUT: dict[str, Any] = {"weight": "first", "coordinates": "cartesian", "cell": "paper"}


def find_files(folder: Path, tell: Callable[[str], None]) -> dict[Case, Path]:
    """The files in a folder that are named after a case of Tables 1-4, as T3-9.txt is."""
    if not folder.is_dir():
        raise InputError(f"set authors_folder to a folder of rule files; {str(folder)!r} is none")
    named = {case: folder / "{}-{}.txt".format(*case) for case in paper_cases()}
    found = {case: path for case, path in named.items() if path.is_file()}
    if others := sorted(path.name for path in set(folder.iterdir()) - set(found.values())):
        tell(f"Not read, since not named as T3-9.txt is after Tables 1-4: {', '.join(others)}")
    if not found:
        raise InputError(f"{folder} has no file of a rule of Tables 1-4")
    return found


def measure_files(files: dict[Case, Path], source: str, sampling: Sampling) -> pd.DataFrame:
    """A row of authors.csv for each file. `source` is the credit."""
    rows = []
    for (domain, degree), path in files.items():
        report = verify(path, domain, degree, **LAYOUT)
        if report.degree < degree:
            raise InputError(f"{path} is no rule of degree {degree}: {report.findings[0].text}")
        proof = prove(path, domain, degree, **LAYOUT)
        row = {key: getattr(report, key) for key in ("nodes", "residual", "positive", "interior")}
        row |= {"proved": proof.proved, "radius": proof.radius, "reason": proof.reason}
        row |= {"sha256": checksum(path), "source": source}
        rows.append({"domain": domain, "degree": degree} | row)
    return AUTHORS.typed(pd.DataFrame(rows).merge(measure_errors(files, sampling)))


def measure_errors(files: dict[Case, Path], sampling: Sampling) -> pd.DataFrame:
    """For each file, the errors on the project's integrands, and their key."""
    meter_of = cache(lambda name, domain: ErrorMeter(BUILT_IN[name], as_domain(domain), sampling))
    rows = []
    for (domain, degree), path in files.items():
        table = np.loadtxt(LABELS.sub("", path.read_text()).splitlines(), ndmin=2)
        points = table[:, 1:].copy(), table[:, 0].copy()
        if not np.isclose(points[1].sum(), as_domain(domain).volume):
            raise InputError(f"{path}: the weights must sum to the volume of {domain}")
        row = {"domain": domain, "degree": degree, "errors_key": errors_key(sampling)}
        for name, integrand in BUILT_IN.items():
            applies = domain in (integrand.domains or [domain])
            found = meter_of(name, domain).measure(points) if applies else {}
            row |= {f"{name}_{kind}": found.get(kind) for kind in ("absolute", "relative")}
        rows.append(row)
    return pd.DataFrame(rows)


def merge_rows(fresh: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """The fresh rows, and the earlier ones of other cases, in the order of Tables 1-4."""
    rows = pd.concat([fresh, earlier]).drop_duplicates(CASE)
    return pd.DataFrame(paper_cases(), columns=CASE).merge(rows)
