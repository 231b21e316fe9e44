"""Every file here is made from our own rules."""

import json

import numpy as np
import pytest

import nodeelim
from nodeelim.domains import as_domain

RULE = nodeelim.get("T3", 7)
TABLE = RULE.table()


def text_of(table, form=".16e", separator=" "):
    return "".join(separator.join(f"{x:{form}}" for x in row) + "\n" for row in table)


@pytest.fixture
def check(tmp_path):
    def run(content, **options):
        path = tmp_path / "rule.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return nodeelim.verify(path, **options)

    return run


def only_finding(report):
    (finding,) = report.findings
    assert not report.ok
    return finding


@pytest.mark.parametrize("name", ["T2", "T3", "C3", "T2xC1", "T2xT2", "pyramid"])
@pytest.mark.parametrize("cell", ["paper", "basix", "pyfr"])
@pytest.mark.parametrize("weight", ["first", "last"])
@pytest.mark.parametrize("unit_sum", [False, True])
def test_layouts_are_inferred(check, name, cell, weight, unit_sum):
    rule = nodeelim.get(name, 4)
    nodes, weights = rule.on_cell(cell)
    columns = [nodes, weights / (weights.sum() if unit_sum else 1)]
    report = check(text_of(np.column_stack(columns[:: 1 if weight == "last" else -1])))
    assert (report.ok, report.domain, report.degree) == (True, name, rule.degree)
    assert f"the weight is {weight}" in report.inferred
    assert any("bi-unit" in line for line in report.inferred) == (cell == "pyfr")


@pytest.mark.parametrize("name", ["T2", "T3", "T2xT2"])
def test_barycentric_coordinates_are_inferred(check, name):
    rule = nodeelim.get(name, 5)
    table = np.column_stack(
        [rule.weights / rule.region.volume, rule.region.barycentric(rule.nodes)]
    )
    report = check(text_of(table))
    assert (report.ok, report.domain, report.degree) == (True, name, 5)
    assert {"the coordinates are barycentric", "the weights sum to 1"} <= set(report.inferred)


def test_where_the_data_do_not_settle_it_the_flag_is_named(check):
    with pytest.raises(nodeelim.InputError, match=r"several layouts.*--domain T2\|C2\|B2"):
        check("0 0 1\n")
    assert check("0 0 4\n", domain="C2").degree == 1
    assert check("0.5,0.5,1\n").domain == "C2"


def test_the_report_of_a_known_rule(check):
    third = 1 / 6
    report = check(
        text_of([[third, third, third], [4 * third, third, third], [third, 4 * third, third]])
    )
    assert (report.degree, report.nodes, report.n_opt, report.best_known) == (2, 3, 2, 3)
    assert report.symmetry == "full (order 6)"
    assert report.least_weight == pytest.approx(1 / 6)
    assert report.least_distance == pytest.approx(1 / 6 / np.sqrt(2))
    assert max(report.residual_by_degree[:3]) < 1e-15 < 0.1 < report.residual_by_degree[3]


PLAIN = text_of(TABLE)
SAVED = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "code page": ("Règle à 31 nœuds\n" + PLAIN).encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "semicolons": "x;y;z;w\n" + text_of(TABLE, separator=";").replace(".", ","),
    "tabs and decimal commas": text_of(TABLE, ".17f", "\t").replace(".", ","),
    "quoted decimal commas": text_of(TABLE, separator='";"')
    .replace(".", ",")
    .replace(";", ",")
    .replace("\n", '"\n"')
    .join(['"', '"']),
    "Fortran": PLAIN.replace("e", "D"),
    "title and header": "Rule 7 of 2024, tetrahedron\n\nx, y, z, weight\n"
    + text_of(TABLE, separator=", "),
    "comments": "# a rule\n% more\n" + PLAIN.replace("\n", "  # node\n\n! next\n"),
    "count first": f"{len(TABLE)}\n{PLAIN}",
    "numbered": "".join(f"{k} {line}\n" for k, line in enumerate(PLAIN.splitlines(), 1)),
    "labelled": f"deg: 7\nnodes: {len(TABLE)}\n"
    + "".join(f"q[{k}]: {line}\n" for k, line in enumerate(PLAIN.splitlines())),
    "empty cells": ",,,,\n" + text_of(TABLE, separator=",").replace("\n", ",\n"),
    "no last line end": PLAIN.rstrip(),
    "named row numbers": "id x y z weight\n"
    + "".join(f"{k} {line}\n" for k, line in enumerate(PLAIN.splitlines(), 1)),
    "columns in another order": "weight z x y\n" + text_of(TABLE[:, [3, 2, 0, 1]]),
    "a column of remarks": "x,y,z,w,note\n" + text_of(TABLE, separator=",").replace("\n", ",ok\n"),
    "weight in the middle": "x y weight z\n" + text_of(TABLE[:, [0, 1, 3, 2]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(check, form):
    report, plain = check(SAVED[form]), check(PLAIN)
    assert (report.ok, report.degree, report.nodes) == (True, 7, len(RULE))
    assert report.least_weight == pytest.approx(plain.least_weight, abs=1e-17)


def with_line(number, text):
    lines = PLAIN.splitlines()
    lines[number - 1] = text
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_line(5, "0.1 0.2 0.3"), "line 5: 3 numbers"),
        (with_line(1, "0.1 0.2 0.3"), "line 1: 3 numbers"),
        (with_line(7, "0.1 nan 0.3 0.1"), "line 7: 'nan' is not a finite"),
        (with_line(1, "-inf 0.2 0.3 0.1"), "line 1: '-inf' is not a finite"),
        (with_line(1, "0.1 0.2 O.3 0.1"), "line 1: 'O.3' is not"),
        (with_line(2, "0.1 0.2 0.3 1e999"), "line 2: '1e999' is not a finite"),
        (with_line(4, "see the next page"), "line 4: text between"),
        (PLAIN[:-30], f"line {len(RULE)}: .*cut short"),
        (PLAIN[:-9], f"line {len(RULE)}: .*cut short"),
        (f"nodes: {len(RULE) + 1}\n{PLAIN}", f"line {len(RULE) + 1}: .*declares"),
        (f"{len(RULE) + 1}\n{PLAIN}", f"line {len(RULE) + 1}: .*declares"),
        ("", "no rows"),
        ("x y z w\n" + text_of(TABLE[:, :3]), "line 2: .*header names 4"),
        (b"\x89PNG\0\0\1\2" + bytes(range(256)), "not a text file"),
        ("0.5 0.5\n" * 100_001, "limit"),
        ("0.5 " * 60 + "\n", "limit"),
        ('{"format": 1,\n"nodes": [[0.1,', "line 2: .*cut short"),
        ('{"format": 1,\n"weights": [NaN]}', "line 2: NaN"),
        ('{"format": 2, "domain": "T2", "degree": 1, "nodes": [], "weights": []}', "format is 2"),
        (
            '{"format": 1, "domain": "T2", "degree": 1, "weights": [1, 1, 1],\n'
            '"nodes": [[0, 0],\n[1],\n[1, 0]]}',
            "line 3",
        ),
        ('{"a":' * 100_000, "nested"),
    ],
    ids=range(21),
)
def test_damaged_files_get_an_error_with_the_line(check, content, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        check(content)


@pytest.mark.parametrize(("domain", "degree"), [("T3", 101), ("T6", 60), ("T25", 1)])
def test_limits(check, domain, degree):
    with pytest.raises(nodeelim.InputError, match=r"limit|from 0 to 100"):
        check(text_of(nodeelim.get("T6", 2).table()), domain=domain, degree=degree)


@pytest.mark.parametrize("place", [0, 3, 6, 10])
def test_one_mistyped_digit_in_a_weight(check, place):
    table = TABLE.copy()
    table[11, -1] += 2e-3 * 10.0**-place
    report = check(text_of(table))
    finding = only_finding(report)
    assert finding.kind == "mistyped-weight" and report.degree < 7
    assert "line 12" in finding.text and "degree 7" in finding.text
    assert float(finding.text.split("about ")[1].split()[0]) == pytest.approx(
        TABLE[11, -1], rel=1e-12
    )


def test_one_mistyped_digit_in_a_node(check):
    table = TABLE.copy()
    table[3, 1] += 1e-7
    report = check(text_of(table))
    assert only_finding(report).kind == "mistyped-coordinate"
    assert report.repair["lines"] == [4]
    assert float(report.repair["right"]) == pytest.approx(TABLE[3, 1], abs=1e-13)
    table[5, 0] += 1e-7
    assert only_finding(check(text_of(table))).kind == "inaccurate"


@pytest.mark.parametrize(
    ("extra", "kind"), [([0.5, 0.7, 0.1, 1e-19], "outside"), ([0.5, 0.5, 0.1, 1e-19], "on-face")]
)
def test_a_node_that_is_not_inside(check, extra, kind):
    report = check(text_of([*TABLE, extra]))
    assert (report.degree, report.positive, report.interior) == (7, True, False)
    assert only_finding(report).kind == kind
    assert f"line {len(TABLE) + 1}" in report.findings[0].text


@pytest.mark.parametrize(
    ("name", "degree"), [("T2", 6), ("T2", 9), ("T3", 5), ("C3", 7), ("T4", 5)]
)
@pytest.mark.parametrize(
    ("column", "factor", "shift", "kind"),
    [(0, 1, 1, "outside"), (-1, -1, 0, "negative-weight"), (-1, 10, 0, "mistyped-weight")],
)
def test_gross_faults_do_not_hide_the_layout(check, name, degree, column, factor, shift, kind):
    rule = nodeelim.get(name, degree)
    for row in (0, rule.weights.argmax()):
        table = rule.table()
        table[row, column] = factor * table[row, column] + shift
        report = check(text_of(table))
        assert report.domain == name and kind in [finding.kind for finding in report.findings]


def test_a_rounded_table_that_is_saved_again_with_needless_digits(check):
    report = check(text_of(TABLE.round(8), ".18e"))
    assert (report.ok, report.degree, report.digits) == (True, 7, 8)


def test_a_negative_weight(check):
    other = nodeelim.get("T3", 8).table()
    report = check(text_of(np.vstack([TABLE * [1, 1, 1, 1.5], other * [1, 1, 1, -0.5]])), degree=7)
    assert (report.degree, report.positive, report.interior) == (7, False, True)
    assert only_finding(report).kind == "negative-weight"


def test_weights_off_by_a_factor_of_two(check):
    triangle = nodeelim.get("T2", 6)
    doubled = nodeelim.Rule("T2", 6, triangle.nodes, 2 * triangle.weights)
    text = only_finding(nodeelim.verify(doubled)).text
    assert "factor of 2:" in text and "sum to 1. Rescaled, the rule has degree 6" in text
    assert "bi-unit cell" in only_finding(check(text_of(triangle.table() * [1, 1, 4]))).text
    text = only_finding(check(text_of(TABLE * [1, 1, 1, 0.5]))).text
    assert "factor of 0.5:" in text and "no usual normalization" in text


@pytest.mark.parametrize(("form", "digits"), [(".7e", 8), (".8f", 8), (".13e", 14), (".14f", 14)])
@pytest.mark.parametrize(("name", "degree"), [("T3", 7), ("T2", 29), ("C3", 9)])
def test_a_rounded_table_keeps_its_degree(check, form, digits, name, degree):
    report = check(text_of(nodeelim.get(name, degree).table(), form), degree=degree)
    assert report.ok and not (report.valid and digits == 8)
    assert f"degree {degree}, to about {digits} digits" in str(report)


def test_a_rule_below_its_label(check):
    for report in (check(PLAIN, degree=8), check("degree: 8\n" + PLAIN)):
        assert report.degree == 7
        assert (
            only_finding(report).text == "the rule is labelled degree 8, but reaches only degree 7"
        )


def test_missing_rows(check):
    assert (
        only_finding(check(text_of(TABLE[:-1]), domain="T3", weight="last", cell="paper")).kind
        == "wrong-sum"
    )


def test_a_composite_rule_is_not_credited_with_its_small_errors(check):
    nodes, weights = as_domain("C1").product_rule(3)
    table = np.column_stack([(np.arange(40)[:, None] + nodes.T).ravel(), np.tile(weights, 40)]) / 40
    report = check(text_of(table))
    assert (report.degree, only_finding(report).kind) == (3, "too-many-nodes")
    assert check(text_of(table), degree=3).ok


@pytest.mark.parametrize("digits", [5, 6, 10])
@pytest.mark.parametrize("column", range(3))
def test_one_column_may_have_fewer_digits(column, digits, tmp_path):
    forms = [f"%.{digits if k == column else 15}f" for k in range(3)]
    np.savetxt(tmp_path / "rule.txt", nodeelim.get("T2", 5).table(), forms)
    report = nodeelim.verify(tmp_path / "rule.txt")
    assert (report.ok, report.degree) == (True, 5) and abs(report.digits - digits) <= 1


def test_a_rule_file_is_held_to_validity(check):
    document = {
        "format": 1,
        "domain": "T3",
        "degree": 7,
        "nodes": RULE.nodes.round(10).tolist(),
        "weights": RULE.weights.tolist(),
    }
    report = check(json.dumps(document))
    assert report.degree == 7 and only_finding(report).kind == "not-valid"


def test_a_gauss_rule_whose_rounding_exceeds_the_standard_has_no_fault():
    rule = nodeelim.get("interval", 1999)
    report = nodeelim.verify(rule)
    assert report.ok and report.degree == 1999 and 1e-13 < report.residual < 3e-13
    assert not report.valid
    small = nodeelim.get("interval", 19)
    rounded = nodeelim.Rule("interval", 19, small.nodes.round(12), small.weights)
    assert only_finding(nodeelim.verify(rounded)).kind == "not-valid"
