"""Other utilities' lines, as short straight pieces with the levels of their centres."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ..calc.arrays import Floats, Ints, Objects, objects, spread
from ..calc.errors import InputError
from ..calc.units import Display
from .drawing import Drawing, Layer
from .frame import Frame
from .network.drawn import line_inverts, placed_lines
from .network.levels import between_ends
from .network.paths import Paths
from .roles import attribute_named, has_word, listed, named, require_attribute
from .settings.job import Job, Utility
from .zones import CHORD_TOLERANCE

_PIECE = 50.0
_DRAPED_PIECE = 1.0
"""Metres between the places at which a line at a stated depth follows the ground."""


@dataclass(frozen=True)
class Utilities:
    """One row a piece. `ends` is shaped (pieces, 2, 3), with NaN for unknown levels; `table` indexes the job's
    utilities; `line` numbers the drawn lines, and indexes `layer` and `entity`.
    """

    ends: Floats
    table: Ints
    line: Ints
    layer: Objects
    entity: Objects

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self.ends[..., :2]))


def washes_out(utility: Utility, layer: str) -> bool:
    """Whether it carries water or steam, whose burst would undermine a duct bank."""
    return has_word(utility.kind or layer, "water(main)?s?|watr|wtr|steam|stem|stm")


def _levelled(layer: Layer, utility: Utility, job: Job, frame: Frame) -> tuple[Paths, list[str]]:
    radius = (utility.outside_diameter or 0) / 2
    lift = {"centre": 0.0, "invert": radius - utility.wall, "top": -radius}
    paths = Paths.from_lines(placed_lines(layer, frame))
    paths = replace(paths, z0=paths.z0 + lift[utility.level], z1=paths.z1 + lift[utility.level])
    fields = [
        replace(field, name=name) if field and (name := attribute_named(layer, field.name)) else None
        for field in (utility.invert_start, utility.invert_end)
    ]
    inverts, notes = line_inverts(layer, fields, frame, job.fields.missing)
    inverts = inverts[paths.line[paths.first]]
    lifts = np.full(len(layer.lines), lift["invert"])
    return between_ends(paths, inverts, lifts, ~np.isnan(inverts.sum(axis=1))), notes


def _pieces(paths: Paths, utility: Utility) -> tuple[Floats, Ints]:
    segment, start, end = paths.chords(CHORD_TOLERANCE)
    draped = np.isnan(paths.z0[segment]) & (utility.depth is not None)
    counts = np.clip(np.ceil((end - start) / np.where(draped, _DRAPED_PIECE, _PIECE)), 1, 10_000).astype(np.intp)
    chord, place = spread(counts)
    segment, start, step = segment[chord], start[chord], ((end - start) / counts)[chord]
    alongs = (start + place * step, start + (place + 1) * step)
    ends = [np.column_stack([*paths.xy(segment, along), paths.z(segment, along)]) for along in alongs]
    return np.stack(ends, axis=1), paths.line[segment]


def _note(utility: Utility, layers: list[Layer], display: Display, *, default: bool) -> str:
    alongside = utility.parallel_clearance
    levels = "inverts, then " if utility.invert_start and utility.invert_end else ""
    depth = f", then {display.depth(utility.depth)} from the ground to its top" if utility.depth is not None else ""
    return (
        f"Utility on {listed([layer.name for layer in layers])}: {display.size(utility.outside_diameter or 0)} across, "
        f"{display.depth(utility.clearance)} clear{' (default)' if default else ''}"
        f"{f', {display.depth(alongside)} alongside' if alongside is not None else ''}; "
        f"levels from {levels}Z as its {utility.level}{depth}."
    )


def read_utilities(drawing: Drawing, job: Job, frame: Frame, display: Display) -> tuple[Utilities | None, list[str]]:
    """The lines of the job's `[[utilities]]`, or None if it has none; and notes of how they are taken."""
    if not job.utilities:
        return None, []
    ends, tables, lines, notes = [], [], [], []
    names: list[str] = []
    entities: list[str] = []
    for table, utility in enumerate(job.utilities):
        layers = named(drawing.layers, utility.layers, "utilities.layers")
        if not any(len(layer.lines) for layer in layers):
            raise InputError(f"utilities.layers: there is no line on {listed(utility.layers)}: name another layer")
        for key in ("invert_start", "invert_end"):
            if field := getattr(utility, key):
                require_attribute(layers, field.name, f"utilities.{key}")
        notes.append(_note(utility, layers, display, default=utility.clearance is Utility.clearance))
        for layer in layers:
            paths, unread = _levelled(layer, utility, job, frame)
            pieces, line = _pieces(paths, utility)
            ends.append(pieces)
            tables.append(np.full(len(line), table))
            lines.append(line + len(names))
            names += [layer.name] * len(layer.lines)
            entities += map(str, layer.ids[layer.lines.feature])
            notes += unread
    return Utilities(
        np.concatenate(ends), np.concatenate(tables), np.concatenate(lines), objects(names), objects(entities)
    ), notes
