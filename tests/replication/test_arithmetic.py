"""Which instruction sets a run chooses."""

import pytest
from llvmlite import binding

from nodeelim.replication import arithmetic
from nodeelim.replication.arithmetic import Arithmetic


@pytest.fixture
def processor(monkeypatch):
    def pretend(machine="x86_64", without=()):
        features = {name: name not in without for name in arithmetic.X86_64_V3}
        monkeypatch.setattr(arithmetic.platform, "machine", lambda: machine)
        monkeypatch.setattr(binding, "get_host_cpu_features", lambda: features)

    pretend()
    monkeypatch.setattr(arithmetic.platform, "libc_ver", lambda: ("glibc", "2.36"))
    return pretend


@pytest.mark.parametrize("environment", [{}, {"OPENBLAS_CORETYPE": "HASWELL"}])
def test_portable_arithmetic_pins_all_three_libraries(processor, environment):
    chosen = Arithmetic("portable", environment)
    assert chosen.list_notices() == [] and chosen.variables["OPENBLAS_CORETYPE"] == "Haswell"
    assert chosen.variables["NUMBA_CPU_NAME"] == "x86-64-v3"
    assert "X86_V4" in chosen.variables["NPY_DISABLE_CPU_FEATURES"]


def test_a_named_blas_kernel_is_kept_and_another_variable_is_overridden_aloud(processor):
    chosen = Arithmetic("portable", {"OPENBLAS_CORETYPE": "Nehalem", "NUMBA_CPU_NAME": "generic"})
    assert "OPENBLAS_CORETYPE" not in chosen.variables
    overridden, differing = chosen.list_notices()
    assert "NUMBA_CPU_NAME" in overridden and "=Nehalem" in differing and "will differ" in differing
    assert chosen.key != Arithmetic("portable", {}).key


@pytest.mark.parametrize(
    ("setting", "hardware", "cause"),
    [
        ("native", {}, "is native"),
        ("portable", {"machine": "arm64"}, "is arm64, not x86-64"),
        ("portable", {"without": ("avx2", "fma")}, "lacks AVX2, FMA"),
    ],
)
def test_otherwise_nothing_is_set_and_the_cause_is_told(processor, setting, hardware, cause):
    processor(**hardware)
    chosen = Arithmetic(setting, {})
    assert chosen.variables == {} and cause in chosen.list_notices()[0]


@pytest.mark.parametrize(
    ("numpy", "c_library", "cause"),
    [
        ("2.3.5", ("glibc", "2.36"), "numpy 2.3.5 is older than 2.4"),
        ("2.10.0", ("glibc", "2.28"), "the C library is glibc 2.28"),
        ("2.4.0", ("", ""), "the C library is an unknown one"),
    ],
)
def test_old_libraries_are_not_portable(processor, monkeypatch, numpy, c_library, cause):
    monkeypatch.setattr(arithmetic, "version", lambda name: numpy)
    monkeypatch.setattr(arithmetic.platform, "libc_ver", lambda: c_library)
    assert cause in Arithmetic("portable", {}).list_notices()[0]
    assert ("C library" in arithmetic.instruction_sets.__wrapped__()) == ("C library" in cause)
