"""The measurement of a folder of rule files, on files of our own in the authors' layout."""

import numpy as np
import pytest

import nodeelim
from nodeelim.replication.analysis import authors
from nodeelim.replication.analysis.errors import error_study
from nodeelim.replication.integrands import Sampling

SAMPLING = Sampling(7, 3, 25.0)


def write(folder, domain, degree, name=None):
    rule = nodeelim.get(domain, degree)
    np.savetxt(
        folder / (name or f"{domain}-{degree}.txt"), np.column_stack([rule.weights, rule.nodes])
    )
    return rule


def measured(folder, told=None):
    files = authors.find_files(folder, ([] if told is None else told).append)
    return authors.measure_files(files, "someone", SAMPLING)


def test_each_file_is_measured_as_the_rule_that_it_holds(tmp_path):
    rules, told = [write(tmp_path, "T2", 5), write(tmp_path, "T2xT2", 3)], []
    write(tmp_path, "T2", 6)
    rows = measured(tmp_path, told)
    assert rows.nodes.tolist() == [7, 8] and rows.proved.all() and rows.residual.max() < 1e-13
    assert len(told) == 1 and told[0].endswith(": T2-6.txt")

    both = error_study("exponential", rules, [], rows, SAMPLING).set_index("rule")
    assert both.relative["authors"].tolist() == pytest.approx(both.relative["eliminated"].tolist())
    assert rows.laplace_relative.notna().tolist() == [False, True]
    for other in ({"samples": 8}, {"seed": 4}, {"half_width": 5.0}):  # the errors do not compare
        found = error_study("exponential", rules, [], rows, SAMPLING._replace(**other))
        assert "authors" not in set(found.rule)


def test_a_file_of_too_low_a_degree_and_a_folder_without_rules_are_refused(tmp_path):
    with pytest.raises(nodeelim.InputError, match="has no file"):
        measured(tmp_path)
    with pytest.raises(nodeelim.InputError, match="set authors_folder"):
        measured(tmp_path / "absent")
    write(tmp_path, "T2", 5, "T2-7.txt")
    with pytest.raises(nodeelim.InputError, match=r"T2-7\.txt is no rule of degree 7"):
        measured(tmp_path)


def test_some_files_replace_only_their_own_rows(tmp_path):
    write(tmp_path, "T2", 3), write(tmp_path, "T2", 5)
    earlier = measured(tmp_path)
    rows = authors.merge_rows(earlier[1:].assign(source="another"), earlier)
    assert rows.source.tolist() == ["someone", "another"]
