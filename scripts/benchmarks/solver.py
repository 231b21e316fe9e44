"""The rate of the method fast, its growth with M, and its time against the method paper."""

from functools import partial
from statistics import median

from threadpoolctl import threadpool_limits

import nodeelim
from benchmarks.harness import Rows, probe, python, syrk_rate, timed
from nodeelim.domains import as_domain
from nodeelim.solver.runner import Runner
from nodeelim.solver.system import Tally

AUTHORS_COUNTS = (("T2", 29, 159), ("T3", 13, 148), ("T4", 9, 154))  # gen-quad at its defaults
SEEDS = range(5)
COMMANDS = ("build T2 3 --quiet", "build C8 3 --effort 0 --quiet", "get T3 9")
GROWTH = [
    ("T2", "C3", (29, 50, 70, 100)), ("T3", "C4", (17, 23, 31, 40)), ("T4", "C5", (11, 15, 19, 23)),
]  # fmt: skip


def commands() -> Rows:
    """Whole processes, the median of five."""
    for command in COMMANDS:
        run = partial(python, "-m", "nodeelim", *command.split())
        yield {"command": command, "seconds": f"{median(timed(run)[0] for _ in range(5)):.2f}"}


def warm() -> Rows:
    """Builds to the node counts of the authors' program, over five seeds."""
    for symmetry in ("auto", "none"):
        for domain, degree, target in AUTHORS_COUNTS:
            case = {"domain": domain, "degree": degree, "symmetry": symmetry, "target": target}
            found = probe([case | {"seed": seed} for seed in SEEDS])
            words = f"build {domain} {degree} --symmetry {symmetry} --target {target} --quiet"
            process = partial(python, "-m", "nodeelim", *words.split(), "--seed")
            yield case | {
                "most_nodes": max(run["nodes"] for run in found),
                "seconds": median(run["seconds"] for run in found),
                "process_seconds": round(median(timed(partial(process, s))[0] for s in SEEDS), 2),
            }


def speedup() -> Rows:
    """`paper` to its end, then `fast` to the same count. No symmetry."""
    for domain, degree in (("T3", 13), ("T4", 9)):
        case = {"domain": domain, "degree": degree}
        (slow,) = probe([case | {"method": "paper"}])
        (quick,) = probe([case | {"symmetry": "none", "target": slow["nodes"]}])
        yield case | {
            "paper_nodes": slow["nodes"],
            "fast_nodes": quick["nodes"],
            "paper_seconds": round(slow["seconds"], 1),
            "fast_seconds": round(quick["seconds"], 2),
            "ratio": round(slow["seconds"] / quick["seconds"]),
        }


def profile() -> Rows:
    """The operations of syrk and Cholesky alone, over the whole build's time, against ssyrk."""
    rate = syrk_rate("f4")
    tallies = []
    total = Runner.total

    def noted(runner: Runner) -> Tally:
        tallies.append(total(runner))
        return tallies[-1]

    Runner.total = noted  # type: ignore[method-assign,assignment]
    nodeelim.build("T2", 6, symmetry="C3", effort=0.02)
    for domain, degree, symmetry, effort in (
        ("T2", 29, "C3", 0), ("T2", 29, "C3", 1), ("T2", 29, "auto", 1), ("T3", 13, "none", 0),
        ("T4", 15, "C5", 0), ("T4", 15, "C5", 0.3),
    ):  # fmt: skip
        with threadpool_limits(1):
            seconds, _ = timed(
                partial(nodeelim.build, domain, degree, symmetry=symmetry, effort=effort)
            )
        case = {"domain": domain, "degree": degree, "symmetry": symmetry, "effort": effort}
        share = tallies[-1].dense_flops / seconds / 1e9 / rate
        yield case | {
            "seconds": round(seconds, 2),
            "ssyrk_gflops": rate,
            "percent": round(100 * share),
        }
    Runner.total = total  # type: ignore[method-assign]


def scaling() -> Rows:
    """One descent, each in a fresh process."""
    for domain, symmetry, degrees in GROWTH:
        for degree in degrees:
            case = {"domain": domain, "degree": degree, "symmetry": symmetry}
            region = as_domain(domain)
            (found,) = probe([case | {"effort": 0}])
            sizes = {"equations": region.equations(degree), "n_opt": region.n_opt(degree)}
            yield case | sizes | found | {"seconds": round(found["seconds"], 1)}
