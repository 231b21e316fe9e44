"""Tables 1-4: their node counts, and their arithmetic."""

from collections.abc import Iterator

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.domains import as_domain
from nodeelim.replication.analysis.spread import rounding_tolerance
from nodeelim.replication.cases import PRINTED_TABLES, paper_cases
from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict
from nodeelim.replication.design import PAPER
from nodeelim.replication.schemas import CASE, NOT_RUN, PRINTED

ALLOWANCE = 0.01  # on the total, since single counts change with the start


def counts(replicated: pd.DataFrame, study: pd.DataFrame) -> Iterator[Claim]:
    """The verdict on the total of the node counts. A perturbed run is one start on all cases that
    the study shares with Tables 1-4."""
    ours = replicated.nodes.sum()
    theirs = replicated.published.sum()
    # On a few small rules, the measured spread is larger than ALLOWANCE.
    allowance = max(ALLOWANCE * theirs, rounding_tolerance(study, theirs))
    wording = f"{allowance} nodes" if allowance > ALLOWANCE * theirs else f"{ALLOWANCE:.0%}"
    claim = "Algorithms 1-3 reach the counts of Tables 1-4"
    row = Claim("n_elim", claim, "Tables 1-4", NOT_RUN, NOT_RUN, f"at most {wording} more")
    if replicated.empty:
        yield row
        return
    ratios = _compare_perturbed_totals(replicated, study)

    def judge(excess: float) -> str:
        return verdict(ours <= theirs + excess, list(ratios <= 1 + excess / theirs))

    other_tests = {"no node more": judge(0), "at most 2% more": judge(0.02 * theirs)}
    yield row._replace(
        published=f"{theirs} nodes in {len(replicated)} of the {len(paper_cases())} rules",
        ours=f"{ours} nodes against {theirs}",
        verdict=judge(allowance),
        sensitive_to=find_other_outcome(judge(allowance), other_tests),
    ).with_starts(list(ratios <= 1 + allowance / theirs))


def _compare_perturbed_totals(replicated: pd.DataFrame, study: pd.DataFrame) -> pd.Series:
    """For each perturbed start that all cases have, our total divided by the paper's."""
    runs = study[study.variant == PAPER].merge(replicated[[*CASE, "published"]])
    totals = runs.groupby("start")[["nodes", "published"]].sum()
    complete = totals[totals.published == totals.published.max()]
    return complete.nodes / complete.published


def arithmetic() -> Iterator[Claim]:
    """The verdicts on the rows of Tables 1-4 that follow from formulas."""
    rows = PRINTED.read(PRINTED_TABLES)
    cases = [(as_domain(row.domain), row.degree) for row in rows.itertuples()]
    nodes = [published_counts()[domain.name, p].paper or 0 for domain, p in cases]
    n_opt = pd.Series([domain.n_opt(p) for domain, p in cases])
    gaps = {
        "n_tp": rows.n_tp - [len(domain.product_rule(p)[1]) for domain, p in cases],
        "n_opt": rows.n_opt - n_opt,
        "i_opt": rows.i_opt - [round(a / b, 2) for a, b in zip(n_opt, nodes, strict=True)],
    }
    is_close = bool((abs(rows.i_opt - n_opt / nodes) < 0.01).all())
    for key, gap in gaps.items():
        wrong = [f"{d} at p = {p}" for d, p in rows.loc[gap != 0, CASE].itertuples(index=False)]
        yield Claim(
            key,
            f"The values of {key} in Tables 1-4",
            f"{len(rows)} entries",
            f"{len(rows) - len(wrong)} agree" + (f"; not {', '.join(wrong)}" if wrong else ""),
            verdict(not wrong),
            "rounded to two places" if key == "i_opt" else "all equal",
            find_other_outcome(not wrong, {"within 0.01": is_close}) if key == "i_opt" else None,
        )
    square = [
        f"{domain.name} at p = {p}"
        for (domain, p), count in zip(cases, nodes, strict=True)
        if domain.equations(p) == (domain.dim + 1) * count
    ]
    only = "T2 at p = 5"
    claim = "Only one rule has M = N"
    yield Claim("square", claim, only, ", ".join(square), verdict(square == [only]), "no other")
