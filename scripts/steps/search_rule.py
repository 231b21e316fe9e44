"""OUTPUT DOMAIN DEGREE GROUP SEED EFFORT CHECKPOINT: one search job. GROUP is a rank, from 1."""

import sys
from pathlib import Path

import nodeelim
from nodeelim import catalog
from nodeelim.common.files import write_atomically
from nodeelim.domains import as_domain
from nodeelim.solver.fast.strategy import budget_for
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.symmetry.choice import descent_work, groups_for
from nodeelim.symmetry.counting import least_nodes
from nodeelim.symmetry.group import Group


def search(name: str, degree: int, rank: int, seed: int, effort: float, checkpoint: Path) -> str:
    domain = as_domain(name)
    budget = budget_for(domain, degree, max(effort, 1))
    groups = groups_for(domain, degree, "auto", budget)
    if rank > len(groups):
        return "skipped: there are fewer groups"
    group, plain = groups[rank - 1], Group(domain)
    release = TUNING.release_work * descent_work(plain, degree) < budget / 4
    floor = min(least_nodes(domain, degree, g) for g in ([group, plain] if release else [group]))
    if degree in catalog.degrees(name) and len(catalog.entry(name, degree)) <= floor:
        return f"skipped: {group.name} allows no fewer than {floor} nodes"
    checkpoint.parent.mkdir(parents=True, exist_ok=True)
    try:
        rule = nodeelim.build(
            domain,
            degree,
            symmetry=group.spec,
            release=release,
            seed=seed,
            effort=effort,
            checkpoint=checkpoint,
        )
    except nodeelim.BuildError as error:
        return f"failed: {error}"
    return (
        f"{'admitted' if catalog.admit(rule) else 'not smaller'}: {len(rule)} nodes, {group.name}"
    )


output, name, degree, rank, seed, effort, checkpoint = sys.argv[1:]
outcome = search(name, int(degree), int(rank), int(seed), float(effort), Path(checkpoint))
write_atomically(output, outcome + "\n")
Path(checkpoint).unlink(missing_ok=True)
