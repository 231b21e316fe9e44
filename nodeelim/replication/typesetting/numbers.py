"""Every number in the report's text, as `\\val{name}`."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nodeelim import study
from nodeelim.common.records import Row, read_rows
from nodeelim.exact import validity
from nodeelim.replication import design, findings, iterations
from nodeelim.replication.claims import verdict
from nodeelim.replication.printed import paper_cells
from nodeelim.replication.standings import cells_with, tally
from nodeelim.replication.typesetting.latex import prose, signed
from nodeelim.solver.published import corrector, elimination

Values = dict[str, Any]


def _constants(settings: Mapping[str, Any]) -> Values:
    return {f"run/{key}": settings[key] for key in ("scope", "seed", "samples")} | {
        "margin": f"{validity.MARGIN:g}",
        "residual": f"{validity.RESIDUAL:g}",
        "tolerance": f"{corrector.TOLERANCE:g}",
        "rounding-level": f"{corrector.ROUNDING_LEVEL:g}",
        "most-iterations": corrector.MOST_ITERATIONS,
        "halvings": len(corrector.DAMPINGS) - 1,
        "most-failures": elimination.MOST_FAILURES,
        "wide-up-to": design.WIDE_UP_TO,
        "wide": design.candidates(0),
        "narrow": design.candidates(10**9),
        "stored-up-to": design.STORED_UP_TO,
        "perturbation": f"{design.PERTURBATION:.0%}",
        "study-cells": len(design.STUDY_CELLS),
        "starts": design.start_count("T3", 5),
        "triangle-starts": design.start_count("T2", 5),
        "confidence": f"{findings.CONFIDENCE:.0%}",
        "last-stage": f"{iterations.LAST_STAGE:.0%}",
        "half-width": f"{study.HALF_WIDTH:g}",
        "paper-cells": len(paper_cells()),
    }


def _against_the_paper(name: str, rows: list[Row], column: str) -> Values:
    pairs = [
        (int(row[column]), int(row["published"]))
        for row in rows
        if row["published"] and row[column]
    ]
    ours, theirs = sum(a for a, _ in pairs), sum(b for _, b in pairs)
    values = {
        "cells": len(pairs),
        "total": ours,
        "published": theirs,
        "gap": f"{abs(ours - theirs) / max(theirs, 1):.1%} {'fewer' if ours < theirs else 'more'}",
        **dict(zip(("fewer", "equal", "more"), tally(rows, column, "published"), strict=True)),
        "most-above": max((a - b for a, b in pairs), default=0),
        "most-below": max((b - a for a, b in pairs), default=0),
    }
    return {f"{name}/{key}": value for key, value in values.items()}


def _records(rows: list[Row]) -> Values:
    values = {}
    for symmetry in ("auto", "full"):
        values[f"records/{symmetry}/above"] = tally(r for r in rows if r["symmetry"] == symmetry)[2]
        for label, contested in (("contested", True), ("other", False)):
            counts = tally(cells_with(rows, symmetry, contested))
            for key, count in zip(
                ("below", "equal", "above", "cells"), (*counts, sum(counts)), strict=True
            ):
                values[f"records/{symmetry}/{label}/{key}"] = count
    return values


def numbers(results: Path, settings: Mapping[str, Any]) -> str:
    """The text of paper/tables/numbers.tex."""
    counts, proofs, replicated, claims, found, steps, records = (
        read_rows(results / f"{name}.csv")
        for name in (
            "counts",
            "proofs",
            "replicated",
            "claims",
            "findings",
            "iterations",
            "records",
        )
    )
    values = _constants(settings) | _records(records)
    values |= _against_the_paper("run", counts, "n_elim") | _against_the_paper(
        "catalog", counts, "catalog"
    )
    values |= _against_the_paper("replicated", replicated, "nodes")
    radii = [float(row["radius"]) for row in proofs if row["radius"]]
    verdicts = Counter(row["verdict"] for row in claims)
    values |= {
        "run/method": " and ".join(sorted({row["method"] for row in counts})),
        "run/symmetric": sum(row["symmetry"].split()[-1] != "none" for row in counts),
        "run/rules": len(counts),
        "run/proved": sum(row["proved"] == "yes" for row in proofs),
        "run/radius": f"{max(radii, default=0):.1e}",
        "replicated/proved": sum(row["proved"] == "yes" for row in replicated),
        "replicated/removals": sum(int(row["start"]) - int(row["nodes"]) for row in replicated),
        "claims/all": len(claims),
        "claims/hold": verdicts[verdict.HOLDS],
        "claims/depend": verdicts[verdict.ON_START] + verdicts[verdict.ON_READING],
        "claims/differ": verdicts[verdict.DIFFERS],
    }
    for row in claims:
        values |= {f"{row['id']}/{key}".replace("_", "-"): row[key] for key in ("ours", "verdict")}
    for row in steps:
        name = f"iterations/{row['equations']}/{row['test']}/{row['stage']}"
        values |= {f"{name}/median": row["median"], f"{name}/share": f"{row['percent_in_range']}%"}
    texts = {name: prose(str(value)) for name, value in values.items()}
    for row in found:
        name = f"{row['id']}/{row['measure']}".replace("_", "-")
        keys = "paper", "value", "difference", "low", "high", "verdict"
        texts |= {f"{name}/{key}": signed(row[key]) for key in keys if row[key]}
    return "".join(f"\\setval{{{name}}}{{{text}}}\n" for name, text in texts.items())
