"""Every number in the report's text, as `\\val{name}`, and the lists that its sections follow.

Only the values that the report names are written. A number without data is left out,
and the report then prints "not run".
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.standings import cases_with, minimal_rules, tally
from nodeelim.catalog.store import SYMMETRIES
from nodeelim.domains import as_domain
from nodeelim.domains.base import MARGIN
from nodeelim.exact import validity
from nodeelim.replication import cases, design, integrands
from nodeelim.replication.analysis import blocks, findings, iterations
from nodeelim.replication.analysis.largest_errors import ROUNDING
from nodeelim.replication.analysis.ratios import DECIMALS
from nodeelim.replication.cases import paper_cases
from nodeelim.replication.claims import accuracy
from nodeelim.replication.claims.claim import DIFFERS, HOLDS, ON_READING, ON_START
from nodeelim.replication.claims.corrector import FEWEST_REMOVALS
from nodeelim.replication.contents import PAPER_TABLES
from nodeelim.replication.results import errors_of
from nodeelim.replication.schemas import CASE, NOT_RUN
from nodeelim.replication.typesetting.accuracy_numbers import Values, accuracy_numbers
from nodeelim.replication.typesetting.latex import domain_label, prose, signed
from nodeelim.solver.paper import corrector, elimination


def _constants(settings: Mapping[str, Any]) -> Values:
    return {f"run/{key}": settings[key] for key in ("scope", "seed", "samples")} | {
        "margin": f"{MARGIN:g}",
        "residual": f"{validity.RESIDUAL:g}",
        "tolerance": f"{corrector.TOLERANCE:g}",
        "rounding-level": f"{corrector.ROUNDING_LEVEL:g}",
        "most-iterations": corrector.MOST_ITERATIONS,
        "halvings": len(corrector.DAMPINGS) - 1,
        "most-failures": elimination.MOST_FAILURES,
        "wide-up-to": cases.WIDE_UP_TO,
        "wide": cases.candidates(0),
        "narrow": cases.candidates(10**9),
        "small-up-to": cases.SMALL_UP_TO,
        "oriented-degree": design.ORIENTED_DEGREE,
        "block-samples": min(settings["samples"], blocks.MOST_SAMPLES),
        "monomial-degree": accuracy.MONOMIAL_DEGREE,
        "quick": iterations.PUBLISHED["early"][1],
        "long": iterations.MOST,
        "fewest-removals": FEWEST_REMOVALS,
        "rounding": f"{ROUNDING:g}",
        "perturbation": f"{design.PERTURBATION:.0%}",
        "study-cases": len(cases.cases_of(settings["variant_degrees"])),
        "starts": design.starts_of(("T3", 5)).number,
        "triangle-starts": design.starts_of(("T2", 5)).number,
        "confidence": f"{findings.CONFIDENCE:.0%}",
        "last-stage": f"{iterations.LAST_STAGE:.0%}",
        "half-width": f"{settings['half_width']:g}",
        "error": settings["error"],
        "separation": f"{integrands.SEPARATION:g}",
        "paper-cases": len(paper_cases()),
    }


def _against_the_paper(name: str, counts: pd.DataFrame, column: str) -> Values:
    both = counts.dropna(subset=[column, "published"])
    if both.empty:
        return {}
    ours = both[column].sum()
    theirs = both.published.sum()
    gaps = both[column] - both.published
    values = {
        "cases": len(both),
        "total": ours,
        "published": theirs,
        **dict(zip(("fewer", "equal", "more"), tally(both, column, "published"), strict=True)),
        "nodes-below": -gaps.clip(upper=0).sum(),
        "nodes-above": gaps.clip(lower=0).sum(),
        "most-above": gaps.max(),
        "most-below": -gaps.min(),
    }
    return {f"{name}/{key}": value for key, value in values.items()}


def _run(counts: pd.DataFrame, proofs: pd.DataFrame) -> Values:
    values = _against_the_paper("run", counts, "n_elim") | {
        "run/symmetric": (~counts.symmetry.str.endswith("none")).sum(),
        "run/rules": len(counts),
        "run/proved": proofs.proved.sum(),
    }
    if proofs.proved.any():
        values["run/radius"] = f"{proofs.radius.max():.1e}"
    if len(further := counts[counts.published.isna()]):
        values |= {"run/further/cases": len(further), "run/further/total": further.n_elim.sum()}
    return values | _against_the_paper("catalog", counts, "catalog")


def _replicated(replicated: pd.DataFrame) -> Values:
    values = _against_the_paper("replicated", replicated, "nodes")
    if values:
        n_opt = sum(as_domain(r.domain).n_opt(r.degree) for r in replicated.itertuples())
        values["replicated/excess"] = replicated.nodes.sum() - n_opt
        values["replicated/published-excess"] = replicated.published.sum() - n_opt
        values["replicated/proved"] = replicated.proved.sum()
        values |= {f"replicated/{r.domain}/{r.degree}": r.nodes for r in replicated.itertuples()}
        for count, rules in replicated.groupby("candidates"):
            values |= _against_the_paper(f"replicated/K{count}", rules, "nodes")
        values["replicated/removals"] = (replicated.start - replicated.nodes).sum()
    if missing := len(paper_cases()) - len(replicated):
        values["replicated/missing"] = missing
    values["replicated/small"] = (replicated.equations <= cases.SMALL_UP_TO).sum()
    return values


def _records(records: pd.DataFrame) -> Values:
    values: Values = {"records/minimal": len(minimal_rules(records))}
    for symmetry in SYMMETRIES:
        contested = tally(cases_with(records, symmetry, contested=True))
        every = tally(cases_with(records, symmetry))
        values[f"records/{symmetry}/cases"] = sum(every)
        values[f"records/{symmetry}/below"], _, values[f"records/{symmetry}/above"] = every
        values[f"records/{symmetry}/contested/below"] = contested[0]
        values[f"records/{symmetry}/contested/cases"] = sum(contested)
    return values


def _as_printed(runs: pd.DataFrame, replicated: pd.DataFrame) -> Values:
    """The totals of the algorithm as printed, of our reading and of the paper, in its cases."""
    both = runs.merge(replicated, on=CASE, suffixes=("_as_printed", ""))
    if both.empty:
        return {}
    return {
        "small/cases": len(both),
        "small/as-printed": both.nodes_as_printed.sum(),
        "small/replicated": both.nodes.sum(),
        "small/published": both.published.sum(),
    }


def _claims(claims: pd.DataFrame) -> Values:
    values: Values = {}
    for subject, verdicts in claims.groupby("subject").verdict:
        name = f"claims/{subject}"
        values[f"{name}/all"] = len(verdicts)
        values[f"{name}/hold"] = (verdicts == HOLDS).sum()
        values[f"{name}/depend"] = verdicts.isin([ON_START, ON_READING]).sum()
        values[f"{name}/differ"] = (verdicts == DIFFERS).sum()
    if unjudged := (claims.verdict == NOT_RUN).sum():
        values["claims/not-run"] = unjudged
    values["claims/sensitive"] = claims.sensitive_to.notna().sum()
    for row in claims.itertuples():
        figures = {"starts": row.starts, "starts-met": row.starts_met}
        if pd.notna(row.value):
            figures |= {"value": f"{row.value:.1e}", "percent": f"{row.value:.1%}"}
        values |= {f"{row.id}/{key}": x for key, x in figures.items() if pd.notna(x)}
    return values


def _authors(authors: pd.DataFrame) -> Values:
    printed = [published_counts()[r.domain, r.degree].paper for r in authors.itertuples()]
    return _against_the_paper("authors", authors.assign(published=printed), "nodes") | {
        "authors/inside": (authors.positive & authors.interior).sum(),
        "authors/proved": authors.proved.sum(),
        "authors/residual": f"{authors.residual.max():.0e}",
        "authors/source": "; ".join(authors.source.unique()),
    }


def _quick_shares(found: pd.DataFrame) -> Values:
    """The share of the study's early solves that are quick, for the paper's method and each
    variant."""
    quick, early = (found[found.measure == f"{kind}_solves"] for kind in ("quick", "early"))
    shares = quick.set_index("id")[["paper", "value"]] / early.set_index("id")[["paper", "value"]]
    return {
        f"{name}/quick-share/{key}": f"{x:.0%}"
        for (name, key), x in shares.stack().dropna().items()
    }


def _iterations(counts: pd.DataFrame) -> Values:
    values: Values = {}
    for row in counts.itertuples():
        name = f"iterations/{row.equations}/{row.test}/{row.stage}"
        values |= {f"{name}/median": f"{row.median:g}", f"{name}/share": f"{row.percent_in_range}%"}
    return values


def _findings(found: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """The name and the LaTeX of each figure of findings.csv, with the decimals that it has
    there. A wide range of ratios ends in a whole number."""
    for row in found.to_dict("records"):
        name = f"{row['id']}/{row['measure']}"
        counted = row["measure"] in findings.MEASURES
        if pd.notna(row["degrees"]):
            yield f"{name}/degrees", prose(row["degrees"])
        for key in ("paper", "value", "difference", "low", "high"):
            if pd.notna(value := row[key]):
                decimals = 0 if key == "high" and value >= 10 else DECIMALS
                plain = f"{value:.1f}" if counted else f"{value:.{decimals}f}"
                is_change = counted and key not in ("paper", "value")
                yield f"{name}/{key}", signed(value) if is_change else plain


def _lists(settings: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The names and the LaTeX of the report's lists: its tables of counts, plots and
    experiments."""

    def plots(integrand: str) -> str:
        domains = settings["integrands"].get(integrand, [])
        calls = (rf"\errorplot{{{errors_of(integrand).name}_{domain}}}" for domain in domains)
        return "".join(calls) or NOT_RUN

    in_the_paper = {
        domain: f" (the paper's Table~{number})"
        for number, domain in enumerate(PAPER_TABLES.values(), start=1)
    }
    tables = (
        rf"\counttable{{{name}}}{{{domain_label(name)}{in_the_paper.get(name, '')}}}"
        for name in settings["degrees"]
    )
    yield "count-tables", "".join(tables)
    experiments = [r"\ownvariants"] if settings["own_variants"] else []
    for name in settings["integrands"]:
        yield f"{name}/plots", plots(name)
        if design.INTEGRANDS[name].own:
            label = prose(design.INTEGRANDS[name].label)
            experiments.append(rf"\ownintegrand{{{name}}}{{{label}}}")
    if experiments:
        yield "experiments", "".join(experiments)


def numbers(data: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    """The text of paper/tables/numbers.tex, from the value of each source of the tables."""
    values = _constants(settings) | _run(data["counts"], data["proofs"])
    values |= _replicated(data["replicated"]) | _records(data["records"])
    values |= _claims(data["claims"]) | _iterations(data["iterations"])
    values |= accuracy_numbers(data) | _as_printed(data["as_printed"], data["replicated"])
    values |= _quick_shares(data["findings"])
    values |= _authors(data["authors"])
    if "authors" not in set(data["all_errors"][design.PAPERS_INTEGRAND].rule):
        values["authors/errors-left-out"] = "yes"
    texts = {name: prose(str(value)) for name, value in values.items()}
    texts |= dict([*_findings(data["findings"]), *_lists(settings)])
    named = _find_names(data["report_text"])
    texts = {name.replace("_", "-"): text for name, text in texts.items()}
    return "".join(
        rf"\setval{{{name}}}{{{text}}}" + "\n"
        for name, text in texts.items()
        if name in named or name.endswith("/plots")
    )


def _find_names(report: str) -> set[str]:
    """The values that a report asks for, by the macros at the top of report.tex."""
    names = set(re.findall(r"\\(?:val|ifval)\{([^}]*)\}", report))
    for macro, stem in re.findall(r"\\(ratio|change)\{([^}]*)\}", report):
        centre = "value" if macro == "ratio" else "difference"
        names.update(f"{stem}/{part}" for part in (centre, "low", "high"))
    return names
