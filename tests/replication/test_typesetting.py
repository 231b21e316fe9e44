"""Tables say what the data says, and text stays text."""

import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import nodeelim
from nodeelim.catalog.best_known import published_counts
from nodeelim.replication.cases import paper_cases
from nodeelim.replication.results import FINDINGS, NODE_COUNTS, REPLICATED
from nodeelim.replication.sauter_schwab import CONTACTS, KERNELS
from nodeelim.replication.schemas import AUTHORS, SEEDS
from nodeelim.replication.typesetting.accuracy import ratios_table, touching_table
from nodeelim.replication.typesetting.accuracy_numbers import _touching
from nodeelim.replication.typesetting.count_numbers import _replicated, _rounding, _seeds
from nodeelim.replication.typesetting.counts import excess_table, with_sources
from nodeelim.replication.typesetting.latex import prose
from nodeelim.replication.typesetting.numbers import _find_names
from nodeelim.replication.typesetting.tables import (
    claims_table,
    typeset,
    variants_table,
)

SETTINGS = {"rules": "build", "degrees": {"T4": [5, 6]}}


def two_degrees():
    row = {"domain": "T4", "degree": 5, "n_tp": 81, "n_opt": 26, "n_elim": 25}
    row |= {"symmetry": "C4", "published": 26, "replicated": 27}
    row |= {"catalog": 24, "catalog_symmetry": "none", "catalog_proved": False}
    counts = NODE_COUNTS.frame([row, row | {"degree": 6, "published": None, "replicated": None}])
    proofs = pd.DataFrame({"domain": "T4", "degree": [6, 5], "proved": [False, True]})
    data = {"counts": counts, "proofs": proofs, "replicated": proofs[1:]}
    return data | {"authors": AUTHORS.frame()}


def test_a_table_has_a_row_for_each_source_and_marks_symmetry_and_missing_proofs():
    authors = pd.DataFrame([{"domain": "T4", "degree": 5, "nodes": 29, "proved": False}])
    table = typeset("T4", two_degrees() | {"authors": authors}, SETTINGS)
    for line in (
        r"published & 26 & -- \\",
        r"authors' files & 29\rlap{$^{\dagger}$} & not run \\",
        r"replicated & 27 & not run \\",
        r"our solver & 25\rlap{$^{*}$} & 25\rlap{$^{*\dagger}$} \\",
        r"catalogue & 24\rlap{$^{\dagger}$} &",
    ):
        assert line in table


def test_the_excess_is_summed_over_the_replicated_rules_alone():
    table = excess_table(with_sources(two_degrees()), "method fast")
    assert r"all & 1 & 26 & $0$ & not run & $1$ & $-1$ & $-2$ \\" in table


def test_a_variant_without_data_is_not_run():
    found = FINDINGS.frame([{"id": "hard-cap", "measure": "nodes", "verdict": "not run"}] * 2)
    table = variants_table(found, "reading")
    assert table.count("not run") == 7 * 4 and "0.0" not in table


def test_a_ratio_is_not_rounded_a_second_time():
    row = {"id": "T3/tensor-over-replicated", "measure": "equal nodes", "verdict": "mixed"}
    found = FINDINGS.frame([row | {"value": 26.75, "low": 1.96, "high": 522.1}])
    assert "& 26.75 (2.0--522) &" in ratios_table(found)


def touching_errors():
    curves = {"Gauss-Legendre": (16, 1e-8), "Gauss-Jacobi": (4, 1e-8), "C4": (9, 1e-5)}
    curves |= {"T2xC2": (2, 1e-5), "reference": (99, 1e-9)}
    return pd.DataFrame(
        {"contact": contact, "kernel": kernel, "rule": rule, "nodes": nodes, "relative": error}
        for contact in CONTACTS
        for kernel in KERNELS
        for rule, (nodes, error) in curves.items()
    )


def test_the_table_of_touching_triangles_marks_the_fewest_nodes_and_a_miss():
    row = r"common edge & 16 & 4 & 9 & \textbf{2} & 16 & \textbf{4} & not reached & not reached"
    assert row in touching_table(touching_errors())


def test_touching_triangles_are_judged_against_the_better_baseline_and_misses_are_counted():
    values = _touching(touching_errors())
    for domain, fewer, ratios in (("C4", "none", "2.2 to 2.2"), ("T2xC2", "3", "0.5 to 0.5")):
        name = f"touching/Laplace/{domain}"
        assert (values[f"{name}/fewer"], values[f"{name}/ratios"]) == (fewer, ratios)
        assert values[f"{name}/not-reached"] == 3


def counts_by_seed(*runs):
    return pd.DataFrame(
        {"seed": seed, "domain": "T2", "degree": degree, "nodes": nodes}
        for seed, counts in enumerate(runs, start=1)
        for degree, nodes in zip((9, 11), counts, strict=False)
    )


def test_the_spread_over_seeds_includes_the_runs_own_and_counts_those_above_the_paper():
    counts = counts_by_seed((19, 26)).rename(columns={"nodes": "n_elim"}).assign(published=[19, 27])
    others = counts_by_seed((19, 27), (20, 30), (19, 28))
    values = _seeds(counts, 0, others)
    expected = {"number": 4, "median": "46.5", "totals": "45 to 50", "builds": 8, "above": 2}
    expected |= {"builds-above": 3, "most-above": 3, "is-best": "yes"}
    assert values == {f"seeds/{key}": value for key, value in expected.items()}
    worst = _seeds(counts.assign(n_elim=30), 2, others)
    assert worst["seeds/totals"] == "46 to 60" and "seeds/is-best" not in worst


@pytest.mark.parametrize("others", [counts_by_seed((19,)), SEEDS.frame()])
def test_without_other_seeds_for_every_case_there_is_no_spread(others):
    counts = counts_by_seed((19, 26)).rename(columns={"nodes": "n_elim"}).assign(published=[19, 27])
    assert _seeds(counts, 0, others) == {"seeds/not-run": "yes"}


def test_the_effect_of_rounding_is_measured_from_the_replicated_counts():
    replicated = counts_by_seed((20, 27)).drop(columns="seed")
    values = _rounding(counts_by_seed((20, 25), (20, 28)), replicated)
    assert list(values.values()) == [2, "1 of 2", "45 to 48", 2]


def test_the_papers_form_has_its_four_rows_and_folds_table_1():
    sizes = {case: published_counts()[case].paper for case in paper_cases() if case[0] == "T2"}
    rules = [nodeelim.Rule(*case, [[0.5, 0.2]] * n, [1] * n) for case, n in sizes.items()]
    data = {"replicated_rules": rules}
    rows = [
        line.strip(" \\").split(" & ") for line in typeset("table1", data, SETTINGS).split("\n")
    ]
    rows = [row for row in rows if len(row) > 1]
    labels = [rf"${s[0]}_\mathrm{{{s[2:]}}}$" for s in ("n_tp", "n_elim", "n_opt", "i_opt")]
    assert [row[0] for row in rows] == ["degree", *labels] * 2
    assert [" ".join(row[1:]) for row in rows[:5]] == [
        "3 5 7 9 11 13 15",
        "4 9 16 25 36 49 64",
        "4 7 12 19 27 38 47",
        "4 7 12 19 26 35 46",
        "1.00 1.00 1.00 1.00 0.96 0.92 0.98",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_papers_tables_compile_alone_and_fit_an_article_of_11_points(tmp_path):
    folder = Path(__file__).parents[2] / "paper/tables"
    tables = "\n\n".join((folder / f"table{k}.tex").read_text() for k in range(1, 5))
    head = r"\documentclass[11pt]{article}\usepackage{booktabs}\begin{document}\parindent0pt"
    (tmp_path / "all.tex").write_text(f"{head}\n{tables}\n\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


def test_text_stays_text_in_latex():
    row = dict.fromkeys(
        ["claim", "ours", "verdict", "reason", "sensitive_to"], r"\input{x} 5% a_b & $"
    )
    row |= {"subject": "published text", "starts": 45, "starts_met": 0}
    assert "none of 45 perturbed runs pass" in claims_table(pd.DataFrame([row]))
    assert (
        claims_table(pd.DataFrame([row])).count(r"\textbackslash{}input\{x\} 5\% a\_b \& \$") == 5
    )


def test_symbols_are_set_as_mathematics():
    expected = r"$n_\mathrm{opt}$ on $T_{2} \times T_{2}$ at $p = 5$, to $1.1 \cdot 10^{-16}$"
    assert prose("n_opt on T2xT2 at p = 5, to 1.1e-16") == expected


def test_with_no_stored_rule_all_are_missing():
    """Without this number, the abstract says that all were run."""
    assert _replicated(REPLICATED.frame([]))["replicated/missing"] == 38


def test_the_values_that_a_report_names_are_found():
    names = _find_names(r"\val{a/b c} \ifval{d}{\val{e}} \ratio{f} \change{g}")
    parts = ("f/value", "f/low", "f/high", "g/difference", "g/low", "g/high")
    assert names == {"a/b c", "d", "e", *parts}
