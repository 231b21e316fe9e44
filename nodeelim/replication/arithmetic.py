"""Choose the instruction sets of the workflow's jobs.

OpenBLAS, numba and numpy each select machine code for the processor, and different selections round
differently. Portable arithmetic restricts all three to code that any x86-64 processor with AVX2 and
FMA can run. Bitwise identical results also need recent versions of numpy and glibc.
"""

import platform
import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.metadata import version
from typing import Any

PORTABLE = "portable"
NATIVE = "native"
BLAS_VARIABLE = "OPENBLAS_CORETYPE"
VARIABLES = {
    BLAS_VARIABLE: "Haswell",
    "NUMBA_CPU_NAME": "x86-64-v3",
    "NUMBA_CPU_FEATURES": "",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "NPY_ENABLE_CPU_FEATURES": "",  # numpy refuses to start if both lists have entries
}
X86_64_V3 = ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe")
PORTABLE_SETS = "openblas Haswell; numba x86-64-v3; numpy X86_V3"
OLDEST_NUMPY = (2, 4)  # earlier ones do not know the names in NPY_DISABLE_CPU_FEATURES
OLDEST_GLIBC = (2, 34)  # results are identical under 2.34, 2.36 and 2.39, but not under 2.28


class Arithmetic:
    """The effect of the setting `arithmetic` on this machine.

    `variables` are the environment variables of each job. `obstacle` says why the results will not
    be bitwise identical to the reference results, and is empty if they will.
    """

    def __init__(self, setting: str, environment: Mapping[str, str]) -> None:
        self.variables: dict[str, str] = {}
        self.obstacle = (
            "the setting arithmetic is native" if setting == NATIVE else _find_processor_obstacle()
        )
        if not self.obstacle:
            self.variables = dict(VARIABLES)
            named = environment.get(BLAS_VARIABLE, "")
            if named and named.lower() != VARIABLES[BLAS_VARIABLE].lower():
                del self.variables[BLAS_VARIABLE]
                self.obstacle = f"your environment sets {BLAS_VARIABLE}={named}"
            self.obstacle = self.obstacle or _find_library_obstacle()
        self._replaced = [
            name
            for name, value in self.variables.items()
            if environment.get(name) and environment[name].lower() != value.lower()
        ]
        #: A run computes its small rules again when this changes.
        self.key = self.obstacle or PORTABLE

    def list_notices(self) -> list[str]:
        """The notices about the arithmetic that a run prints at its start."""
        lines = [f"Portable arithmetic overrides your {name}." for name in self._replaced]
        if self.obstacle:
            lines.append(
                f"The arithmetic is not portable: {self.obstacle}. Rounding will differ from the "
                "reference results, so node counts may differ slightly."
            )
        return lines


def _find_processor_obstacle() -> str:
    """Why this processor cannot run the portable machine code, if it cannot."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return f"this processor is {platform.machine()}, not x86-64"
    features = import_module("llvmlite.binding").get_host_cpu_features()
    absent = [name.upper() for name in X86_64_V3 if not features.get(name)]
    return f"this processor lacks {', '.join(absent)}" if absent else ""


def _find_library_obstacle() -> str:
    """Why the installed libraries may round differently from the reference run, if they may."""
    if _release(version("numpy")) < OLDEST_NUMPY:
        return f"numpy {version('numpy')} is older than 2.4"
    if not _has_known_c_library():
        return f"the C library is {c_library()}, not glibc 2.34 or later"
    return ""


def c_library() -> str:
    """The name and version of the C library, such as "glibc 2.36"."""
    return " ".join(platform.libc_ver()).strip() or "an unknown one"


def _has_known_c_library() -> bool:
    name, number = platform.libc_ver()
    return name == "glibc" and _release(number) >= OLDEST_GLIBC


def _release(number: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", number)[:2])


def blas_pools() -> list[dict[str, Any]]:
    """The BLAS of numpy and of scipy, as threadpoolctl describes them."""
    from threadpoolctl import threadpool_info

    import_module("scipy.linalg")  # it has a BLAS of its own
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    # Another package may have loaded a BLAS that the solver never calls.
    return [pool for pool in pools if pool["prefix"] == "libscipy_openblas"] or pools


@cache
def instruction_sets() -> str:
    """The instruction sets of this process, as OpenBLAS, numba and numpy report them. The
    environment would not tell, since a library may ignore its variable."""
    import numpy as np
    from numba.core.registry import cpu_target

    blas = {f"{p['internal_api']} {p.get('architecture') or ''}".strip() for p in blas_pools()}
    _, processor, features = cpu_target.target_context.codegen().magic_tuple()
    extensions = np.show_config(mode="dicts")["SIMD Extensions"].get("found") or ["baseline"]
    parts = [
        " and ".join(sorted(blas)) or "unknown BLAS",
        f"numba {processor} with the host's features" if features else f"numba {processor}",
        f"numpy {extensions[-1]}",
    ]
    if not _has_known_c_library():
        parts.append(f"C library: {c_library()}")
    return "; ".join(parts)
