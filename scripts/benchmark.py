"""Measure the solver. Run it on a quiet machine; the results go to results/benchmark/."""

import argparse

from benchmarks import ablation, low_level, mesh_cells, removals, solver, trace
from benchmarks.harness import ROOT

from nodeelim.common.records import write_rows

BENCHMARKS = {
    run.__name__: run
    for run in (
        solver.commands,
        removals.removals,
        solver.scaling,
        low_level.low_level,
        mesh_cells.mesh_cells,
        trace.trace,
        ablation.ablation,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(BENCHMARKS), action="append")
    folder = ROOT / "results" / "benchmark"
    folder.mkdir(parents=True, exist_ok=True)
    for name in parser.parse_args().only or BENCHMARKS:
        write_rows(folder / f"{name}.csv", BENCHMARKS[name]())
        print((folder / f"{name}.csv").read_text(), flush=True)
