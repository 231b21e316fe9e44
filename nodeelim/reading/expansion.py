"""From one node of each orbit to all nodes, under the domain's whole symmetry group."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_NODES
from nodeelim.domains.base import Domain
from nodeelim.symmetry.detection import whole_group

SAME_NODE = 2e-5  # images that are nearer count as one, so that six printed digits are enough
LARGEST_DIMENSION = 6
MOST_IMAGES = 10**6


class Expansion(NamedTuple):
    """Node k is maps[k] @ (x, 1) for the x of row owners[k]. An orbit starts with that x itself."""

    owners: Array
    maps: Array

    @property
    def sizes(self) -> Array:
        return np.bincount(self.owners)

    def apply(self, table: Array) -> Array:
        own, maps = table[self.owners], self.maps.astype(table.dtype)
        nodes = (maps[:, :, :-1] * own[:, None, :-1]).sum(axis=2) + maps[:, :, -1]
        return np.column_stack([nodes, own[:, -1]])


def expand(domain: Domain, nodes: Array) -> Expansion | None:
    """None if two of the nodes (rows, d) lie in one orbit, or if there would be too many."""
    group = whole_group(domain) if domain.dim <= LARGEST_DIMENSION else None
    if group is None or len(group[1]) * len(nodes) > MOST_IMAGES or not abs(nodes).max() < 1e3:
        return None
    maps, tree = group[1].astype(int), KDTree(nodes)
    images = maps[:, :-1] @ np.column_stack([nodes, np.ones(len(nodes))]).T
    owners, chosen = [], []
    for row, own in enumerate(images.transpose(2, 0, 1)):
        distances, nearest = tree.query(own)
        if (nearest[distances < SAME_NODE] != row).any():
            return None
        fixing = maps[abs(own - nodes[row]).max(axis=1) < SAME_NODE]
        distinct = np.arange(len(maps))
        if len(fixing) > 1:
            distinct = np.sort(np.unique(maps @ fixing.sum(axis=0), axis=0, return_index=True)[1])
        owners += [row] * len(distinct)
        chosen += distinct.tolist()
    return Expansion(np.array(owners), maps[chosen, :-1]) if len(owners) <= MAX_NODES else None
