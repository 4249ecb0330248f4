"""A conforming Delaunay triangulation: lines are split until each piece is an edge, so no triangle cuts across one."""

import numpy as np

from ...calc.arrays import Flags, Floats, Ints, firsts, spread
from .survey import Survey

SAME_POINT = 0.001

SHORTEST = 0.05
"""Metres. Lines that cross can never both be edges, so splitting has to stop somewhere."""

ROUNDS = 8
MOST_PIECES = 16

WIDEST_GAP = 150.0
"""Metres that a triangle may always span. One that is wider, and far wider than most, bridges unsurveyed land."""


def triangulate(survey: Survey) -> tuple[Floats, list[str]]:
    """Triangles shaped (n, 3, 3), none if the points span no area, and remarks on what could not be honoured."""
    from scipy.spatial import Delaunay, QhullError

    xyz, links = _merged(survey.xyz, survey.links)
    if len(xyz) < 3:
        return np.zeros((0, 3, 3)), []
    origin, budget = np.median(xyz[:, :2], axis=0), 10 * len(xyz) + 100_000
    for rounds_left in reversed(range(ROUNDS)):
        try:
            triangles = Delaunay(xyz[:, :2] - origin).simplices.astype(np.intp)
        except QhullError:
            return np.zeros((0, 3, 3)), []
        lengths = np.hypot(*(xyz[links[:, 0], :2] - xyz[links[:, 1], :2]).T)
        missing = ~_are_edges(links, triangles, len(xyz)) & (lengths > SHORTEST)
        if not missing.any() or not rounds_left or len(xyz) > budget:
            break
        xyz, links = _merged(*_split(xyz, links, missing, lengths))
    faces, remarks = _without_bridges(xyz[triangles])
    if missing.any():
        remarks.append(f"{lengths[missing].sum():,.1f} m of line cannot be followed, where lines cross or crowd")
    return faces, remarks


def _merged(xyz: Floats, links: Ints) -> tuple[Floats, Ints]:
    """Points that coincide in plan become one, at the lowest of their levels."""
    column, row = np.round(xyz[:, :2] / SAME_POINT).T
    order = np.lexsort((xyz[:, 2], row, column))
    new = firsts(column[order]) | firsts(row[order])
    index = np.empty(len(xyz), dtype=np.intp)
    index[order] = np.cumsum(new) - 1
    links = np.sort(index[links], axis=1)
    keys = np.sort((links[:, 0] * len(xyz) + links[:, 1])[links[:, 0] != links[:, 1]])
    return xyz[order[new]], np.column_stack(np.divmod(keys[firsts(keys)], max(len(xyz), 1)))


def _are_edges(links: Ints, triangles: Ints, count: int) -> Flags:
    a, b, c = np.sort(triangles, axis=1).T
    edges, keys = np.sort(np.concatenate([a * count + b, b * count + c, a * count + c])), links @ (count, 1)
    return np.asarray(edges[np.minimum(np.searchsorted(edges, keys), len(edges) - 1)] == keys)


def _split(xyz: Floats, links: Ints, missing: Flags, lengths: Floats) -> tuple[Floats, Ints]:
    """Cuts each missing link into pieces about as long as its gap to other points, so that few rounds are needed."""
    from scipy.spatial import KDTree

    start, end = links[missing].T
    gap = KDTree(xyz[:, :2]).query((xyz[start, :2] + xyz[end, :2]) / 2)[0]
    counts = np.clip(np.ceil(lengths[missing] / np.maximum(gap, SHORTEST)), 2, MOST_PIECES).astype(np.intp)
    link, place = spread(counts - 1)
    added = xyz[start[link]] + ((place + 1) / counts[link])[:, None] * (xyz[end[link]] - xyz[start[link]])
    index = len(xyz) + np.arange(len(added))
    leading = np.column_stack([np.where(place == 0, start[link], index - 1), index])
    last = np.column_stack([index[place == counts[link] - 2], end])
    return np.concatenate([xyz, added]), np.concatenate([links[~missing], leading, last])


def _without_bridges(faces: Floats) -> tuple[Floats, list[str]]:
    sides = faces[:, [1, 2, 0], :2] - faces[:, :, :2]
    longest = np.hypot(sides[:, :, 0], sides[:, :, 1]).max(axis=1)
    widest = max(WIDEST_GAP, 10 * float(np.quantile(longest, 0.75)))
    areas = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    # Slivers along a straight boundary are long, but bridge nothing.
    bridge = (longest > widest) & (areas > longest)
    remarks = [f"no ground across gaps of over {widest:,.0f} m"] if bridge.any() else []
    return faces[~bridge & (areas > 1e-10)], remarks
