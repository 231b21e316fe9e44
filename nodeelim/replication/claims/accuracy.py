"""What the paper concludes from its error study."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from nodeelim.replication.claims.verdict import Claim, judge
from nodeelim.replication.records import Row

ALIKE = 4.0  # errors within this factor are alike: less than one step in degree gains
ROUNDING = 1e-13  # smaller errors say nothing about a rule
SIMPLICES = ("T2", "T3", "T4")
FEWEST_DEGREES = 3


def _ratios(rows: Sequence[Row], domain: str) -> tuple[dict[int, float], dict[int, float]]:
    """By degree: ours over the tensor rule's error, and the tensor rules' over ours at our size."""
    ours, tensor = (
        np.array(
            [
                [float(r[k]) for k in ("degree", "nodes", "relative")]
                for r in rows
                if (r["domain"], r["rule"]) == (domain, kind)
            ]
        ).reshape(-1, 3)
        for kind in ("eliminated", "tensor")
    )
    at_degree, at_nodes = {}, {}
    for (degree, nodes, error), (_, _, rival) in zip(ours, tensor, strict=True):
        if min(error, rival) > ROUNDING:
            at_degree[int(degree)] = error / rival
            if nodes >= tensor[0, 1]:
                between = np.interp(np.log(nodes), np.log(tensor[:, 1]), np.log(tensor[:, 2]))
                at_nodes[int(degree)] = np.exp(between) / error
    return at_degree, at_nodes


def _mean(values: Sequence[float]) -> float:
    """The geometric mean, or NaN from too few degrees."""
    return float(np.exp(np.log(values).mean())) if len(values) >= FEWEST_DEGREES else np.nan


def _claim(
    name: str, claim: str, published: str, means: dict[str, float], holds: bool, rule: str
) -> Claim:
    if np.isnan(list(means.values())).any():
        return judge(
            name,
            claim,
            published,
            "",
            None,
            f"the run has fewer than {FEWEST_DEGREES} usable degrees",
        )
    ours = ", ".join(f"{domain}: {mean:.2f}" for domain, mean in means.items())
    return judge(name, claim, published, f"factor {ours}", holds, rule)


def claims(rows: Sequence[Row]) -> Iterator[Claim]:
    ratios = {domain: _ratios(rows, domain) for domain in (*SIMPLICES, "T2xT2")}
    for domain, (at_degree, _) in ratios.items():
        mean = _mean(list(at_degree.values()))
        if domain in SIMPLICES:
            word, holds, bound = "alike", 1 / ALIKE <= mean <= ALIKE, "within a factor of"
        else:
            word, holds, bound = "worse than the tensor rule's", mean > ALIKE, "above"
        rule = (
            f"ours over the tensor rule's error, in the geometric mean, must be {bound} {ALIKE:g}"
        )
        claim = f"At equal degree on {domain}, the errors are {word}"
        yield _claim(f"equal-degree-{domain}", claim, "in plots", {domain: mean}, holds, rule)

    gains = {domain: _mean(list(at_nodes.values())) for domain, (_, at_nodes) in ratios.items()}
    rule = "the tensor rules' error, interpolated to our node count, over ours must exceed 1"
    claim = "At equal nodes the eliminated rules are more accurate"
    yield _claim("equal-nodes", claim, "in plots", gains, min(gains.values()) > 1, rule)

    shared = sorted(set.intersection(*(set(ratios[domain][1]) for domain in SIMPLICES)))
    gains = {domain: _mean([ratios[domain][1][p] for p in shared]) for domain in SIMPLICES}
    rising = all(a < b for a, b in pairwise(gains.values()))
    rule = f"that factor must rise from T2 to T4, over the degrees {shared} that all have"
    yield _claim("dimension", "That gain grows with the dimension", "in plots", gains, rising, rule)
