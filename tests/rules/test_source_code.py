"""Exported source code is compiled and run."""

import runpy
import shutil
import subprocess
from fractions import Fraction
from math import factorial
from pathlib import Path

import numpy as np
import pytest
import yaml
from truth import monomial

import nodeelim

ROOT = Path(__file__).parents[2]


def compiled_output(tmp_path, compiler, *arguments):
    if shutil.which(compiler) is None:
        pytest.skip(f"{compiler} is not installed")
    subprocess.run(
        [compiler, "-Wall", "-Werror", *arguments, "-o", "main"], cwd=tmp_path, check=True
    )
    return subprocess.check_output([tmp_path / "main"], text=True).strip()


@pytest.mark.parametrize(("digits", "tolerance"), [(17, 1e-14), (40, 1e-17)])
def test_c_output_integrates(tmp_path, digits, tolerance):
    nodeelim.refine(nodeelim.get("T3", 5), digits).save(tmp_path / "rule.h")
    (tmp_path / "main.c").write_text(
        """#include <float.h>
        #include <stdio.h>
        #include "rule.h"
        #include "rule.h"
        int main(void) {
          long double sum = 0;
          for (int k = 0; k < NODEELIM_T3_P5_COUNT; k++) {
            long double x = nodeelim_t3_p5_nodes[k][0], z = nodeelim_t3_p5_nodes[k][2];
            sum += nodeelim_t3_p5_weights[k] * x * x * x * z * z;
          }
          printf("%.25Le %Le", sum, LDBL_EPSILON);
          return 0;
        }"""
    )
    output = compiled_output(tmp_path, "gcc", "-std=c99", "-pedantic", "main.c")
    value, epsilon = map(Fraction, output.split())  # on Apple silicon, that of a plain double
    assert abs(value / monomial("T3", (3, 0, 2)) - 1) < max(tolerance, 20 * epsilon)


@pytest.mark.parametrize(("degree", "digits", "tolerance"), [(19, 17, 1e-13), (7, 100, 1e-31)])
def test_fortran_output_integrates(tmp_path, degree, digits, tolerance):
    nodeelim.refine(nodeelim.get("T3", degree), digits).save(tmp_path / "rule.f90", cell="basix")
    (tmp_path / "main.f90").write_text(
        f"""program main
          use nodeelim_t3_p{degree}_unit
          print '(es50.40)', sum(weights * nodes(1, :)**3 * nodes(3, :)**2)
        end program
        """
    )
    value = Fraction(compiled_output(tmp_path, "gfortran", "-std=f2008", "rule.f90", "main.f90"))
    assert abs(value / Fraction(6 * 2, 40320) - 1) < tolerance


def assert_family_on_the_unit_tetrahedron(rows, highest):
    """Row p has the number of nodes for degree p, and their sum for x^(p - p // 2) z^(p // 2)."""
    assert len(rows) == highest + 1
    for p, (count, value) in enumerate(rows):
        assert count == len(nodeelim.get("T3", max(p, 1)))
        exact = factorial(p - p // 2) * factorial(p // 2) / factorial(p + 3)
        assert value == pytest.approx(exact, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("file", "compiler", "standard"),
    [("rules.h", "gcc", "c99"), ("rules.hpp", "g++", "c++11"), ("rules.cpp", "g++", "c++17")],
)
def test_a_family_in_c(cli, tmp_path, file, compiler, standard):
    assert cli("get", "T3", "1-20", "--cell", "basix", "-o", file)[0] == 0
    assert cli("get", "T3", 5, "--cell", "basix", "-o", "single.h")[0] == 0
    Path("main.c").write_text(
        f"""#include "{file}"
        #include "{file}"
        #include "single.h"
        #include <stdio.h>
        int main(void) {{
          for (int p = 0; p <= NODEELIM_T3_UNIT_MAX_DEGREE; p++) {{
            const nodeelim_t3_unit_rule *rule = nodeelim_t3_unit_get(p);
            double sum = 0;
            for (int k = 0; k < rule->count; k++) {{
              double term = rule->weights[k];
              for (int j = 0; j < p; j++) term *= rule->nodes[k][j % 2 ? 2 : 0];
              sum += term;
            }}
            printf("%d %.17e\\n", rule->count, sum);
          }}
          return nodeelim_t3_unit_get(-1) != NULL || nodeelim_t3_unit_get(21) != NULL;
        }}"""
    )
    flags = f"-std={standard}", "-pedantic", "-Wextra"
    output = compiled_output(tmp_path, compiler, *flags, "main.c")
    assert_family_on_the_unit_tetrahedron(np.loadtxt(output.splitlines()), 20)


def test_a_family_in_fortran(cli, tmp_path):
    assert cli("get", "T3", "1-20", "--cell", "basix", "-o", "rules.f90")[0] == 0
    assert cli("get", "prism", "1-4", "--name", "w" * 52, "-o", "prisms.f90")[0] == 0
    Path("main.f90").write_text(
        f"""program main
          use nodeelim_t3_unit
          use {"w" * 52}
          implicit none
          real(wp), allocatable :: x(:, :), w(:)
          integer :: p
          do p = 0, nodeelim_t3_unit_max_degree + command_argument_count()
            call nodeelim_t3_unit_get(p, x, w)
            print '(i6, es30.20)', size(w), sum(w * x(1, :)**(p - p / 2) * x(3, :)**(p / 2))
          end do
          call {"w" * 52}_get(4, x, w)
          if (size(w) /= 18) error stop
        end program
        """
    )
    sources = "rules.f90", "prisms.f90", "main.f90"
    output = compiled_output(tmp_path, "gfortran", "-std=f2008", *sources)
    assert_family_on_the_unit_tetrahedron(np.loadtxt(output.splitlines()), 20)
    beyond = subprocess.run(["./main", "one more"], capture_output=True, text=True)
    assert beyond.returncode and "the degree must be from 0 to 20" in beyond.stderr


def test_a_family_in_python(cli):
    assert cli("get", "T3", "1-20", "--cell", "basix", "-o", "rules.py")[0] == 0
    lines = Path("rules.py").read_text().splitlines()
    assert [line for line in lines if "import " in line] == ["import numpy as np"]
    get = runpy.run_path("rules.py")["get"]
    rules = enumerate(map(get, range(21)))
    rows = [(len(w), w @ (x[:, 0] ** (p - p // 2) * x[:, 2] ** (p // 2))) for p, (x, w) in rules]
    assert_family_on_the_unit_tetrahedron(rows, 20)
    for degree in (-1, 21):
        with pytest.raises(ValueError, match="from 0 to 20"):
            get(degree)


@pytest.mark.parametrize("name", ["interval", "C3", "hexahedron", "prism", "pyramid"])
def test_a_family_serves_what_get_serves(cli, name):
    assert cli("get", name, "2-8", "-o", "rules.py")[0] == 0
    get = runpy.run_path("rules.py")["get"]
    for degree in range(2, 9):
        assert np.array_equal(np.column_stack(get(degree)), nodeelim.get(name, degree).table())


def test_one_rule_in_python(tmp_path):
    rule = nodeelim.get("prism", 4)
    rule.save(tmp_path / "rule.py")
    module = runpy.run_path(tmp_path / "rule.py")
    assert np.array_equal(np.column_stack([module["nodes"], module["weights"]]), rule.table())


@pytest.mark.parametrize("format", ["c", "fortran", "python"])
@pytest.mark.parametrize("degree", ["2", "1-2"])
def test_source_code_has_the_space_the_licence_and_the_citation(cli, format, degree):
    lines = cli("get", "prism", degree, "--format", format)[1].splitlines()
    text = " ".join(" ".join(line.lstrip(" *!#") for line in lines).split())
    assert "space: element" in text
    assert " ".join((ROOT / "LICENSE").read_text().split()) in text
    (paper,) = yaml.safe_load((ROOT / "CITATION.cff").read_text())["references"]
    assert all(str(paper[key]) in text for key in ("title", "journal", "volume", "year"))


def test_different_requests_have_different_names_with_the_requested_degree(tmp_path):
    rules = {
        "T2_P7": nodeelim.get("T2", 7),
        "T2_P7_FULL": nodeelim.get("T2", 7, symmetry="full"),
        "C2_P4": nodeelim.get("C2", 4),
        "C2_P4_FULL": nodeelim.get("C2", 4, symmetry="full"),
        "C2_P4_ELEMENT": nodeelim.get("quad", 4),
        "C1_P4": nodeelim.refine(nodeelim.get("interval", 4), 20),
        "C1_P5": nodeelim.get("interval", 5),
    }
    for name, rule in rules.items():
        rule.save(tmp_path / f"{name}.h")
    includes = "".join(f'#include "{name}.h"\n' for name in rules)
    prints = "".join(f'printf("%d ", NODEELIM_{name}_COUNT);' for name in rules)
    (tmp_path / "main.c").write_text(f"#include <stdio.h>\n{includes}int main(void) {{{prints}}}")
    assert compiled_output(tmp_path, "gcc", "main.c") == "12 15 6 8 9 3 3"


def test_two_rules_of_one_name_stop_the_compiler_until_one_is_renamed(tmp_path, capfd):
    nodeelim.get("T2", 1).save(tmp_path / "first.h")
    second = nodeelim.Rule("T2", 1, [[0.6, 0.3], [11 / 15, 11 / 30]], [0.25, 0.25])
    second.save(tmp_path / "second.h")
    (tmp_path / "main.c").write_text(
        """#include <stdio.h>
        #include "first.h"
        #include "second.h"
        int main(void) { printf("%d", NODEELIM_T2_P1_COUNT); }"""
    )
    with pytest.raises(subprocess.CalledProcessError):
        compiled_output(tmp_path, "gcc", "main.c")
    assert "--name" in capfd.readouterr().err
    second.save(tmp_path / "second.h", name="other")
    assert compiled_output(tmp_path, "gcc", "main.c") == "1"


def test_provenance_cannot_put_text_into_source_code(tmp_path):
    provenance = {"requested": {"degree": "1; oops", "symmetry": "oops"}}
    nodeelim.Rule("C1", 1, [[0.5]], [1], provenance).save(tmp_path / "rule.h")
    text = (tmp_path / "rule.h").read_text()
    assert "nodeelim_c1_p1_nodes" in text and "oops" not in text.lower()
