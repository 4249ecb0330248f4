"""From lines drawn in any order and direction to paths that go from manhole to manhole."""

from dataclasses import dataclass

import numpy as np

from ...calc.arrays import Flags, Floats, Ints, firsts, least_of_each
from .clusters import clusters
from .drawn import Drawn
from .joining import chained, gaps_closed, outward, reaching
from .manholes import Manholes
from .paths import TINY, Paths

MARK_SIZE = 4.0
"""Metres across the largest thing that is taken for a flow arrow or a tick."""

_SAME_LEVEL = 0.05
_OTHER_LEVEL = 0.5


@dataclass(frozen=True)
class Topology:
    """`nodes`, shaped (paths, 2), holds each end's manhole, or a number past the manholes for any other end.

    `doubled` has a row of x, y and line for each stretch that was drawn twice.
    """

    paths: Paths
    nodes: Ints
    doubled: Floats


def _nodes(paths: Paths, manholes: Manholes, snap: float, reach: float) -> Ints:
    """Each end's manhole, or else a number shared by the ends within reach of each other."""
    xy = paths.ends()[..., :2].reshape(-1, 2)
    nodes = manholes.holding(xy[:, 0], xy[:, 1], snap)
    free = nodes < 0
    nodes[free] = len(manholes) + clusters(xy[free], reach)
    return nodes.reshape(-1, 2)


def _cut_at_manholes(paths: Paths, manholes: Manholes, snap: float) -> Paths:
    """Cut where a path passes a manhole's centre, and at each corner inside its outline."""
    if not len(manholes):
        return paths
    manhole, segment, along, gap = paths.near(manholes.x, manholes.y, manholes.radius + snap)
    passing = gap <= snap + 1e-9
    corner = np.unique(segment[(manholes.radius[manhole] > 0) & ~paths.opens[segment]])
    turn, length, before = np.abs(paths.plan_turn[corner]), paths.length[corner], paths.length[corner - 1]
    on_chords = (turn <= np.radians(10)) & (length < 2) & np.isclose(length, before, rtol=0.05)
    corner = corner[(turn > 1e-3) & ~on_chords]
    corner = corner[manholes.holding(paths.x[corner], paths.y[corner], snap) >= 0]
    segment = np.concatenate([segment[passing], corner])
    along = np.concatenate([along[passing], np.zeros(len(corner))])
    return paths.cut(paths.path[segment], paths.station[segment] + along)


def _kept(paths: Paths, nodes: Ints, keep: Flags) -> tuple[Paths, Ints]:
    return (paths, nodes) if keep.all() else (paths.take(np.flatnonzero(keep)), nodes[keep])


def _within_one_node(paths: Paths, nodes: Ints, manholes: Manholes, snap: float) -> Flags:
    radius = np.append(manholes.radius, 0.0)[np.minimum(nodes[:, 0], len(manholes))]
    inside: Flags = (nodes[:, 0] == nodes[:, 1]) & (paths.plan_length <= 3 * (radius + snap))
    return inside


def _not_doubling_back(paths: Paths, nodes: Ints) -> Flags:
    """False where two ends arrive at a node side by side, as those of a line and its double do."""
    heading = np.exp(1j * outward(paths)).ravel()
    flat = nodes.ravel()
    together = np.hypot(np.bincount(flat, heading.real), np.bincount(flat, heading.imag))
    apart: Flags = together[nodes] < 1.99
    return apart


def _cut_at_branches(paths: Paths, nodes: Ints, manholes: int, snap: float) -> Paths:
    """Cut a path wherever another one ends on it."""
    owner, side = np.nonzero(nodes >= manholes)
    if not len(owner):
        return paths
    ends = paths.ends()
    tips = ends[owner, side]
    tip, segment, along, gap = paths.near(tips[:, 0], tips[:, 1], snap)
    path = paths.path[segment]
    clear_of_ends = np.linalg.norm(ends[path, :, :2] - tips[tip, None, :2], axis=2).min(axis=1) > snap
    passes_over = np.abs(paths.z(segment, along) - tips[tip, 2]) > _OTHER_LEVEL
    hit = np.flatnonzero((path != owner[tip]) & clear_of_ends & ~passes_over)
    hit = hit[least_of_each(tip[hit] * len(paths) + path[hit], gap[hit])]
    return paths.cut(path[hit], paths.station[segment[hit]] + along[hit])


def _same(paths: Paths, a: Ints, b: Ints, snap: float) -> Flags:
    """Whether these paths coincide, one way round or the other, in plan and in any levels that both have."""
    shares = np.linspace(0, 1, 17)

    def samples(path: Ints) -> Floats:
        stations = np.outer(paths.plan_length[path], shares).ravel()
        return paths.xyz_at(np.repeat(path, len(shares)), stations).reshape(len(path), len(shares), 3)

    first, second = samples(a), samples(b)
    same = np.zeros(len(a), dtype=bool)
    for step in (first - second, first - second[:, ::-1]):
        apart = (np.hypot(step[..., 0], step[..., 1]) > 1.5 * snap) | (np.abs(step[..., 2]) > _SAME_LEVEL)
        same |= ~apart.any(axis=1)
    return same


def _doubles(paths: Paths, nodes: Ints, conduit: Ints, size: Floats, snap: float) -> Flags:
    """The paths that repeat another of the same conduit. The one kept has levels, or else is from the larger line."""
    line = paths.line[paths.first]
    pair = nodes.min(axis=1) * (nodes.max() + 1) + nodes.max(axis=1)
    waiting = np.lexsort((-size[line], np.isnan(paths.total(paths.z0)), conduit[line], pair))
    doubled = np.zeros(len(paths), dtype=bool)
    while True:
        leads = firsts(pair[waiting]) | firsts(conduit[line[waiting]])
        if leads.all():
            return doubled
        leader, others = waiting[leads][np.cumsum(leads) - 1][~leads], waiting[~leads]
        same = _same(paths, leader, others, snap)
        doubled[others[same]] = True
        waiting = others[~same]


def _extents(x: Floats, y: Floats, offsets: Ints) -> Floats:
    width, height = (np.maximum.reduceat(v, offsets[:-1]) - np.minimum.reduceat(v, offsets[:-1]) for v in (x, y))
    extents: Floats = np.hypot(width, height)
    return extents


def _marks(paths: Paths, nodes: Ints, manholes: int, size: Floats) -> Flags:
    """Small things of small lines that lead to no manhole: they hang loose, or come back to where they began."""
    loose = (np.bincount(nodes.ravel())[nodes] == 1).any(axis=1) | (nodes[:, 0] == nodes[:, 1])
    marks: Flags = loose & (nodes >= manholes).all(axis=1) & (paths.plan_length <= 3 * MARK_SIZE)
    if marks.any():
        ends = paths.ends()
        marks &= np.maximum.reduceat(size[paths.line], paths.first) <= MARK_SIZE
        marks &= _extents(paths.x, paths.y, paths.offsets) <= MARK_SIZE
        marks &= np.linalg.norm(ends[:, 0, :2] - ends[:, 1, :2], axis=1) <= MARK_SIZE
    return marks & ~marks.all()


def by_manholes(paths: Paths, drawn: Drawn, manholes: Manholes, snap: float) -> Topology:
    """Runs between manholes. A loose end, or a branch with no manhole, also ends one."""
    count = len(manholes)
    size = _extents(drawn.lines.xyz[:, 0], drawn.lines.xyz[:, 1], drawn.lines.offsets)
    paths = _cut_at_manholes(paths, manholes, snap)
    # Exact joints go first, so that pieces shorter than the snap distance do not fall into one node.
    nodes = _nodes(paths, manholes, snap, min(2 * TINY, snap))
    paths, nodes = chained(paths, nodes, (nodes >= count) & _not_doubling_back(paths, nodes))
    if (nodes >= count).any():
        paths = _cut_at_branches(paths, nodes, count, snap)
        nodes = _nodes(paths, manholes, snap, snap)
    paths, nodes = _kept(paths, nodes, ~_within_one_node(paths, nodes, manholes, snap))
    if not len(paths):
        return Topology(paths, nodes, np.zeros((0, 3)))

    twice = _doubles(paths, nodes, drawn.conduit, size, snap)
    which = np.flatnonzero(twice & (size[paths.line[paths.first]] > MARK_SIZE))
    line = paths.line[paths.first[which]]
    doubled = np.column_stack([paths.xyz_at(which, paths.plan_length[which] / 2)[:, :2], line])
    paths, nodes = _kept(paths, nodes, ~twice)

    # An arrow's barbs go first, which leaves its shaft loose.
    for _ in range(2):
        paths, nodes = _kept(paths, nodes, ~_marks(paths, nodes, count, size))
    paths, nodes = chained(paths, nodes, nodes >= count)

    manhole = np.minimum(nodes, count)
    paths = reaching(gaps_closed(paths), np.append(manholes.x, np.nan)[manhole], np.append(manholes.y, np.nan)[manhole])
    return Topology(paths, nodes, doubled)


def by_features(paths: Paths, drawn: Drawn, manholes: Manholes, snap: float) -> Topology:
    """Each feature as one run; its parts are joined where they touch."""
    nodes = _nodes(paths, manholes, snap, snap)
    feature = drawn.lines.feature[paths.line[paths.first]]
    own_nodes = np.unique(nodes + feature[:, None] * (nodes.max() + 1), return_inverse=True)[1].reshape(-1, 2)
    paths, _ = chained(paths, own_nodes, own_nodes[:, ::-1] != own_nodes)
    paths = gaps_closed(paths)
    return Topology(paths, _nodes(paths, manholes, snap, snap), np.zeros((0, 3)))
