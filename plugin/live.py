"""The live check: only the runs near an edit are checked again.

The engine is given every manhole, and the lines near the edit or near a run that passes it. So each run near the edit
is whole and has all its neighbours, and comes out as in a full check. The runs at the rim are fragments, and dropped.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from ..calc.arrays import Floats, Ints, Objects, owners
from ..calc.errors import InputError
from ..routing.chords import flatten
from ..routing.drawing import Drawing, Layer, Lines
from ..routing.engine import check_site
from ..routing.result import Result
from ..routing.roles import named
from ..routing.site import Site, read_site
from .board import Board, Change
from .gis.features import Rows
from .inputs import Inputs

MOST_LINES = 500
"""An edit that reaches more is left to a full check in the background."""

_REACH = 16.0
"""Metres, besides the snap distance, over which one drawn thing can affect another: across the largest manhole."""

_CHORD = 0.05
_SAME_END = 1e-6


def _strokes(lines: Lines) -> Objects:
    if not len(lines):
        return np.zeros(0, dtype=object)
    strokes: Objects = shapely.linestrings(lines.xyz[:, :2], indices=owners(lines.offsets))
    return strokes


def _run_shapes(site: Site) -> Objects:
    return _strokes(site.runs.paths.flattened(_CHORD))


def _editable(inputs: Inputs, drawing: Drawing, site: Site) -> dict[str, bool]:
    """The map layers whose edits are local, and whether each holds routes."""
    job, roles = inputs.job, site.roles
    if job.input.profile:
        # Its rows are matched by names, which for loose ends depend on the whole drawing.
        return {}
    patterns = [name for zone in job.zones for name in zone.layers]
    patterns += [name for utility in job.utilities for name in utility.layers]
    reused = {layer.name for layer in named(drawing.layers, patterns, "")} | set(job.ground.layers)
    routes = {layer.name for layer in roles.routes}
    marks = {layer.name for layer in (*roles.manholes, *roles.fittings)}
    return {key: one.name in routes for key, one in inputs.sources.items() if one.name in (routes ^ marks) - reused}


class Network:
    """The features behind a board, kept up to date edit by edit."""

    def __init__(self, inputs: Inputs, drawing: Drawing, rows: Mapping[str, Rows], result: Result) -> None:
        self._inputs, self._site = inputs, result.site
        self._reach = _REACH + 2 * inputs.job.input.snap
        self._is_route = _editable(inputs, drawing, result.site)
        self._rows = {key: rows[key] for key in self._is_route}
        self._layers = dict(zip(inputs.sources, drawing.layers, strict=False))
        self._drawn = drawing.layers[len(inputs.sources) :]
        self._lines = {key: self._line_boxes(self._layers[key]) for key, route in self._is_route.items() if route}
        self._runs = _run_shapes(result.site)
        self._ends = result.site.runs.paths.ends()[..., :2]

    def _line_boxes(self, layer: Layer) -> tuple[Ints, Floats]:
        lines = flatten(self._site.frame.place(layer).lines, _CHORD)
        return layer.ids[lines.feature].astype(np.int64), shapely.bounds(_strokes(lines)).reshape(-1, 4)

    def _shapes(self, layer: Layer) -> Objects:
        placed = self._site.frame.place(layer)
        points, areas = shapely.points(placed.points.xyz[:, :2]), shapely.envelope(placed.areas.polygon)
        return np.concatenate([_strokes(flatten(placed.lines, _CHORD)), points, areas])

    def _apply(self, key: str, edited: set[int], now: Rows) -> Objects | None:
        """Takes the features as they are now. Returns their old and new shapes; None if any has no usable shape."""
        source, rows = self._inputs.sources[key], self._rows[key]
        old, new = source.layer({fid: rows.pop(fid) for fid in edited if fid in rows}), source.layer(now)
        rows.update(now)
        if self._is_route[key]:
            (ids, boxes), (new_ids, new_boxes) = self._lines[key], self._line_boxes(new)
            kept = ~np.isin(ids, list(edited))
            self._lines[key] = np.concatenate([ids[kept], new_ids]), np.concatenate([boxes[kept], new_boxes])
        else:
            self._layers[key] = source.layer(rows)
        return None if old.skipped or new.skipped else np.concatenate([self._shapes(old), self._shapes(new)])

    def _boxes_near(self, boxes: Floats, shapes: Objects) -> Ints:
        near = np.zeros(len(boxes), dtype=bool)
        for west, south, east, north in shapely.bounds(shapes) + self._reach * np.array([-1, -1, 1, 1]):
            near |= (boxes[:, 0] <= east) & (boxes[:, 2] >= west) & (boxes[:, 1] <= north) & (boxes[:, 3] >= south)
        return np.flatnonzero(near)

    def _touching(self, shapes: Objects, edit: Objects) -> Ints:
        near = self._boxes_near(shapely.bounds(shapes), edit)
        touching: Ints = near[shapely.dwithin(shapes[near, None], edit, self._reach).any(axis=1)]
        return touching

    def _neighbourhood(self, shapes: Objects) -> Drawing | None:
        layers = dict(self._layers)
        for key, (ids, boxes) in self._lines.items():
            near = ids[self._boxes_near(boxes, shapes)].tolist()
            if len(near) > MOST_LINES:
                return None
            layers[key] = self._inputs.sources[key].layer({fid: self._rows[key][fid] for fid in near})
        drawn_routes = [layer for layer in self._site.roles.routes if any(layer is one for one in self._drawn)]
        if sum(len(layer.lines) for layer in drawn_routes) > MOST_LINES:
            return None
        return Drawing((*layers.values(), *self._drawn))

    def _same_far_ends(self, old: Floats, new: Floats, edit: Objects) -> bool:
        """Whether the new runs meet the rest of the network just where the old ones did."""
        ends = [one.reshape(-1, 2) for one in (old, new)]
        old, new = (xy[~shapely.dwithin(shapely.points(xy)[:, None], edit, self._reach).any(axis=1)] for xy in ends)
        gaps = np.linalg.norm(old[:, None] - new, axis=2)
        return len(old) == len(new) and bool((gaps[linear_sum_assignment(gaps)] < _SAME_END).all())

    def _numbered(self, old: Ints, ends: Floats) -> list[int]:
        """A new run takes the number of the old one that it is most like, or else a new number."""
        before = self._ends[old][:, None]
        apart = np.minimum(*(np.linalg.norm(before - way, axis=3).sum(axis=2) for way in (ends, ends[:, ::-1])))
        rows, columns = linear_sum_assignment(apart)
        inherited = dict(zip(columns.tolist(), old[rows].tolist(), strict=True))
        fresh = iter(range(len(self._runs), len(self._runs) + len(ends)))
        return [inherited[place] if place in inherited else next(fresh) for place in range(len(ends))]

    def _record(self, old: Ints, numbers: Sequence[int], shapes: Objects, ends: Floats) -> None:
        more = max(max(numbers, default=0) + 1 - len(self._runs), 0)
        self._runs = np.concatenate([self._runs, np.full(more, None)])
        self._ends = np.concatenate([self._ends, np.zeros((more, 2, 2))])
        self._runs[old] = None
        self._runs[numbers], self._ends[numbers] = shapes, ends

    def recheck(self, board: Board, edits: Mapping[str, tuple[set[int], Rows]]) -> Change | None:
        """Amends the board, given by layer the ids of the edited features and the rows of those that still exist.

        None means that a full check is needed, and that this network is no longer of use.
        """
        if not edits.keys() <= self._is_route.keys() or sum(len(ids) for ids, _ in edits.values()) > MOST_LINES:
            return None
        try:
            shapes = [self._apply(key, *edit) for key, edit in edits.items()]
            if any(one is None for one in shapes):
                return None
            edit = np.concatenate([one for one in shapes if one is not None])
            old = self._touching(self._runs, edit)
            drawing = None if len(old) > MOST_LINES else self._neighbourhood(np.concatenate([edit, self._runs[old]]))
            if drawing is None:
                return None
            site = read_site(drawing, self._inputs.job, self._inputs.host, like=self._site)
            runs = _run_shapes(site)
            new = self._touching(runs, edit)
            ends = site.runs.paths.ends()[new, :, :2]
            if not self._same_far_ends(self._ends[old], ends, edit):
                return None
            result = check_site(site)
        except InputError:
            return None
        numbers = self._numbered(old, ends)
        self._record(old, numbers, runs[new], ends)
        return board.amend(old.tolist(), result, dict(zip(new.tolist(), numbers, strict=True)))
