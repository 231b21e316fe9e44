"""The nodes against the work in one default build, and the manual's picture of that."""

from typing import Any

from matplotlib.figure import Figure

from benchmarks.harness import ROOT, Rows
from benchmarks.inside import watched
from nodeelim.domains import as_domain
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast.strategy import run_in

DOMAIN = as_domain("T3")
DEGREE = 17


def trace() -> Rows:
    """Draw the picture, and give a row for each improvement under each group."""
    steps: list[dict[str, Any]] = []

    def watch(stages: dict[str, Progress], stage: str) -> None:
        state, work = stages[stage], sum(state.tally.work for state in stages.values())
        run = run_in(DOMAIN, stage)
        assert run is not None
        group, before = run
        steps.append(
            {
                "group": f"{group.name} after {', '.join(before)}" if before else group.name,
                "work": round(work / 1e9, 2),
                "nodes": state.current.node_count,
                "best": state.best and state.best.node_count,
            }
        )

    watched({"domain": DOMAIN, "degree": DEGREE}, watch)
    _draw(steps)
    yield from {(s["group"], s["best"]): s for s in reversed(steps) if s["best"]}.values()


def _draw(steps: list[dict[str, Any]]) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    n_opt = DOMAIN.n_opt(DEGREE)
    axes = figure.subplots()
    for group in dict.fromkeys(step["group"] for step in steps):
        own = [step for step in steps if step["group"] == group]
        work, nodes, best = ([step[key] for step in own] for key in ("work", "nodes", "best"))
        (line,) = axes.step(work, best, where="post", label=group)
        axes.plot(work, nodes, ".", color=line.get_color(), markersize=2.5, alpha=0.5)
    axes.axhline(n_opt, color="black", linestyle=":", linewidth=1, label=r"$n_\mathrm{opt}$")
    axes.set(xlabel="work of the build, in $10^9$ operations", ylabel="nodes")
    axes.set_ylim(0.95 * n_opt, 1.25 * n_opt)
    axes.legend(ncols=6, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    (ROOT / "docs/images").mkdir(exist_ok=True)
    figure.savefig(ROOT / "docs/images/search.png", dpi=130)
