"""The time of small commands, and the growth of the method fast's time and memory with M."""

from functools import partial
from statistics import median

from benchmarks.harness import Rows, probe, python, timed
from nodeelim.domains import as_domain

COMMANDS = ("build T2 3 --quiet", "build C8 3 --effort 0 --quiet", "get T3 9")
GROWTH = [
    ("T2", "C3", (29, 50, 70, 100)), ("T3", "C4", (17, 23, 31, 40)), ("T4", "C5", (11, 15, 19, 23)),
]  # fmt: skip


def commands() -> Rows:
    """The time of a whole process, as the median of five."""
    for command in COMMANDS:
        run = partial(python, "-m", "nodeelim", *command.split())
        yield {"command": command, "seconds": f"{median(timed(run)[0] for _ in range(5)):.2f}"}


def scaling() -> Rows:
    """Builds at effort 0, each in a fresh process."""
    for domain, symmetry, degrees in GROWTH:
        for degree in degrees:
            case = {"domain": domain, "degree": degree, "symmetry": symmetry}
            region = as_domain(domain)
            sizes = {"equations": region.equations(degree), "n_opt": region.n_opt(degree)}
            yield case | sizes | probe(case | {"effort": 0})
