"""Moves shapes from object or block coordinates into their parent's. Matrices are 4 × 4 and act on columns."""

from dataclasses import replace

import numpy as np

from ....calc.arrays import Flags, Floats, Ints, offsets_of, owners
from .curves import distorted
from .shapes import Kind, Shapes
from .tags import Tags

_NOISE = 1e-10


def snapped(values: Floats) -> Floats:
    """Unit vectors' parts, with rounding noise made 0: it would tilt a level line."""
    return np.where(np.abs(values) < _NOISE, 0.0, values)


def object_axes(tags: Tags, records: Ints) -> Floats:
    """Each entity's object coordinate system, by the DXF reference's arbitrary axis algorithm."""
    z = tags.vector(records, 210, z=1.0)
    z[np.linalg.norm(z, axis=1) < _NOISE] = 0, 0, 1
    z = snapped(z / np.linalg.norm(z, axis=1, keepdims=True))
    upright = (np.abs(z[:, :2]) < 1 / 64).all(axis=1, keepdims=True)
    x = np.cross(np.where(upright, [0, 1, 0], [0, 0, 1]), z)
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    matrices = np.tile(np.eye(4), (len(records), 1, 1))
    matrices[:, :3, :3] = np.stack([x, np.cross(z, x), z], axis=2)
    return matrices


def plan_scale(matrices: Floats) -> Floats:
    """The larger of the scales along a block's X and Y."""
    scale: Floats = np.linalg.norm(matrices[:, :3, :2], axis=1).max(axis=1)
    return scale


def _keeps_arcs(matrices: Floats) -> Flags:
    x, y = matrices[:, :2, 0], matrices[:, :2, 1]
    square = plan_scale(matrices) ** 2
    shear = np.abs((x * y).sum(axis=1)) + np.abs((x * x - y * y).sum(axis=1))
    keeps: Flags = (shear <= 1e-7 * square) & ((matrices[:, 2, :2] ** 2).sum(axis=1) <= _NOISE**2 * square)
    return keeps


def moved(shapes: Shapes, matrices: Floats, which: Ints) -> Shapes:
    """Each shape under its own matrix, `matrices[which]`, in the same order."""
    if (matrices == np.eye(4)).all():
        return shapes
    index = which[owners(shapes.offsets)]
    rows = np.empty_like(shapes.rows)
    for axis in range(3):
        rows[:, axis] = sum(matrices[index, axis, k] * shapes.rows[:, k] for k in range(3)) + matrices[index, axis, 3]
    mirrored = matrices[:, 0, 0] * matrices[:, 1, 1] < matrices[:, 0, 1] * matrices[:, 1, 0]
    rows[:, 3] = np.where(mirrored[index], -shapes.rows[:, 3], shapes.rows[:, 3])
    bent = (shapes.kind == Kind.LINE) & ~_keeps_arcs(matrices)[which] & shapes.having(rows[:, 3] != 0)
    if not bent.any():
        return replace(shapes, rows=rows)
    pieces = np.split(rows, shapes.offsets[1:-1])
    for at in np.flatnonzero(bent):
        matrix = matrices[which[at]]
        pieces[at] = distorted(shapes.rows[shapes.offsets[at] : shapes.offsets[at + 1]], matrix[:3, :3])
        pieces[at][:, :3] += matrix[:3, 3]
    return replace(shapes, rows=np.vstack(pieces), offsets=offsets_of(np.array([len(piece) for piece in pieces])))


def bent_count(shapes: Shapes, matrices: Floats) -> int:
    """About how many vertices are added when all these shapes are moved by each matrix: one a degree of arc."""
    return int(np.degrees(np.abs(shapes.rows[:, 3]).sum()) * (~_keeps_arcs(matrices)).sum())


def in_world(shapes: Shapes, tags: Tags) -> Shapes:
    """Shapes that were stored in their entities' object coordinates."""
    return moved(shapes, object_axes(tags, shapes.record), np.arange(len(shapes)))
