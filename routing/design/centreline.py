"""With no sketch: a short line with few bends between two points, round the areas to avoid.

It is a shortest path in the visibility graph of the areas' corners, with a charge for each bend. Points are complex.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ...calc.arrays import Flags, Floats, Objects
from ..ground.surface import Surface
from .sketch import points_of

BEND = 15.0
"""Metres of route that a bend is worth. One with no room for an arc counts twice."""

_CLEAR = 0.05


@dataclass(frozen=True)
class _Waypoints:
    """`sides`, shaped (points, 2), leads from each point to its two neighbours on its outline."""

    point: Objects
    sides: Objects
    charge: Floats

    def grazed(self, chosen: Objects | int, ways: Objects) -> Flags:
        """Whether lines in these directions pass the outline by. A taut line turns at no other point."""
        across = (self.sides[chosen] * ways.conj()[:, None]).imag
        return np.asarray(across[:, 0] * across[:, 1] >= -1e-6 * np.abs(ways) ** 2)


def _corners(areas: Objects, standoff: float) -> Objects:
    """The outer corners of the areas, this far out: rows of the corner and its two sides."""
    outlines = shapely.buffer(shapely.simplify(areas, standoff / 2), standoff, join_style="mitre", mitre_limit=1e3)
    rows = [np.zeros((0, 3), dtype=complex)]
    for ring in shapely.get_rings(shapely.get_parts(shapely.normalize(outlines))):
        point = shapely.get_coordinates(ring)[:-1] @ np.array([1, 1j])
        back, ahead = np.roll(point, 1) - point, np.roll(point, -1) - point
        # A normalised polygon lies to the right of each of its rings.
        rows.append(np.column_stack([point, back, ahead])[(back.conj() * ahead).imag > 0])
    return np.concatenate(rows)


def _waypoints(
    ends: Objects, areas: Objects, avoid: shapely.Geometry, surface: Surface | None, room: float
) -> _Waypoints:
    """The two ends, and then the corners that lie in the open and on known ground."""
    wide, tight = _corners(areas, room + _CLEAR), _corners(areas, _CLEAR)
    rows = np.vstack([np.column_stack([ends, np.zeros((2, 2))]), wide, tight])
    x, y = rows[:, 0].real, rows[:, 0].imag
    usable = ~shapely.intersects_xy(avoid, x, y)
    if surface is not None:
        usable[2:] &= ~np.isnan(surface.level(x[2:], y[2:]))
    charge = np.repeat([0.0, BEND, 2 * BEND], [2, len(wide), len(tight)])
    return _Waypoints(rows[usable, 0], rows[usable, 1:], charge[usable])


def _shortest(waypoints: _Waypoints, avoid: shapely.Geometry, longest: float) -> Objects | None:
    """From the first point to the second, by A*; None if no way costs less than `longest`."""
    point, count = waypoints.point, len(waypoints.point)
    cost, previous, rest = np.full(count, np.inf), np.zeros(count, dtype=np.intp), np.abs(point - point[1])
    waiting, here, cost[0] = np.ones(count, dtype=bool), 0, 0.0
    while here != 1:
        waiting[here] = False
        trial = cost[here] + np.abs(point - point[here]) + waypoints.charge
        to = np.flatnonzero(waiting & (trial < cost) & (trial + rest < min(longest, cost[1])))
        to = to[waypoints.grazed(to, point[to] - point[here]) & waypoints.grazed(here, point[to] - point[here])]
        legs = np.column_stack([np.full(len(to), point[here]), point[to]]).view(float).reshape(-1, 2, 2)
        to = to[~shapely.intersects(avoid, shapely.linestrings(legs))] if len(to) else to
        cost[to], previous[to] = trial[to], here
        promise = np.where(waiting, cost + rest, np.inf)
        if np.isinf(promise[here := int(promise.argmin())]):
            return None
    way = [1]
    while way[-1]:
        way.append(int(previous[way[-1]]))
    return np.asarray(point[way[::-1]])


def find_centreline(ends: Floats, avoid: shapely.Geometry, surface: Surface | None, *, room: float) -> Floats | None:
    """Its vertices, or None if there is no way. `ends` lie outside `avoid`, which is prepared.

    `room` is what an arc may cut off a corner. Areas farther off are taken in only if there is no way nearer.
    """
    areas, tips = shapely.get_parts(avoid), ends @ np.array([1, 1j])
    detours = shapely.distance(areas[:, None], shapely.points(ends)).sum(axis=1) - 4 * room
    longest = 1.5 * abs(tips[1] - tips[0]) + 8 * BEND
    while True:
        near = ~(detours > longest)
        way = _shortest(_waypoints(tips, areas[near], avoid, surface, room), avoid, np.inf if near.all() else longest)
        if way is not None or near.all():
            return None if way is None else points_of(way.tolist())
        longest *= 2
