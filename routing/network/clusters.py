"""Points that lie together."""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...calc.arrays import Floats, Ints


def clusters(xy: Floats, reach: float, *, tied: int = 0) -> Ints:
    """A number from 0 up for each point, shared by all that are linked by steps within reach, in order of appearance.

    With `tied`, each of the first that many points is also linked to the one that many further on: a line's two ends.
    """
    if not len(xy):
        return np.zeros(0, dtype=np.intp)
    # Coincident points go in once, or a pile of them would make a pair of every two.
    grain = reach / 1000
    _, sample, same = np.unique(np.rint(xy / grain) @ np.array([1, 1j]), return_index=True, return_inverse=True)
    pairs = cKDTree(xy[sample]).query_pairs(reach + 1e-9, output_type="ndarray")
    pairs = np.concatenate([pairs, np.column_stack([same[:tied], same[tied : 2 * tied]])])
    links = coo_matrix((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(len(sample), len(sample)))
    group = connected_components(links, directed=False)[1][same]
    first = np.unique(group, return_index=True)[1]
    numbers: Ints = np.argsort(np.argsort(first))[group]
    return numbers
