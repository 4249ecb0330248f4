"""With no sketch: a short line with few bends between two points, round the areas to avoid."""

import numpy as np
import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...calc.arrays import Floats, Objects
from ..ground.surface import Surface

BEND = 15.0
"""Metres of route that a bend is worth. One with no room for an arc counts twice."""

_CLEAR = 0.05


def _waypoints(areas: Objects, standoff: float) -> Floats:
    """The outer corners of the areas, this far out."""
    outlines = shapely.buffer(shapely.simplify(areas, standoff / 2), standoff, join_style="mitre", mitre_limit=1e3)
    corners = []
    for outline in shapely.get_parts(outlines):
        for ring in (outline.exterior, *outline.interiors):
            points = shapely.get_coordinates(ring)[:-1]
            way = points @ np.array([1, 1j])
            left = ((way - np.roll(way, 1)).conj() * (np.roll(way, -1) - way)).imag > 0
            corners.append(points[left == (ring.is_ccw == ring.equals_exact(outline.exterior, 0))])
    return np.concatenate([np.zeros((0, 2)), *corners])


def _shortest(points: Floats, charges: Floats, walls: shapely.Geometry, surface: Surface | None) -> Floats | None:
    """From the first point to the second, by straights between points that see each other."""
    usable = ~shapely.intersects_xy(walls, *points.T)
    if surface is not None:
        usable[2:] &= ~np.isnan(surface.level(*points[2:].T))
    points, charges = points[usable], charges[usable]
    a, b = np.triu_indices(len(points), 1)
    seen = ~shapely.intersects(walls, shapely.linestrings(np.stack([points[a], points[b]], axis=1)))
    a, b = a[seen], b[seen]
    cost = np.linalg.norm(points[a] - points[b], axis=1) + (charges[a] + charges[b]) / 2
    graph = csr_matrix((cost, (a, b)), shape=(len(points), len(points)))
    distance, previous = dijkstra(graph, directed=False, indices=1, return_predecessors=True)
    if np.isinf(distance[0]):
        return None
    way = [0]
    while way[-1] != 1:
        way.append(previous[way[-1]])
    return np.asarray(points[way])


def find_centreline(ends: Floats, avoid: shapely.Geometry, surface: Surface | None, *, room: float) -> Floats | None:
    """Its vertices, or None if there is no way. `ends` lie outside `avoid`; `room` is what an arc may cut off a corner.

    It is a shortest path in the visibility graph, which takes in only those areas that have been found in the way.
    """
    areas = shapely.get_parts(avoid)
    tree, met, way = shapely.STRtree(areas), np.zeros(len(areas), dtype=bool), ends
    while len(hit := tree.query(shapely.linestrings(way), predicate="intersects")):
        met[hit] = True
        # A city block is seldom in the way alone, and each round costs a whole graph.
        met[tree.query(areas[hit], predicate="dwithin", distance=4 * room)[1]] = True
        walls = shapely.multipolygons(areas[met])
        shapely.prepare(walls)
        wide, tight = _waypoints(areas[met], room + _CLEAR), _waypoints(areas[met], _CLEAR)
        charges = np.repeat([0.0, BEND, 2 * BEND], [2, len(wide), len(tight)])
        if (found := _shortest(np.vstack([ends, wide, tight]), charges, walls, surface)) is None:
            return None
        way = found
    return way
