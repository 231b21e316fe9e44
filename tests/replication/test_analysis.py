"""The error study and the findings, against closed forms and scipy."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from truth import monomial

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.replication import integrands
from nodeelim.replication.analysis import findings, ratios
from nodeelim.replication.analysis.errors import errors
from nodeelim.replication.analysis.largest_errors import ErrorMeter
from nodeelim.replication.design import INTEGRANDS
from nodeelim.replication.integrands import Integrand, Sampling
from nodeelim.replication.results import ERRORS, LENGTHS
from nodeelim.replication.schemas import SEEDS, STUDY
from nodeelim.replication.sources import RunData


def power(exponent, **options):
    """The functions c x_1^exponent, for c = 1, 2, ..."""
    return Integrand(
        "a power",
        lambda dim, samples, seed: np.arange(1.0, samples + 1),
        lambda c, nodes: np.outer(c, nodes[:, 0] ** exponent),
        **options,
    )


def test_each_rule_has_its_own_label_and_its_largest_error():
    own, stored = (
        nodeelim.get("T2", 1),
        nodeelim.Rule("T2", 1, [[0.5, 0.2], [1, 0.5]], [1 / 3, 1 / 6]),
    )
    exact = power(2, exact=lambda domain, c: c / 4)
    found = errors(exact, [own], [stored], Sampling(3, 0, 25)).set_index("rule")
    assert found.nodes.to_dict() == {"eliminated": 1, "replicated": 2, "tensor": 1}
    assert found.absolute.tolist() == pytest.approx([3 / 36, 0, 3 / 36])
    assert found.relative.tolist() == pytest.approx([1 / 9, 0, 1 / 9])


@pytest.mark.parametrize("name", ["T3", "T2xT2", "B2"])
def test_the_baselines_are_exact_to_their_degree_and_no_further(name):
    def study(exponent):
        integral = float(monomial(name, (exponent,) + (0,) * (as_domain(name).dim - 1)))
        integrand = power(exponent, exact=lambda domain, c: c * integral, domains=(name,))
        return errors(
            integrand, [nodeelim.get("T2", 5), nodeelim.get(name, 5)], [], Sampling(2, 0, 25)
        )

    kinds = ["eliminated", "tensor", "triangle-product"][: 2 + (name == "T2xT2")]
    assert study(4).rule.tolist() == kinds
    assert study(4).relative.max() < 1e-14 and study(6).relative.min() > 1e-6


def test_the_papers_integrand_on_the_midpoint_rule():
    values = integrands.exponential(np.array([[0.0], [2.0]]), np.array([[0.5]]))
    assert values.ravel() == pytest.approx([1, np.e - 1])


def test_a_reference_that_does_not_converge_gives_no_errors():
    with pytest.warns(nodeelim.InputWarning, match="converges only to"):
        found = errors(power(-3), [nodeelim.get("T2", 5)], [], Sampling(2, 0, 25))
    assert found.rule.tolist() == ["reference"] and found.relative.item() > 1e-4


def test_a_singular_integrand_has_errors_down_to_the_accuracy_of_its_reference():
    low, high = nodeelim.get("T2", 5), nodeelim.get("T2", 84)
    with pytest.warns(nodeelim.InputWarning, match="on T2: the reference converges only to .e-"):
        found = errors(power(0.5), [low, high], [], Sampling(2, 0, 25))
    ours = found[found.rule == "eliminated"]
    assert ours.degree.tolist() == [5]
    true_error = abs(low.weights @ low.nodes[:, 0] ** 0.5 * 2.5 - 1)
    assert ours.relative.item() == pytest.approx(true_error, rel=1e-3)


@pytest.mark.parametrize(
    "values", [lambda c, x: x[:, 0], lambda c, x: np.outer(c, x[:, 0]) * np.inf]
)
def test_an_integrand_with_wrong_values_is_refused(values):
    with pytest.raises(nodeelim.InputError, match="finite values of the shape"):
        errors(power(1)._replace(values=values), [nodeelim.get("T2", 5)], [], Sampling(2, 0, 25))


def test_the_triangles_have_unit_edges_and_are_apart():
    pairs = integrands.triangle_pairs(4, 50, 0)
    assert np.linalg.norm(pairs - np.roll(pairs, 1, axis=2), axis=3) == pytest.approx(1)
    assert np.linalg.norm(np.diff(pairs.mean(axis=2), axis=1), axis=2) == pytest.approx(2)


def potential(triangle, point):
    """Of a triangle with unit density, in closed form: a sum over its edges."""
    normal = np.cross(*np.diff(triangle, axis=0))
    normal /= np.linalg.norm(normal)
    height, total = abs((point - triangle[0]) @ normal), 0
    for start, end in zip(triangle, np.roll(triangle, -1, axis=0), strict=True):
        along = (end - start) / np.linalg.norm(end - start)
        inward = (start - point) @ np.cross(along, normal)
        for sign, corner in ((-1, start), (1, end)):
            s, r = (corner - point) @ along, np.linalg.norm(corner - point)
            total += sign * inward * np.log(r + s)
            total -= sign * height * np.arctan(inward * s / (inward**2 + height**2 + height * r))
    return total


def test_the_boundary_element_reference_matches_the_potential_of_a_triangle():
    pairs = integrands.triangle_pairs(4, 2, 1)
    meter = ErrorMeter(INTEGRANDS["laplace"], as_domain("T2xT2"), Sampling(2, 1, 25))
    assert meter.convergence["relative"] < 1e-13
    for (first, (a, b, c)), value in zip(pairs, meter.integrals, strict=True):

        def outer(t, s, first=first, a=a, b=b, c=c):
            return potential(first, a + s * (b - a) + t * (c - a)) * np.sqrt(3) / 2

        expected = integrate.dblquad(outer, 0, 1, 0, lambda s: 1 - s, epsabs=1e-13)[0]
        assert value == pytest.approx(expected, rel=1e-12)


def test_ratios_are_averaged_geometrically_and_only_from_three():
    assert ratios.mean(pd.Series([100, 1, 0.01])) == pytest.approx(1)
    assert ratios.mean(pd.Series([2, 8])) is None


def errors_with_ratios(ratios_by_degree, tensor=1e-3):
    rows = []
    for degree, ratio in enumerate(ratios_by_degree):
        row = {"domain": "T2xT2", "degree": degree, "nodes": 10 + degree, "absolute": 1}
        rows.append(row | {"rule": "tensor", "relative": tensor})
        rows.append(row | {"rule": "replicated", "relative": ratio * tensor})
    return ERRORS.frame(rows).eval("error = relative")


@pytest.mark.parametrize(
    ("by_degree", "verdict"),
    [
        ([2, 4, 8], "larger at every degree"),
        ([0.2, 0.4, 0.8], "smaller at every degree"),
        ([0.5, 4, 32], "mixed"),
        ([0.125, 0.5, 2], "mixed"),
    ],
)
def test_a_trend_must_hold_at_every_degree(by_degree, verdict):
    found = pd.DataFrame(findings.error_findings(errors_with_ratios(by_degree))).set_index("id")
    row = found.loc["replicated-over-tensor"]
    assert (row.verdict, row.low, row.value, row.high) == (verdict, *np.round(by_degree, 2))


def test_errors_at_the_level_of_rounding_give_no_ratio():
    found = errors_with_ratios([100, 2, 0.01], tensor=1e-12)
    by_degree = ratios.at_equal_degree(found, "T2xT2", "replicated", "tensor")
    assert by_degree.to_dict() == pytest.approx({0: 100, 1: 2})


def test_the_product_is_of_triangle_rules_by_the_method_of_its_baseline():
    def product_nodes(replicated):
        rules = [nodeelim.get("T2", 5), nodeelim.get("T2xT2", 5)]
        found = errors(INTEGRANDS["sum"], rules, replicated, Sampling(2, 0, 25))
        return found.nodes[found.rule == "triangle-product"].tolist()

    triangle = nodeelim.build("T2", 5, method="paper", target=9)
    assert product_nodes([triangle, nodeelim.get("T2xT2", 5)]) == [81]
    assert product_nodes([nodeelim.get("T2xT2", 5)]) == []
    assert product_nodes([]) == [49]


def test_the_interval_is_welchs():
    first, second = np.random.default_rng(0).normal(size=(2, 7)) * [[1], [3]]
    total, half = findings.summed_means([first, -second[:5]])
    expected = stats.ttest_ind(first, second[:5], equal_var=False).confidence_interval(0.95)
    assert (total - half, total + half) == pytest.approx(expected)


def paired(changes):
    return pd.DataFrame(
        {"domain": "T2", "degree": 9, "start": start, "variant": name}
        | {"iterations": (2, 3, 4, 11, 2) if name == "linearized" else (3, 11, 12)}
        | dict.fromkeys(findings.MEASURES[:2], 50 * start + 20 + change * (name != "linearized"))
        for start, change in enumerate(changes)
        for name in ("linearized", "hard-cap")
    )


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ([2, 3, 2, 2, 3], "more"),
        ([-1] * 5, "fewer"),
        ([2, -1, 0, 1, -1], "no difference found"),
        ([-2, 1, 0, -1, 1], "no difference found"),
        ([0] * 5, "no difference found"),
    ],
)
def test_findings_rest_on_paired_differences(changes, verdict):
    found = list(findings.variant_findings(paired(changes), ["hard-cap"]))
    assert [(row["verdict"], row["difference"]) for row in found[:2]] == [
        (verdict, np.mean(changes))
    ] * 2
    solves = {row["measure"]: (row["paper"], row["value"]) for row in found[2:]}
    assert solves == {"early_solves": (4, 2), "quick_solves": (2, 1), "long_solves": (1, 2)}


def test_a_findings_interval_is_students_on_one_case():
    changes = [2, 7, 1, 4, 3]
    row = next(findings.variant_findings(paired(changes), ["hard-cap"]))
    expected = stats.ttest_1samp(changes, 0).confidence_interval(0.95)
    assert (row["low"], row["high"]) == pytest.approx(expected, abs=0.051)


def test_what_has_no_data_is_not_run_and_has_no_number():
    no_errors = {"exponential": ERRORS.frame().eval("error = relative")}
    found = findings.findings(paired([1, 2]), no_errors, STUDY.frame(), LENGTHS.frame())
    others = found[found.id != "hard-cap"]
    assert len(others) > 10 and set(others.verdict) == {"not run"}
    assert others.select_dtypes("number").isna().all(axis=None)


@pytest.mark.parametrize(
    "text",
    [
        "seed,nodes\n1,1\n",
        "seed,domain,degree,nodes\n1,T2,3,few\n",
        "seed,domain,degree,nodes\n1,T2\n",
    ],
)
def test_a_damaged_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "seeds.csv").write_text(text)
    with pytest.raises(nodeelim.InputError, match=r"cannot read .*seeds\.csv"):
        SEEDS.read(tmp_path / "seeds.csv")


def test_a_file_keeps_every_bit_of_its_numbers(tmp_path):
    values = np.random.default_rng(0).lognormal(0, 20, 200)
    rows = errors_with_ratios(values)
    ERRORS.write(tmp_path / "errors.csv", rows)
    assert ERRORS.read(tmp_path / "errors.csv").relative.equals(rows.relative)


@pytest.mark.parametrize(("error", "expected"), [("relative", 2), ("absolute", 1)])
def test_the_setting_error_chooses_what_is_compared(tmp_path, error, expected):
    ERRORS.write(tmp_path / "errors.csv", errors_with_ratios([2]))
    contents = SimpleNamespace(results={"errors": ERRORS}, settings={"error": error})
    rows = RunData(tmp_path, contents)["errors"]
    assert ratios.at_equal_degree(rows, "T2xT2", "replicated", "tensor").item() == expected
