"""Verdicts follow the data: each can go every way."""

import numpy as np
import pytest
from scipy import stats
from truth import assert_exact

import nodeelim
from nodeelim.common.records import as_row
from nodeelim.replication import findings
from nodeelim.replication.claims import accuracy, corrector, tables, triangles
from nodeelim.replication.design import VARIANTS
from nodeelim.replication.error_study import error_rows
from nodeelim.replication.iterations import iteration_rows
from nodeelim.replication.triangles import gaps, radon_rule
from nodeelim.replication.typesetting.latex import prose
from nodeelim.replication.typesetting.tables import claims_table, count_table
from nodeelim.replication.variants import compare


def verdicts(claims):
    return {claim.id: claim.verdict for claim in claims}


def test_the_printed_tables():
    claims = {claim.id: claim for claim in tables.arithmetic()}
    assert [claims[k].verdict for k in ("n_tp", "n_opt", "i_opt")] == ["holds", "holds", "differs"]
    assert claims["i_opt"].ours.startswith("35 agree")
    assert claims["square"].ours == "T2 at p = 5, T2 at p = 7, T3 at p = 5"


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [([180], "holds"), ([202], "holds"), ([203], "differs"), ([], "not checked")],
)
def test_the_sum_of_the_counts(ours, verdict):
    rows = [{"nodes": str(nodes), "published": "200"} for nodes in ours]
    assert verdicts(tables.counts(rows)) == {"n_elim": verdict}


def test_triangle_claims():
    radon = radon_rule()
    assert_exact(nodeelim.Rule("T2", 5, radon[:, :2], radon[:, 2]))
    good = {
        ("T2", degree): nodeelim.build("T2", degree, symmetry=symmetry, effort=0.1)
        for degree, symmetry in ((5, "none"), (7, "C3"), (9, "full"))
    }
    moved = {cell: nodeelim.Rule(*cell, r.nodes + 1e-4, r.weights) for cell, r in good.items()}

    def judged(rules, variant):
        study = [
            as_row({"domain": "T2", "degree": r.degree, "variant": variant, "nodes": len(r)})
            | gaps(r.table())
            for r in good.values()
        ]
        return verdicts(triangles.claims(rules, study))

    assert set(judged(good, "column-norm").values()) == {"holds"}
    assert set(judged({}, "linearized").values()) == {"not checked"}
    for variant, verdict in (
        ("linearized", "depends on the start"),
        ("hard-cap", "depends on the reading"),
        ("column-norm", "differs"),
    ):
        expected = dict.fromkeys(["T2-5", "T2-7", "T2-9-digits"], verdict) | {"T2-9": "holds"}
        assert judged(moved, variant) == expected


def logged(iterations, monomial_iterations):
    log = {"iterations": iterations, "monomial_iterations": monomial_iterations}
    return nodeelim.Rule("T2", 20, [[0.5, 0.2]], [0.5], {"method": "paper", "removals": log})


FEW, MANY = [2] * 9 + [5], [4] * 9 + [11]


@pytest.mark.parametrize(
    ("ours", "theirs", "elsewhere", "verdict"),
    [
        (FEW, MANY, MANY, "holds"),
        (MANY, FEW, MANY, "depends on the reading"),
        (MANY, MANY, FEW, "depends on the start"),
        (MANY, MANY, MANY, "differs"),
    ],
)
def test_iteration_claims(ours, theirs, elsewhere, verdict):
    text = " ".join(map(str, elsewhere))
    study = [{"variant": "linearized", "iterations": text, "monomial_iterations": text}]
    assert set(verdicts(corrector.claims([logged(ours, theirs)], study)).values()) == {verdict}


def test_iterations_by_size_and_stage():
    rows = [list(row.values()) for row in iteration_rows([logged([1, 2, 9] * 6 + [2, 6], FEW)])]
    assert rows[:2] == [
        ["101 to 400", "norm", "early", 18, "2", 67, 9],
        ["101 to 400", "norm", "late", 2, "4", 50, 6],
    ]


def synthetic_errors(factors, degrees):
    """Tensor errors fall as 1 / nodes, and each replicated rule saves a factor in nodes."""
    savings, rows = {"T2": 2, "T3": 3, "T4": 4, "T2xT2": 20}, []
    for (domain, saving), factor in zip(savings.items(), factors, strict=True):
        for p in degrees:
            cell = {"domain": domain, "degree": p}
            rows.append(cell | {"rule": "tensor", "nodes": 60**p, "relative": 60.0**-p})
            rows.append(
                cell
                | {"rule": "replicated", "nodes": 60**p // saving, "relative": factor * 60.0**-p}
            )
    return list(map(as_row, rows))


@pytest.mark.parametrize(
    ("factors", "degrees", "verdict"),
    [
        ((1, 1, 1, 1.5), range(1, 6), "holds"),
        ((5, 9, 20, 0.9), range(1, 6), "differs"),
        ((1, 1, 1, 9), (1, 2), "not checked"),
    ],
)
def test_accuracy_claims(factors, degrees, verdict):
    assert set(verdicts(accuracy.claims(synthetic_errors(factors, degrees))).values()) == {verdict}


def test_a_gain_that_grows_in_nodes_but_not_in_error_depends_on_the_reading():
    rows = synthetic_errors((1, 1, 1, 2), range(1, 6))
    for row in rows:
        if row["domain"] == "T4":  # its errors fall more slowly, so its savings buy less
            row["relative"] = str(float(row["relative"]) ** 0.5)
    (claim,) = (claim for claim in accuracy.claims(rows) if claim.id == "dimension")
    assert claim.verdict == "depends on the reading"
    assert claim.ours.endswith("equal error, a factor of 2 on T2, 3 on T3, 4 on T4")


def test_the_interval_is_welchs():
    first, second = np.random.default_rng(0).normal(size=(2, 7)) * [[1], [3]]
    total, half = findings.summed_means([first, -second[:5]])
    expected = stats.ttest_ind(first, second[:5], equal_var=False).confidence_interval(0.95)
    assert (total - half, total + half) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ([2, 3, 2, 2, 3], "more"),
        ([-1] * 5, "fewer"),
        ([2, -1, 0, 1, -1], "no difference found"),
        ([0] * 5, "no difference found"),
    ],
)
def test_findings_rest_on_paired_differences(changes, verdict):
    study = [
        as_row({"domain": "T2", "degree": 9, "start": start, "variant": name})
        | dict.fromkeys(findings.MEASURES, str(50 * start + 20 + change * (name != "linearized")))
        for start, change in enumerate(changes)
        for name in VARIANTS
    ]
    assert {row["verdict"] for row in findings.variant_findings(study)} == {verdict}


def test_variants_share_their_starts_and_each_changes_the_run():
    rows = list(compare("T2", 9, 2, 0))
    assert [len({row["moved"] for row in rows if row["start"] == k}) for k in (1, 2)] == [1, 1]
    assert rows[0]["moved"] != rows[-1]["moved"] and 0 < float(rows[0]["moved"]) < 0.02
    courses = {
        tuple(
            (row["iterations"], row["solves"], row["rotation_gap"])
            for row in rows
            if row["variant"] == name
        )
        for name in VARIANTS
    }
    assert len(courses) >= len(VARIANTS) - 1  # the stopping rule matters only after failures


def test_the_product_of_two_triangle_rules_is_a_baseline():
    rows = list(error_rows([nodeelim.get("T2", 7), nodeelim.get("T2xT2", 7)], 20, 0))
    found = {row["rule"]: row for row in rows if row["domain"] == "T2xT2"}
    assert (found["triangle-product"]["nodes"], found["tensor"]["nodes"]) == (144, 256)
    assert found["triangle-product"]["relative"] < 0.2


def test_a_table_has_a_row_for_each_source_and_marks_symmetry_and_missing_proofs():
    row = {"domain": "T4", "degree": "5", "n_tp": "81", "n_opt": "26", "n_elim": "25"}
    row |= {"symmetry": "C4", "published": "26", "replicated": "27"}
    row |= {"catalog": "24", "catalog_symmetry": "none", "catalog_proved": "no"}
    table = count_table([row], {("T4", 5): "yes"}, {("T4", 5): "yes"})
    for line in (
        r"published & 26 \\",
        r"replicated (stored) & 27 \\",
        r"this run & 25\rlap{$^{*}$} \\",
        r"catalogue & 24\rlap{$^{\dagger}$} \\",
        "& 1.04",
    ):
        assert line in table


def test_text_stays_text_in_latex():
    row = dict.fromkeys(
        ["claim", "published", "ours", "verdict", "reason"], r"\input{x} 5% a_b & $"
    )
    assert claims_table([row]).count(r"\textbackslash{}input\{x\} 5\% a\_b \& \$") == 5


def test_symbols_are_set_as_mathematics():
    expected = r"$n_\mathrm{opt}$ on $T_{2} \times T_{2}$ at $p = 5$, to $1.1 \cdot 10^{-16}$"
    assert prose("n_opt on T2xT2 at p = 5, to 1.1e-16") == expected
