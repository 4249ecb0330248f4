"""Tells a symbol (a manhole, a mark, an arrow), which is one point, from a block whose content is part of the drawing.

Declared units are often wrong, so shape counts for more than size. In doubt a block is expanded: stray lines are
reported later, while a route taken for a symbol would go unchecked.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ....calc.arrays import Flags, Floats, Ints
from .blocks import Block
from .curves import flattened
from .shapes import Kind
from .structure import LAYER_0, MODEL

# The largest of each kind of symbol: in metres, and as a share of the drawing where the unit is unknown.
_STRUCTURE = 15.0, 1 / 4
_MARK = 5.0, 1 / 20
_TICK = 2.0, 1 / 50
# A whole drawing of fewer metres than this has the wrong unit.
_LEAST_SITE = 15.0
# Distance between a line's ends, over its length. A right-angled corner has 0.707.
_DIRECT = 0.7
_NO_POINTS = np.zeros((0, 2))


def _hull(points: Floats) -> Any:
    """A shapely polygon, line or point."""
    return shapely.convex_hull(shapely.linestrings(np.vstack([points, points[:1]]))) if len(points) else shapely.Point()


def _width(geometry: Any) -> float:
    return 0.0 if geometry.is_empty else 2 * float(shapely.minimum_bounding_radius(geometry))


class Look:
    """What a block looks like in plan. Each trait is worked out when it is first asked for."""

    def __init__(self, block: Block, others: dict[int, "Look"]) -> None:
        self.block = block
        self._nested = [(others[key], its.cells(corners=True)[1]) for key, its in block.inserts.items()]
        self._drawn = block.shapes.take((block.shapes.kind != Kind.TEXT) & (block.shapes.counts > 0))

    def _placed(self, geometry: Any, matrices: Floats) -> Floats:
        points = shapely.get_coordinates(geometry) @ matrices[:, :2, :2].transpose(0, 2, 1) + matrices[:, None, :2, 3]
        usable: Floats = points[np.isfinite(points).all(axis=2)]
        return usable

    @cached_property
    def extent(self) -> float:
        """The diagonal of a box round it: quick enough for all of model space."""
        boxes = [self._placed(look.hull.envelope, matrices) for look, matrices in self._nested]
        points = np.vstack([self._drawn.rows[:, :2], *boxes])
        return float(np.hypot(*np.ptp(points, axis=0))) if len(points) else 0.0

    @cached_property
    def _lines(self) -> list[Floats]:
        lines = self._drawn.only(Kind.LINE)
        each = np.split(lines.rows, lines.offsets[1:])[:-1]
        return [flattened(rows) if rows[:, 3].any() else rows[:, :2] for rows in each]

    @cached_property
    def hull(self) -> Any:
        inner = [self._placed(look.hull, matrices) for look, matrices in self._nested]
        return _hull(np.vstack([self._drawn.rows[:, :2], *self._lines, *inner]))

    @cached_property
    def size(self) -> float:
        return _width(self.hull)

    @cached_property
    def _linework(self) -> Any:
        """Its own lines, cut where they cross, on a grid that closes slight gaps."""
        return shapely.union_all([shapely.linestrings(line) for line in self._lines], grid_size=self.size / 1024)

    @cached_property
    def _closed(self) -> list[Any]:
        """The hull of each circle, fill and loop of lines, its nested blocks' too."""
        others = self._drawn.take((self._drawn.kind != Kind.LINE) & (self._drawn.counts > 1))
        parts = [_hull(rows[:, :2]) for rows in np.split(others.rows, others.offsets[1:])[:-1]]
        loops = shapely.get_parts(shapely.polygonize([self._linework]))
        parts += list(shapely.convex_hull(shapely.get_parts(shapely.union_all(loops))))
        for look, matrices in self._nested:
            parts += [_hull(self._placed(look.body, matrix[None])) for matrix in matrices]
        return [part for part in parts if not part.is_empty]

    @cached_property
    def body(self) -> Any:
        """The largest closed part."""
        return max(self._closed, key=_width, default=shapely.Point())

    @cached_property
    def is_compact(self) -> bool:
        """Mostly one closed shape."""
        return _width(self.body) >= self.size / 4

    @cached_property
    def is_ringed(self) -> bool:
        """A closed shape of some size surrounds the insertion point."""
        return bool(_width(self.body) >= self.size / 12 and shapely.contains_xy(self.body, 0, 0))

    @property
    def is_plain(self) -> bool:
        """It holds no blocks, and no lines on layers of their own."""
        return not self._nested and not len(self.line_layers)

    @property
    def is_group(self) -> bool:
        """Several blocks and lines on layers of their own, inserted by a corner or from afar, as a sheet is."""
        return (
            sum(len(matrices) for _, matrices in self._nested) > 1 and len(self.line_layers) > 0 and not self.is_ringed
        )

    @cached_property
    def is_centred(self) -> bool:
        return bool(self.hull.centroid.distance(shapely.Point(0, 0)) <= self.size / 4)

    @cached_property
    def is_path(self) -> bool:
        """It leads somewhere, as a stick or an elbow does, alone or side by side; or it is only scattered parts."""
        if not self._lines:
            single = len(self._nested) == 1 and len(self._nested[0][1]) == 1 and not len(self._drawn)
            return self._nested[0][0].is_path if single else True
        if np.isin(self._drawn.kind, (Kind.AREA, Kind.SKIPPED)).any():
            return False
        chains = shapely.get_parts(shapely.line_merge(self._linework))
        ends = [shapely.get_coordinates(shapely.get_point(chains, at)) for at in (0, -1)]
        chords = (ends[1] - ends[0]) @ [1, 1j]
        # Couplings and bells are short or closed, and say nothing about where it leads.
        main = (shapely.length(chains) > self.size / 5) & (chords != 0)
        chords, lengths = chords[main], shapely.length(chains[main])
        side_by_side = np.abs(np.sin(np.angle(chords / chords[:1]))) < 0.1
        spans = lengths.sum() >= 0.8 * self.size
        return bool(spans and side_by_side.all() and (np.abs(chords) >= _DIRECT * lengths).all())

    @cached_property
    def inner_attributes(self) -> list[dict[str, str]]:
        """Those of the blocks nested in it: two sets at most, which is enough to tell a group from a symbol."""
        found = [values for its in self.block.inserts.values() for values in its.attributes if values]
        for look, matrices in self._nested:
            found += look.inner_attributes * len(matrices[:2])
        return found[:2]

    @cached_property
    def layers(self) -> set[int]:
        """Those that its geometry is drawn on."""
        found = set(self._drawn.layer.tolist())
        for (look, _), inserts in zip(self._nested, self.block.inserts.values(), strict=True):
            found |= look.layers - {LAYER_0} | (set(inserts.layer.tolist()) if LAYER_0 in look.layers else set())
        return found

    @cached_property
    def line_layers(self) -> Ints:
        """The named layers of its own lines."""
        return np.setdiff1d(self._drawn.layer[self._drawn.kind == Kind.LINE], [LAYER_0])

    @cached_property
    def symbol(self) -> Floats:
        """Its position in plan, then the corners of its outline."""
        hull, origin = self.hull, shapely.Point(0, 0)
        if hull.is_empty:
            return np.zeros((1, 2))
        if self.size and self.is_ringed and not self.body.contains(hull.centroid):
            # A leader or a label off to one side is no part of the wall.
            hull = self.body
        solid = hull.area > 0
        inside = solid and hull.contains(origin) and hull.exterior.distance(origin) > _width(hull) / 20
        position = np.zeros((1, 2)) if inside else shapely.get_coordinates(hull.centroid)
        return np.vstack([position, shapely.get_coordinates(hull)[:-1] if solid else _NO_POINTS])


@dataclass(frozen=True)
class Sorter:
    """Knows each block's look, and the size of things in this drawing."""

    looks: dict[int, Look]
    unit: float | None

    @classmethod
    def of(cls, blocks: dict[int, Block], unit: float | None) -> "Sorter":
        looks: dict[int, Look] = {}
        for key, block in blocks.items():
            looks[key] = Look(block, looks)
        return cls(looks, unit)

    def _limit(self, largest: tuple[float, float]) -> float:
        extent = self.looks[MODEL].extent
        return largest[0] / self.unit if self.unit and extent * self.unit > _LEAST_SITE else largest[1] * extent

    def are_symbols(self, block: int, scale: Floats, tagged: Flags) -> Flags:
        """For inserts of one block, at these scales and with or without attributes."""
        look = self.looks[block]
        if look.hull.is_empty:
            return tagged | (not len(look.block.shapes) and not look.block.inserts)
        if not look.size:
            return np.ones(len(scale), dtype=bool)
        size = look.size * scale
        minor = size <= self.looks[MODEL].extent / 2
        small = minor & (size <= self._limit(_STRUCTURE))
        if len(look.inner_attributes) > 1 or not (small | tagged).any():
            return np.zeros(len(scale), dtype=bool)
        if look.is_compact:
            symbol = (small & (tagged | (not look.is_group))) | (tagged & look.is_ringed & (minor | look.is_plain))
        elif look.is_path:
            tick = (size <= self._limit(_TICK)) & (look.hull.area < 1e-6 * look.size**2) & look.is_centred
            symbol = small & (tick | (tagged & look.is_ringed))
        else:
            symbol = small & ((size <= self._limit(_MARK)) | (tagged & (look.is_centred or look.is_ringed)))
        return np.asarray(symbol)
