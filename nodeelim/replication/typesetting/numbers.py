"""Every number in the report's text, as `\\val{name}`, and the lists that its sections follow.

Only the values that the report names are written. A number without data is left out,
and the report then prints "not run".
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from nodeelim.domains.base import MARGIN
from nodeelim.exact import validity
from nodeelim.replication import cases, design, integrands
from nodeelim.replication.analysis import blocks, findings, iterations
from nodeelim.replication.analysis.largest_errors import ROUNDING
from nodeelim.replication.analysis.ratios import DECIMALS
from nodeelim.replication.cases import paper_cases
from nodeelim.replication.claims import accuracy
from nodeelim.replication.claims.claim import DIFFERS, HOLDS, ON_READING, ON_RUN
from nodeelim.replication.claims.corrector import FEWEST_REMOVALS, is_mostly_quick, select_runs
from nodeelim.replication.contents import PAPER_TABLES
from nodeelim.replication.results import errors_of
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.typesetting.accuracy_numbers import accuracy_numbers
from nodeelim.replication.typesetting.count_numbers import count_numbers
from nodeelim.replication.typesetting.latex import (
    Values,
    domain_label,
    in_words,
    out_of,
    prose,
    signed,
)
from nodeelim.solver.paper import corrector, elimination, factoring, iteration


def _constants(settings: Mapping[str, Any]) -> Values:
    return {f"run/{key}": settings[key] for key in ("seed", "samples")} | {
        "margin": f"{MARGIN:g}",
        "residual": f"{validity.RESIDUAL:g}",
        "tolerance": f"{corrector.TOLERANCE:g}",
        "rounding-level": f"{corrector.ROUNDING_LEVEL:g}",
        "most-iterations": corrector.MOST_ITERATIONS,
        "halvings": len(corrector.DAMPINGS) - 1,
        "most-failures": elimination.MOST_FAILURES,
        "iterated-from": factoring.ITERATED_FROM,
        "step-accuracy": f"{iteration.ACCURACY:g}",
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
        "least-error": f"{ROUNDING:g}",
        "perturbation": f"{design.PERTURBATION:.0%}",
        "study-cases": len(cases.cases_of(settings["variant_degrees"])),
        "study-domains": ", ".join(settings["variant_degrees"]),
        "starts": design.starts_of(("T3", 5)).number,
        "triangle-starts": design.starts_of(("T2", 5)).number,
        "confidence": f"{findings.CONFIDENCE:.0%}",
        "last-stage": f"{iterations.LAST_STAGE:.0%}",
        "half-width": f"{settings['half_width']:g}",
        "error": settings["error"],
        "separation": f"{integrands.SEPARATION:g}",
        "paper-cases": len(paper_cases()),
    }


def _claims(claims: pd.DataFrame) -> Values:
    values: Values = {}
    for subject, verdicts in claims.groupby("subject").verdict:
        name = f"claims/{subject}"
        values[f"{name}/all"] = len(verdicts)
        values[f"{name}/hold"] = in_words((verdicts == HOLDS).sum())
        values[f"{name}/depend"] = in_words(verdicts.isin([ON_RUN, ON_READING]).sum())
        values[f"{name}/differ"] = in_words((verdicts == DIFFERS).sum())
    if unjudged := (claims.verdict == NOT_RUN).sum():
        values["claims/not-run"] = unjudged
    for row in claims.itertuples():
        if pd.notna(row.starts):
            values[f"{row.id}/starts"] = out_of(row.starts_met, row.starts)
        if pd.notna(row.value):
            values[f"{row.id}/value"] = f"{row.value:.1e}"
            values[f"{row.id}/percent"] = f"{row.value:.1%}"
    return values


def _quick_runs(study: pd.DataFrame) -> Values:
    """How many perturbed runs have mostly quick solves by the authors' test of convergence."""
    values = {}
    for variant in (design.PAPER, "one-candidate"):
        if runs := select_runs(study, variant, "monomial"):
            values[f"{variant}/quick-runs"] = out_of(sum(map(is_mostly_quick, runs)), len(runs))
    return values


def _iterations(counts: pd.DataFrame) -> Values:
    values: Values = {}
    for row in counts.itertuples():
        name = f"iterations/{row.equations}/{row.test}/{row.stage}"
        values |= {f"{name}/median": f"{row.median:g}", f"{name}/share": f"{row.percent_in_range}%"}
        values[f"{name}/solves"] = row.solves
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
    values = _constants(settings) | count_numbers(data, settings["seed"]) | accuracy_numbers(data)
    values |= _claims(data["claims"]) | _iterations(data["iterations"])
    values |= _quick_runs(data["study"])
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
