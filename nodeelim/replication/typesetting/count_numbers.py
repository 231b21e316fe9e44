"""The numbers in the report's text that compare node counts, by their names in `\\val`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.standings import cases_with, minimal_rules, tally
from nodeelim.catalog.store import SYMMETRIES
from nodeelim.domains import as_domain
from nodeelim.replication.cases import SMALL_UP_TO, paper_cases
from nodeelim.replication.schemas import CASE
from nodeelim.replication.typesetting.latex import Values, in_words, out_of

OUTCOMES = "fewer", "equal", "more"  # in the order of `tally`


def count_numbers(data: Mapping[str, Any], seed: int) -> Values:
    """`data` has the value of each source of the tables, and `seed` is that of our solver."""
    counts = data["counts"]
    replicated = data["replicated"]
    values = _replicated(replicated) | _authors(data["authors"])
    values |= _as_printed(data["as_printed"], replicated) | _rounding(data["rounding"], replicated)
    values |= _solver(counts, data["proofs"]) | _seeds(counts, seed, data["seeds"])
    return values | _against_the_paper("catalog", counts, "catalog") | _records(data["records"])


def _against_the_paper(name: str, counts: pd.DataFrame, column: str) -> Values:
    both = counts.dropna(subset=[column, "published"])
    if both.empty:
        return {}
    gaps = both[column] - both.published
    values = {
        "cases": len(both),
        "total": both[column].sum(),
        "published": both.published.sum(),
        **dict(zip(OUTCOMES, map(in_words, tally(both, column, "published")), strict=True)),
        "largest-gap": gaps.abs().max(),
        "nodes-below": -gaps.clip(upper=0).sum(),
        "nodes-above": gaps.clip(lower=0).sum(),
    }
    return {f"{name}/{key}": value for key, value in values.items()}


def _replicated(replicated: pd.DataFrame) -> Values:
    values = _against_the_paper("replicated", replicated, "nodes")
    if values:
        n_opt = sum(as_domain(r.domain).n_opt(r.degree) for r in replicated.itertuples())
        values["replicated/excess"] = replicated.nodes.sum() - n_opt
        values["replicated/published-excess"] = replicated.published.sum() - n_opt
        values["replicated/proved"] = out_of(replicated.proved.sum(), len(replicated))
        values |= {f"replicated/{r.domain}/{r.degree}": r.nodes for r in replicated.itertuples()}
    if missing := len(paper_cases()) - len(replicated):
        values["replicated/missing"] = missing
    values["replicated/small"] = (replicated.equations <= SMALL_UP_TO).sum()
    return values


def _authors(authors: pd.DataFrame) -> Values:
    published = [published_counts()[r.domain, r.degree].paper for r in authors.itertuples()]
    return _against_the_paper("authors", authors.assign(published=published), "nodes") | {
        "authors/proved": authors.proved.sum(),
        "authors/source": "; ".join(authors.source.unique()),
    }


def _as_printed(runs: pd.DataFrame, replicated: pd.DataFrame) -> Values:
    """The totals of the algorithm as published, of our reading and of the paper, in its cases."""
    both = runs.merge(replicated, on=CASE, suffixes=("_as_printed", ""))
    if both.empty:
        return {}
    return {
        "small/as-printed": both.nodes_as_printed.sum(),
        "small/replicated": both.nodes.sum(),
        "small/published": both.published.sum(),
    }


def _rounding(runs: pd.DataFrame, replicated: pd.DataFrame) -> Values:
    """How the counts change when the starting rules are perturbed in their last bits."""
    both = runs.merge(replicated, on=CASE, suffixes=("", "_replicated"))
    if both.empty:
        return {}
    both["change"] = (both.nodes - both.nodes_replicated).abs()
    changes = both.groupby(CASE).change.max()
    totals = both.groupby("seed").nodes.sum()
    values = {
        "rounding/runs": len(totals),
        "rounding/changed": out_of((changes > 0).sum(), len(changes)),
        "rounding/totals": f"{totals.min()} to {totals.max()}",
    }
    return values | ({"rounding/largest-change": changes.max()} if changes.any() else {})


def _solver(counts: pd.DataFrame, proofs: pd.DataFrame) -> Values:
    values = _against_the_paper("run", counts, "n_elim")
    values["run/proved"] = out_of(proofs.proved.sum(), len(proofs))
    if proofs.proved.any():
        values["run/radius"] = f"{proofs.radius.max():.1e}"
    if len(further := counts[counts.published.isna()]):
        values |= {"run/further/cases": len(further), "run/further/total": further.n_elim.sum()}
    return values


def _seeds(counts: pd.DataFrame, seed: int, others: pd.DataFrame) -> Values:
    """The spread of our solver's total in the paper's cases, over the run's seed and the `others`.
    It is left out unless those cover all of the run's cases in the paper."""
    counts = counts.dropna(subset="published")
    own = counts[CASE].assign(seed=seed, nodes=counts.n_elim)
    runs = pd.concat([own, others[others.seed != seed]]).merge(counts[[*CASE, "published"]])
    totals = runs.groupby("seed").nodes.sum()
    if len(totals) < 2 or len(runs) < len(totals) * len(counts):
        return {"seeds/not-run": "yes"}
    above = runs[runs.nodes > runs.published]
    values: Values = {
        "seeds/number": len(totals),
        "seeds/median": f"{totals.median():g}",
        "seeds/totals": f"{totals.min()} to {totals.max()}",
        "seeds/builds": len(runs),
    }
    if len(above):
        values["seeds/above"] = above.seed.nunique()
        values["seeds/builds-above"] = len(above)
        values["seeds/most-above"] = (above.nodes - above.published).max()
    if totals[seed] == totals.min():
        values["seeds/is-best"] = "yes"
    return values


def _records(records: pd.DataFrame) -> Values:
    """The catalogue against the best known counts, in the contested cases and in the others."""
    values: Values = {"records/minimal": len(minimal_rules(records))}
    for symmetry in SYMMETRIES:
        for kind, is_contested in (("contested", True), ("other", False)):
            name = f"records/{symmetry}/{kind}"
            found = tally(cases_with(records, symmetry, is_contested))
            values[f"{name}/cases"] = sum(found)
            values |= {f"{name}/{key}": in_words(n) for key, n in zip(OUTCOMES, found, strict=True)}
    return values
