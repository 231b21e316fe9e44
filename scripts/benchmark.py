"""Measure the solver. Run it on a quiet machine; the results go to results/benchmark/."""

import argparse
import cProfile
import pstats
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from nodeelim.replication.records import write_rows
from scipy.linalg import get_blas_funcs
from threadpoolctl import threadpool_limits

import nodeelim
from nodeelim.solver.fast.linearization import Linearization

Rows = Iterator[dict[str, Any]]

AUTHORS_COUNTS = (("T2", 29, 159), ("T3", 13, 148), ("T4", 9, 154))  # gen-quad at its defaults
SEEDS = range(5)
PARTS = {
    "syrk": [("linearization.py", "_form_gram")],
    "cholesky": [("linearization.py", "factor")],
    "jacobian": [("jacobi.py", "jacobian")],
    "invariants": [("invariants.py", "_project")],
    "corrections": [("linearization.py", f) for f in ("take", "multipliers", "pull_back")],
    "predictor": [("linearization.py", "null_projector")],
    "check": [("moments.py", "is_valid")],
}


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def syrk_rate(dtype: str, threads: int = 1) -> float:
    """GFLOP/s on a 2000 x 2000 matrix, the best of three."""
    matrix = np.asfortranarray(np.random.default_rng(0).random((2000, 2000)), dtype)
    syrk = partial(get_blas_funcs("syrk", (matrix,)), 1.0, matrix)
    with threadpool_limits(threads):
        return round(2000**3 / min(timed(syrk)[0] for _ in range(3)) / 1e9, 1)


def warm() -> Rows:
    """Warm builds to the node counts of the authors' program, over five seeds."""
    rate = syrk_rate("f8")
    for symmetry in ("auto", "none"):
        for domain, degree, target in AUTHORS_COUNTS:
            build = partial(nodeelim.build, domain, degree, target=target, symmetry=symmetry)
            build()
            seconds, rules = zip(*(timed(partial(build, seed=s)) for s in SEEDS), strict=True)
            case = {"domain": domain, "degree": degree, "symmetry": symmetry, "target": target}
            yield case | {
                "most_nodes": max(map(len, rules)),
                "median_seconds": round(median(seconds), 3),
                "most_seconds": round(max(seconds), 3),
                "dsyrk_gflops": rate,
            }


def speedup() -> Rows:
    """`paper` to its end, then `fast` to the same count. No symmetry, one thread."""
    for method in ("paper", "fast"):
        nodeelim.build("T2", 4, method=method, symmetry="none")
    for domain, degree in (("T3", 13), ("T4", 9)):
        build = partial(nodeelim.build, domain, degree, symmetry="none")
        slow, by_paper = timed(partial(build, method="paper"))
        quick, by_fast = timed(partial(build, target=len(by_paper)))
        yield {
            "domain": domain,
            "degree": degree,
            "paper_nodes": len(by_paper),
            "fast_nodes": len(by_fast),
            "paper_seconds": round(slow, 1),
            "fast_seconds": round(quick, 2),
            "ratio": round(slow / quick),
        }


def profile() -> Rows:
    """Shares of the time in percent, and the rate of dense algebra over the whole build."""
    factor, form_gram, flops = Linearization.factor, Linearization._form_gram, []

    def counted_factor(model: Linearization, damping: float) -> float:
        flops.append(len(model.jacobian) ** 3 / 3)
        return factor(model, damping)

    def counted_gram(model: Linearization) -> Any:
        flops.append(len(model.jacobian) * model.jacobian.size)
        return form_gram(model)

    Linearization.factor = counted_factor  # type: ignore[method-assign,assignment]
    Linearization._form_gram = counted_gram  # type: ignore[method-assign,assignment]
    rate = syrk_rate("f4")
    nodeelim.build("T2", 4, symmetry="C3")
    cases = ("T2", 29, "C3"), ("T3", 13, "none"), ("T4", 15, "C5"), ("T3", 19, "none")
    for domain, degree, symmetry in cases:
        flops.clear()
        build = partial(nodeelim.build, domain, degree, symmetry=symmetry, effort=0)
        with cProfile.Profile() as profiler, threadpool_limits(1):
            seconds, _ = timed(build)
        calls = pstats.Stats(profiler).stats  # type: ignore[attr-defined]
        spent = {(Path(file).name, name): entry[3] for (file, _, name), entry in calls.items()}
        shares = {
            k: round(100 * sum(spent.get(f, 0) for f in v) / seconds) for k, v in PARTS.items()
        }
        reached = sum(flops) / seconds / 1e9
        yield {
            "domain": domain,
            "degree": degree,
            "symmetry": symmetry,
            "seconds": round(seconds, 2),
            **shares,
            "other": 100 - sum(shares.values()),
            "gflops": round(reached, 1),
            "ssyrk_gflops": rate,
            "percent_of_ssyrk": round(100 * reached / rate),
        }
    Linearization.factor, Linearization._form_gram = factor, form_gram  # type: ignore[method-assign]


def _peak_megabytes() -> int:
    """From Linux's /proc, since getrusage also counts the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10


def _one_size(degree: int, symmetry: str, threads: int) -> dict[str, Any]:
    nodeelim.build("T2", 4, symmetry="C3")
    with threadpool_limits(threads):
        seconds, rule = timed(partial(nodeelim.build, "T3", degree, symmetry=symmetry, effort=0))
    return {
        "degree": degree,
        "equations": rule.region.equations(degree),
        "symmetry": symmetry,
        "threads": threads,
        "nodes": len(rule),
        "n_opt": rule.region.n_opt(degree),
        "seconds": round(seconds, 1),
        "megabytes": _peak_megabytes(),
    }


def scaling() -> Rows:
    """One descent on T3, from M = 560 to ten times that, each in a fresh process."""
    cases = [(degree, "C4", 1) for degree in (13, 17, 23, 31)] + [(31, "C4", 2)]
    cases += [(13, "none", 1), (17, "none", 1), (23, "none", 2)]
    for case in cases:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            yield pool.submit(_one_size, *case).result()


if __name__ == "__main__":
    benchmarks = {run.__name__: run for run in (warm, profile, scaling, speedup)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(benchmarks), action="append")
    folder = Path(__file__).parent.parent / "results" / "benchmark"
    folder.mkdir(parents=True, exist_ok=True)
    for name in parser.parse_args().only or benchmarks:
        write_rows(folder / f"{name}.csv", benchmarks[name]())
        print((folder / f"{name}.csv").read_text(), flush=True)
