"""Forces lines into a Delaunay triangulation, which scipy cannot do, and shapely 2.0 cannot do either.

The triangles that a line cuts are taken out, and the hole on each side of it is filled again (Anglada, 1997, "An
improved incremental algorithm for constructing restricted Delaunay triangulations").
"""

import math

import numpy as np

from ...calc.arrays import Floats, Ints, offsets_of

ON_LINE = 1e-7
"""Metres within which a point is on a line."""


def constrained(xy: Floats, triangles: Ints, links: Ints) -> tuple[Ints, int]:
    """Anticlockwise triangles changed so that every link is an edge, and the number of links for which that failed.

    Links must not cross.
    """
    a, b, c = np.sort(triangles, axis=1).T
    edges = np.sort(np.concatenate([a * len(xy) + b, b * len(xy) + c, a * len(xy) + c]))
    keys = links.min(axis=1) * len(xy) + links.max(axis=1)
    missing = links[edges[np.minimum(np.searchsorted(edges, keys), len(edges) - 1)] != keys]
    if not len(missing):
        return triangles, 0
    mesh = _Mesh(xy, triangles)
    failed = sum(not mesh.insert(start, end) for start, end in missing.tolist())
    return mesh.triangles(), failed


class _Mesh:
    """Triangles as the fan round each point, `fan(a)[b] == c` for triangle a, b, c. Only fans in use are unpacked."""

    def __init__(self, xy: Floats, triangles: Ints) -> None:
        self._at: list[complex] = (xy[:, 0] + 1j * xy[:, 1]).tolist()
        self._first = triangles
        order = np.argsort(triangles.ravel())
        self._rims = np.column_stack([np.roll(triangles, -turn, axis=1).ravel()[order] for turn in (1, 2)])
        self._offsets = offsets_of(np.bincount(triangles.ravel(), minlength=len(xy)))
        self._fans: dict[int, dict[int, int]] = {}

    def _fan(self, point: int) -> dict[int, int]:
        if point not in self._fans:
            self._fans[point] = dict(self._rims[self._offsets[point] : self._offsets[point + 1]].tolist())
        return self._fans[point]

    def triangles(self) -> Ints:
        unpacked = np.zeros(len(self._at), dtype=bool)
        unpacked[list(self._fans)] = True
        # A triangle is in the fan of each of its corners; it is taken from that of the lowest.
        new = ((a, b, c) for a, fan in self._fans.items() for b, c in fan.items() if b > a < c)
        kept = self._first[~unpacked[self._first.min(axis=1)]]
        return np.concatenate([kept, np.fromiter(new, dtype=(np.intp, 3))])

    def insert(self, start: int, end: int) -> bool:
        """Make the line an edge, or a chain of edges if it passes through other points."""
        for _ in self._at:
            reached = self._advance(start, end)
            if reached is None or reached == end:
                return reached == end
            start = reached
        return False

    def _advance(self, start: int, end: int) -> int | None:
        """Join `start` to the next point on the way to `end`."""
        origin, way = self._at[start], self._at[end] - self._at[start]
        turn = way.conjugate() / abs(way)

        def seen(point: int) -> complex:
            """Along the line, and to its left."""
            return (self._at[point] - origin) * turn

        fan = self._fan(start)
        near = {point: seen(point) for point in {*fan, *fan.values()}}
        if ahead := [point for point, at in near.items() if abs(at.imag) <= ON_LINE < at.real]:
            return min(ahead, key=lambda point: near[point].real)
        gate = next(((right, left) for right, left in fan.items() if near[right].imag < 0 < near[left].imag), None)
        if gate is None:
            return None
        rights, lefts, cut = [gate[0]], [gate[1]], [(start, *gate)]
        while (apex := self._fan(lefts[-1]).get(rights[-1])) is not None and len(cut) <= len(self._first):
            cut.append((lefts[-1], rights[-1], apex))
            side = seen(apex).imag
            if apex == end or abs(side) <= ON_LINE:
                self._replace(cut, self._filled(start, apex, lefts) + self._filled(apex, start, rights[::-1]))
                return apex
            (lefts if side > 0 else rights).append(apex)
        return None

    def _replace(self, old: list[tuple[int, int, int]], new: list[tuple[int, int, int]]) -> None:
        for a, b, c in old:
            for corner, following in ((a, b), (b, c), (c, a)):
                self._fan(corner).pop(following, None)
        for a, b, c in new:
            self._fan(a)[b], self._fan(b)[c], self._fan(c)[a] = c, a, b

    def _filled(self, start: int, end: int, chain: list[int]) -> list[tuple[int, int, int]]:
        """Triangles between an edge and a chain of points on its left: each takes the point that sees it widest."""
        triangles, holes = [], [(start, end, chain)]
        while holes:
            start, end, chain = holes.pop()
            if chain:
                a, b = self._at[start], self._at[end]
                views = [(b - self._at[point]) * (a - self._at[point]).conjugate() for point in chain]
                cotangents = [view.real / view.imag if view.imag > 0 else math.inf for view in views]
                best = cotangents.index(min(cotangents))
                triangles.append((start, end, chain[best]))
                holes += [(start, chain[best], chain[:best]), (chain[best], end, chain[best + 1 :])]
        return triangles
