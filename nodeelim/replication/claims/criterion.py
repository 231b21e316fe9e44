"""The paper's statement that its predictor improves on the column norm of Xiao and Gimbutas."""

import pandas as pd

from nodeelim.replication.analysis.findings import variant_findings
from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict
from nodeelim.replication.schemas import NOT_RUN


def claim(study: pd.DataFrame) -> Claim:
    """The verdict on the new criterion. The paper's stated aim is a close guess for the corrector,
    so failed solves decide."""
    baseline = {row["measure"]: row for row in variant_findings(study, ["column-norm"])}
    failed = baseline["failed_solves"]
    nodes = baseline["nodes"]
    unjudged = Claim(
        "criterion",
        "The new criterion improves on the column norm",
        "no figures",
        NOT_RUN,
        NOT_RUN,
        "fewer failed solves",
    )
    if failed["verdict"] == NOT_RUN:
        return unjudged
    holds = failed["verdict"] == "more"
    return unjudged._replace(
        ours=f"{failed['paper']:.0f} failed solves against {failed['value']:.0f}, "
        f"{nodes['paper']:.1f} nodes against {nodes['value']:.1f}",
        verdict=verdict(holds),
        sensitive_to=find_other_outcome(holds, {"fewer nodes": nodes["verdict"] == "more"}),
    )
