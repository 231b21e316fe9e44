"""Expand one representative of each orbit to all nodes, under the full symmetry group."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_NODES
from nodeelim.domains.base import Domain
from nodeelim.symmetry.detection import whole_group

SAME_NODE = 2e-5  # images that are nearer count as one, so that six printed digits are enough
LARGEST_DIMENSION = 6
MAX_IMAGES = 10**6


class Expansion(NamedTuple):
    """Node k is maps[k] @ (x, 1) for the x of row owners[k]. An orbit starts with that x itself."""

    owners: Array
    maps: Array

    @property
    def sizes(self) -> Array:
        return np.bincount(self.owners)

    def apply(self, table: Array) -> Array:
        by_node = table[self.owners]
        maps = self.maps.astype(table.dtype)
        nodes = (maps[:, :, :-1] * by_node[:, None, :-1]).sum(axis=2) + maps[:, :, -1]
        return np.column_stack([nodes, by_node[:, -1]])


def expand(domain: Domain, nodes: Array) -> Expansion | None:
    """Compute the orbits of the nodes (rows, d). None if two coincide or they are too large."""
    group = whole_group(domain) if domain.dim <= LARGEST_DIMENSION else None
    if group is None or len(group[1]) * len(nodes) > MAX_IMAGES or not abs(nodes).max() < 1e3:
        return None
    maps = group[1].astype(int)
    images = (maps[:, :-1] @ np.column_stack([nodes, np.ones(len(nodes))]).T).transpose(2, 0, 1)
    fixes = abs(images - nodes[:, None]).max(axis=2) < SAME_NODE  # by row and map
    if (len(maps) // np.maximum(fixes.sum(axis=1), 1)).sum() > MAX_NODES:
        return None
    distances, nearest = KDTree(nodes).query(images, distance_upper_bound=SAME_NODE)
    if ((distances < SAME_NODE) & (nearest != np.arange(len(nodes))[:, None])).any():
        return None
    owners = []
    chosen = []
    for row, fixing in enumerate(fixes):
        distinct = np.arange(len(maps))
        if fixing.sum() > 1:
            cosets = maps @ maps[fixing].sum(axis=0)
            distinct = np.sort(np.unique(cosets, axis=0, return_index=True)[1])
        owners += [row] * len(distinct)
        chosen += distinct.tolist()
    return Expansion(np.array(owners), maps[chosen, :-1]) if len(owners) <= MAX_NODES else None
