"""Replicated rules for the tests."""

from nodeelim.domains import as_domain
from nodeelim.replication.stored.rules import load_starts, reading_of, store_rule
from nodeelim.rules.loading import load
from nodeelim.solver.paper.runs import run_elimination


def replicate(results, case, seconds=1, **options):
    """Compute a rule into a cache that already has its starts, and return it."""
    starts = load_starts(results, case)
    run = run_elimination(as_domain(case[0]), case[1], reading_of(case), starts, **options)
    store_rule(results, case, starts, run, seconds)
    return load(results / "replication/{}/{}.json".format(*case))
