"""The consistency conditions: how many orbits of each kind the moment equations need.

Some invariant polynomials vanish on all orbits of certain kinds. Only the orbits of the other
kinds can integrate those, and so they must have at least one unknown for each.
"""

from collections.abc import Sequence

import numpy as np

from nodeelim.basis.base import Basis
from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain

POINTS_PER_EQUATION = 4  # sample points of the basis on each subspace
STRETCH = 2  # spreads the projected points, since near the centre the basis is ill-conditioned
NOISE = 1e-9  # smaller singular values of the samples, relative to the largest, count as zero
PERPENDICULAR = 1e-4  # smaller cosines between two spaces of polynomials count as zero


def find_conditions(
    domain: Domain, basis: Basis, classes: Sequence[Sequence[Array]]
) -> tuple[Array, Array]:
    """The consistency conditions on classes of orbits, each given by its subspaces' projectors.

    Returns masks (conditions, classes), and the unknowns (conditions,) that the masked classes
    need.
    """
    spans = [_find_span(domain, basis, projectors) for projectors in classes]
    found: dict[tuple[bool, ...], int] = {}
    pending = [np.eye(len(basis.moments))]  # orthonormal rows: polynomials that vanish on classes
    for vanishing in pending:
        overlaps = [vanishing @ span for span in spans]
        mask = tuple(bool(np.linalg.norm(overlap) > PERPENDICULAR) for overlap in overlaps)
        if mask in found:
            continue
        found[mask] = len(vanishing)
        for k in np.flatnonzero(mask):
            vectors, cosines, _ = np.linalg.svd(overlaps[k])
            rank = int((cosines > PERPENDICULAR).sum())
            if rank < len(vanishing):
                pending.append(vectors[:, rank:].T @ vanishing)
    return np.array(list(found)), np.array(list(found.values()))


def _find_span(domain: Domain, basis: Basis, projectors: Sequence[Array]) -> Array:
    """Orthonormal columns (M, rank) that span the basis's values on these subspaces."""
    points = domain.sample(np.random.default_rng(0), POINTS_PER_EQUATION * len(basis.moments))
    centre = domain.markers().mean(axis=0)
    offsets = [STRETCH * (points - centre) @ projector[:-1, :-1].T for projector in projectors]
    values = basis.values(centre + np.vstack(offsets))
    values /= np.linalg.norm(values, axis=0)
    vectors, sizes, _ = np.linalg.svd(values, full_matrices=False)
    return vectors[:, sizes > NOISE * sizes[0]]
