"""How each stored file is made. The target `replication` and every check of its bytes call this."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from nodeelim.replication import design
from nodeelim.replication.contents import equations
from nodeelim.replication.design import Case
from nodeelim.replication.stored.variants import compare
from nodeelim.rules.rule import Rule
from nodeelim.solver.builder import build


def replicate(
    case: Case,
    starts: Sequence[Rule],
    checkpoint: Path | None = None,
    progress: Callable[[str], None] | None = None,
) -> Rule:
    """One case of Tables 1-4, from the replicated rules of `stored_starts`."""
    candidates = design.candidates(equations(case))
    return build(
        *case,
        method="paper",
        candidates=candidates,
        starts=starts,
        checkpoint=checkpoint,
        progress=progress,
    )


def study(case: Case, variants: Sequence[str] | None = None) -> pd.DataFrame:
    """One case of the study; by default with all variants that are stored."""
    names = variants or design.variants(design.BASELINE, design.ALTERNATIVE, design.READING)
    return compare(case, names, design.start_count(*case), design.STUDY_SEED)
