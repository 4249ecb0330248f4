"""Ground from rasters: bilinear between cell centres, and read by window, so that memory does not follow their size."""

import re
from collections import OrderedDict
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ...calc.arrays import Flags, Floats, Ints, firsts, spread
from ...calc.units import FOOT, MM, US_FOOT
from ..drawing import Layer, Points
from ..frame import Frame, unit_name
from ..nodata import HIGHEST, LOWEST, is_sentinel

Affine = tuple[float, float, float, float, float, float]
"""(a, b, c, d, e, f), where x = a·column + b·row + c and y = d·column + e·row + f, from the outer corner of cell 0, 0."""

Window = tuple[int, int, int, int]
"""First row, first column, height and width."""

BLOCK = 256
"""Cells along the side of one read, as in a tiled GeoTIFF."""

CACHED_BLOCKS = 256

ALIGNED = 1e-3
"""Cells by which two tiles' lattices may differ, and still be one."""

ON_LINE = 1e-6
"""Cells within which a point is on a line of centres or on an edge."""

BAND_UNITS = {
    "m|met(er|re)s?": 1.0,
    "cm|centimet(er|re)s?": 0.01,
    "mm|millimet(er|re)s?": MM,
    "(international|intl)?(ft|foot|feet)": FOOT,
    "(us|survey|ussurvey)(ft|foot|feet)|(ft|foot|feet)us": US_FOOT,
}


class Grid(Protocol):
    """One raster band. The command line reads it with rasterio, and the plugin with QGIS's GDAL."""

    @property
    def name(self) -> str:
        """As it is called in messages."""

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""

    @property
    def transform(self) -> Affine: ...

    @property
    def crs(self) -> str | None: ...

    @property
    def z_unit(self) -> float | None:
        """Metres in one unit of level, if the band states it."""

    def read(self, window: Window) -> Floats:
        """The levels in a window that lies within the raster, as `cell_levels` gives them."""


def band_unit(text: str | None) -> float | None:
    """Metres in the unit that a band names in free text, or None if it names none that is known."""
    name = re.sub(r"[^a-z]", "", (text or "").lower())
    return next((size for pattern, size in BAND_UNITS.items() if re.fullmatch(pattern, name)), None)


def cell_levels(stored: Floats, *, nodata: float | None, scale: float = 1.0, offset: float = 0.0) -> Floats:
    """Stored cells of any numeric type as levels, with NaN for no data, declared or not."""
    with np.errstate(all="ignore"):
        levels = stored.astype(float)
        # The range is tested first, because most windows have no hole and that is quicker than looking for one.
        low, high = stored.min(), stored.max()
        if not (low > -999 and high < 1e20):
            levels[is_sentinel(levels)] = np.nan
        if nodata is not None and not (nodata < low - 1 or nodata > high + 1):
            # A float32 band's no-data value is often written with too few digits to match as a float64.
            levels[stored == (stored.dtype.type(nodata) if stored.dtype.kind == "f" else nodata)] = np.nan
        return levels if (scale, offset) == (1, 0) else levels * scale + offset


class RasterSurface:
    """A `Surface` of one or more rasters. Tiles on one lattice are read as one; otherwise the first with data wins.

    A level needs every cell that has weight in it, so a hole reaches to the centres of the cells round it. In the outer
    half cell of the raster, the edge cells' levels are held.
    """

    def __init__(self, grids: Sequence[Grid], frame: Frame, *, z_unit: float | None) -> None:
        self._mosaics: list[_Mosaic] = []
        cache: OrderedDict[tuple[int, int], Floats] = OrderedDict()
        units: dict[str, None] = {}
        for grid in grids:
            layer = _as_layer(grid)
            unit, stated = (z_unit, True) if z_unit else frame.own_level_unit(layer)
            units[unit_name(unit) + ("" if stated else " by assumption (`ground.z_units`)")] = None
            if not any(mosaic.take(grid, unit) for mosaic in self._mosaics):
                self._mosaics.append(_Mosaic(grid, unit, frame, layer, cache))
        names = ", ".join(grid.name for grid in grids) if len(grids) <= 3 else f"{len(grids)} raster tiles"
        unplaced = ", with no CRS, so taken to be in the route's coordinates" if not all(g.crs for g in grids) else ""
        self.description = f"{names}{unplaced}, read bilinearly, with levels in {' and '.join(units)}"

    def level(self, x: Floats, y: Floats) -> Floats:
        levels = self._mosaics[0].level(x, y)
        for mosaic in self._mosaics[1:]:
            unknown = np.flatnonzero(np.isnan(levels))
            levels[unknown] = mosaic.level(x[unknown], y[unknown])
        return levels

    def breaks(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> tuple[Ints, Floats]:
        found = [part for mosaic in self._mosaics for part in mosaic.breaks(x0, y0, x1, y1)]
        return np.concatenate([chord for chord, _ in found]), np.concatenate([fraction for _, fraction in found])


def _as_layer(grid: Grid) -> Layer:
    """What the frame needs to know of a raster: its CRS, its level unit and roughly where it lies."""
    (a, b, c, d, e, f), (row, column) = grid.transform, np.array(grid.shape) / 2
    centre = np.array([[a * column + b * row + c, d * column + e * row + f, np.nan]])
    points = Points(centre, np.full(1, None), np.zeros(1, dtype=np.intp))
    return Layer(grid.name, grid.name, points=points, crs=grid.crs, z_unit=grid.z_unit)


class _Mosaic:
    """Tiles on one lattice. Positions on it are in cells, with whole numbers at the cell centres of the first tile."""

    def __init__(
        self, grid: Grid, unit: float, frame: Frame, layer: Layer, cache: OrderedDict[tuple[int, int], Floats]
    ) -> None:
        self._tiles = [(grid, unit)]
        self._boxes = np.array([[0, 0, *grid.shape]])
        self._coordinates = frame.coordinates(layer)
        self._cache = cache
        self._matrix = np.array(grid.transform).reshape(2, 3)
        self._inverse = np.linalg.inv(self._matrix[:, :2])

    def take(self, grid: Grid, unit: float) -> bool:
        """Add a tile if it lies on this lattice."""
        matrix = np.array(grid.transform).reshape(2, 3)
        shift = self._inverse @ (matrix[:, 2] - self._matrix[:, 2])
        drift = np.abs(self._inverse @ matrix[:, :2] - np.eye(2)).max() * max(grid.shape)
        if grid.crs != self._tiles[0][0].crs or max(drift, *np.abs(shift - shift.round())) > ALIGNED:
            return False
        column, row = (round(cells) for cells in shift)
        self._tiles.append((grid, unit))
        self._boxes = np.vstack([self._boxes, [row, column, row + grid.shape[0], column + grid.shape[1]]])
        return True

    def _position(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        x, y = self._coordinates.from_frame(x, y)
        (a, b), (d, e) = self._inverse
        x, y = x - self._matrix[0, 2], y - self._matrix[1, 2]
        if b == 0 and d == 0:
            return e * y - 0.5, a * x - 0.5
        with np.errstate(invalid="ignore"):
            return d * x + e * y - 0.5, a * x + b * y - 0.5

    def level(self, x: Floats, y: Floats) -> Floats:
        row, column = self._position(x, y)
        (top, left), (bottom, right) = self._boxes[:, :2].min(axis=0), self._boxes[:, 2:].max(axis=0)
        reach = 0.5 + ON_LINE
        inside = (row >= top - reach) & (row <= bottom - 1 + reach)
        inside &= (column >= left - reach) & (column <= right - 1 + reach)
        levels = np.full(len(x), np.nan)
        if inside.any():
            where = slice(None) if inside.all() else np.flatnonzero(inside)
            levels[where] = self._sample(np.clip(row[where], top, bottom - 1), np.clip(column[where], left, right - 1))
        return levels

    def _sample(self, row: Floats, column: Floats) -> Floats:
        top, left = np.floor(row), np.floor(column)
        down, across = row - top, column - left
        corners = self._corners(top.astype(np.intp), left.astype(np.intp))
        with np.errstate(invalid="ignore"):
            upper = corners[0] + across * (corners[1] - corners[0])
            levels: Floats = upper + down * (corners[2] + across * (corners[3] - corners[2]) - upper)
        if len(odd := np.flatnonzero(~np.isfinite(levels))):
            levels[odd] = _beside_holes(corners[:, odd], down[odd], across[odd])
        return levels

    def _corners(self, row: Ints, column: Ints) -> Floats:
        """The cell at each position and those to its right, below it and diagonal to it."""
        key = (row // BLOCK << 32) + (column // BLOCK + (1 << 31))
        cell = row % BLOCK * (BLOCK + 1) + column % BLOCK
        # Points come along routes, so there are far fewer stretches within one block than points to sort.
        starts = np.flatnonzero(firsts(key))
        order = np.argsort(key[starts], kind="stable")
        counts = np.diff(starts, append=len(key))[order]
        ends = np.cumsum(counts)
        points = np.arange(len(key)) + np.repeat(starts[order] - (ends - counts), counts)
        keys = key[starts[order]]
        new = np.flatnonzero(firsts(keys))
        bounds = [*(ends - counts)[new].tolist(), len(key)]
        corners = np.empty((4, len(key)))
        for block, first, last in zip(keys[new].tolist(), bounds, bounds[1:], strict=False):
            cells, where = self._block(block), points[first:last]
            index = cell[where]
            for corner, step in zip(corners, (0, 1, BLOCK + 1, BLOCK + 2), strict=True):
                corner[where] = cells[step:][index]
        return corners

    def _block(self, key: int) -> Floats:
        """A block's cells in metres, flat, with one more row and column. Infinite where there is no tile."""
        name = (id(self), key)
        if name in self._cache:
            self._cache.move_to_end(name)
            return self._cache[name]
        corner = np.array([key >> 32, (key & 0xFFFFFFFF) - (1 << 31)]) * BLOCK
        cells = np.full((BLOCK + 1, BLOCK + 1), np.inf)
        low, high = np.maximum(self._boxes[:, :2], corner), np.minimum(self._boxes[:, 2:], corner + BLOCK + 1)
        for count, tile in enumerate(np.flatnonzero((low < high).all(axis=1))):
            grid, unit = self._tiles[tile]
            (row, column), (height, width) = (low[tile] - self._boxes[tile, :2]).tolist(), (high - low)[tile].tolist()
            levels = grid.read((row, column, height, width)) * unit
            if not (levels.min() >= LOWEST and levels.max() <= HIGHEST):
                levels[(levels < LOWEST) | (levels > HIGHEST)] = np.nan
            row, column = low[tile] - corner
            part = cells[row : row + height, column : column + width]
            np.copyto(part, levels, where=~np.isfinite(part) if count else True)
        self._cache[name] = cells.ravel()
        if len(self._cache) > CACHED_BLOCKS:
            self._cache.popitem(last=False)
        return cells.ravel()

    def breaks(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> list[tuple[Ints, Floats]]:
        found = []
        for axis, (start, end) in enumerate(zip(self._position(x0, y0), self._position(x1, y1), strict=True)):
            edges = np.unique(self._boxes[:, axis::2]) - 0.5
            found += _crossed(start, end, edges)
        return found


def _beside_holes(corners: Floats, down: Floats, across: Floats) -> Floats:
    """Levels where a corner has none: it may have no weight, or lie off the tiles while the point is on one."""
    weights = np.array([(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across])
    known = np.isfinite(corners)
    in_hole: Flags = (np.isnan(corners) & (weights > ON_LINE)).any(axis=0)
    near = 0.5 + ON_LINE
    rows, columns = (down <= near, 1 - down <= near), (across <= near, 1 - across <= near)
    on_tile = (known & np.array([row & column for row in rows for column in columns])).any(axis=0)
    weights = np.where(known, weights, 0.0)
    total = np.where(on_tile & ~in_hole, weights.sum(axis=0), np.nan)
    return np.asarray((weights * np.where(known, corners, 0.0)).sum(axis=0) / total)


def _crossed(start: Floats, end: Floats, edges: Floats) -> list[tuple[Ints, Floats]]:
    """Where chords cross the whole numbers between the outer edges, and the edges, along one axis."""
    with np.errstate(invalid="ignore"):
        low, high, span = np.minimum(start, end), np.maximum(start, end), end - start
    moving = np.isfinite(span) & (span != 0)
    first = np.ceil(np.maximum(low, edges[0]))
    counts = np.where(moving, np.maximum(np.floor(np.minimum(high, edges[-1])) - first + 1, 0), 0)
    chord, place = spread(counts.astype(np.intp))
    found = [(chord, ((first - start)[chord] + place) / span[chord])]
    first_edge = np.searchsorted(edges, low)
    chord, place = spread(np.where(moving, np.searchsorted(edges, high, side="right") - first_edge, 0))
    return [*found, (chord, (edges[first_edge[chord] + place] - start[chord]) / span[chord])]
