"""The rows of results/proofs.csv."""

from typing import Any

from nodeelim.common.records import yes_or_no
from nodeelim.inspection.proof import prove
from nodeelim.rules.rule import Rule


def proof_row(rule: Rule) -> dict[str, Any]:
    proof = prove(rule)
    keys = "domain", "degree", "nodes", "proved", "radius", "symmetry", "equations", "reason"
    return {key: getattr(proof, key) for key in keys} | {"proved": yes_or_no(proof.proved)}
