"""Smooth curves as chains of small arcs that meet without a corner, so their turning and least radius survive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....calc.arrays import Floats, Ints, spread

Curve = Callable[[Ints, Floats], tuple[Floats, Floats]]
"""Gives positions and derivatives from smooth pieces' numbers and parameters. Pieces may meet at a corner."""

_ARC_TURN = np.radians(4.0)
_CHORD_TURN = np.radians(0.5)
_MOST_ROUNDS = 10
_MOST_STEPS = 1_000_000
_NOISE = 1e-9
# Arcs turn in plan only, and leave changes of grade as corners. Past this share of the turning, chords are truer.
_MOST_IN_PROFILE = 0.05


@dataclass(frozen=True)
class _Steps:
    """Short stretches of a curve: their ends, and the directions there."""

    start: Floats
    end: Floats
    leaving: Floats
    arriving: Floats

    @property
    def turn(self) -> Floats:
        chord = self.end - self.start
        return _angle(self.leaving, chord) + _angle(chord, self.arriving)


def _angle(a: Floats, b: Floats) -> Floats:
    angle: Floats = np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), (a * b).sum(axis=1))
    return angle


def _plan(vectors: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.complex128]]:
    return vectors[:, 0] + 1j * vectors[:, 1]


def _sample(curve: Curve, piece: Ints, at: Floats, towards: Floats) -> tuple[Floats, Floats]:
    position, direction = curve(piece, at)
    speed = np.linalg.norm(direction, axis=1)
    # At a repeated control point the curve stands still, and its direction shows only a little further on.
    if (still := speed <= _NOISE * speed.max()).any():
        direction[still] = curve(piece[still], (at + 1e-4 * (towards - at))[still])[1]
    return position, direction


def _steps(curve: Curve, piece: Ints, low: Floats, high: Floats, most_turn: float) -> _Steps:
    for _ in range(_MOST_ROUNDS):
        (start, leaving), (end, arriving) = _sample(curve, piece, low, high), _sample(curve, piece, high, low)
        # A step as short as the rounding error has no direction, and would be split for ever.
        length = np.linalg.norm(end - start, axis=1)
        real = ~(length < min(_NOISE * np.abs(end).max(), length.max()))
        piece, low, high = piece[real], low[real], high[real]
        steps = _Steps(start[real], end[real], leaving[real], arriving[real])
        parts = np.clip(np.ceil(np.nan_to_num(steps.turn) / most_turn), 1, 8).astype(np.intp)
        if parts.max() == 1 or parts.sum() > _MOST_STEPS:
            break
        step, place = spread(parts)
        width = ((high - low) / parts)[step]
        piece, low, high = piece[step], low[step] + place * width, low[step] + (place + 1) * width
    return steps


def _biarcs(steps: _Steps) -> Floats:
    """Two arcs a step, which meet on the chord's bisector with a common tangent."""
    chord = _plan(steps.end - steps.start)
    # Adding 0 clears the negative zeros that would give a step of no length an angle of half a turn.
    before = np.angle(chord * _plan(steps.leaving).conj() + 0.0)
    after = np.angle(_plan(steps.arriving) * chord.conj() + 0.0)
    lean = (before + after) / 4
    aside = -0.5j * chord * np.tan(lean)
    rows = np.zeros((len(chord), 2, 4))
    rows[:, 0, :3] = steps.start
    rows[:, 1, :3] = (steps.start + steps.end) / 2 + np.column_stack([aside.real, aside.imag, np.zeros(len(chord))])
    rows[:, :, 3] = 2 * np.column_stack([before - lean, after - lean])
    rows[np.abs(rows[:, :, 3]) < _NOISE, 3] = 0
    keep = np.column_stack([np.ones(len(chord), dtype=bool), rows[:, :, 3].any(axis=1)])
    return np.vstack([rows[keep], [*steps.end[-1], 0]])


def _grade(directions: Floats) -> Floats:
    grade: Floats = np.arctan2(directions[:, 2], np.abs(_plan(directions)))
    return grade


def arc_chain(curve: Curve, low: Floats, high: Floats) -> Floats:
    """Rows of x, y, z and sweep along pieces with these ranges. A curve that bends much in profile gets fine chords."""
    piece, place = spread(np.full(len(low), 2))
    edges = np.column_stack([low, (low + high) / 2, high])
    halves = piece, edges[piece, place], edges[piece, place + 1]
    steps = _steps(curve, *halves, _ARC_TURN)
    rows = _biarcs(steps)
    in_profile = np.abs(_grade(steps.arriving) - _grade(steps.leaving)).sum()
    if in_profile > max(_NOISE, _MOST_IN_PROFILE * steps.turn.sum()):
        steps = _steps(curve, *halves, _CHORD_TURN)
        rows = np.column_stack([np.vstack([steps.start, steps.end[-1]]), np.zeros(len(steps.start) + 1)])
    if np.ptp(rows[:, 2]) < _NOISE:
        rows[:, 2] = rows[0, 2]
    return rows


def along_arcs(rows: Floats) -> Curve:
    """A polyline's segments as pieces, each from 0 to 1."""

    def curve(piece: Ints, at: Floats) -> tuple[Floats, Floats]:
        delta, sweep = rows[piece + 1, :3] - rows[piece, :3], rows[piece, 3]
        heading = _plan(delta) * np.exp(0.5j * sweep * (at - 1)) / np.sinc(sweep / (2 * np.pi))
        moved, tangent = heading * at * np.sinc(at * sweep / (2 * np.pi)), heading * np.exp(0.5j * sweep * at)
        position = rows[piece, :3] + np.column_stack([moved.real, moved.imag, at * delta[:, 2]])
        return position, np.column_stack([tangent.real, tangent.imag, delta[:, 2]])

    return curve


def flattened(rows: Floats) -> Floats:
    """A polyline in plan, with its arcs as chords."""
    parts = np.maximum(np.ceil(np.abs(rows[:-1, 3]) / _ARC_TURN), 1).astype(np.intp)
    piece, place = spread(parts)
    return np.vstack([along_arcs(rows)(piece, place / parts[piece])[0], rows[-1, :3]])[:, :2]


def distorted(rows: Floats, linear: Floats) -> Floats:
    """A polyline under a 3 × 3 matrix that does not keep its arcs circular in plan."""
    origin = rows[0] * [1, 1, 1, 0]
    plain = along_arcs(rows - origin)

    def curve(piece: Ints, at: Floats) -> tuple[Floats, Floats]:
        position, direction = plain(piece, at)
        return position @ linear.T, direction @ linear.T

    chain = arc_chain(curve, np.zeros(len(rows) - 1), np.ones(len(rows) - 1))
    chain[:, :3] += linear @ origin[:3]
    return chain


def ellipse(centre: Floats, major: Floats, minor: Floats, start: float, span: float) -> Floats:
    def curve(_: Ints, at: Floats) -> tuple[Floats, Floats]:
        cos, sin = np.cos(at)[:, None], np.sin(at)[:, None]
        return major * cos + minor * sin, minor * cos - major * sin

    edges = np.linspace(start, start + span, 3)
    chain = arc_chain(curve, edges[:-1], edges[1:])
    chain[:, :3] += centre
    return chain


def spline(controls: Floats, knots: Floats, weights: Floats) -> Floats:
    """A NURBS curve, by de Boor's algorithm. Its degree follows from the number of knots."""
    degree = len(knots) - len(controls) - 1
    spans = degree + np.flatnonzero(np.diff(knots[degree : len(controls) + 1]) > _NOISE * np.ptp(knots))
    # Working from the first control point keeps a level curve exactly level, and map coordinates out of the sums.
    weighted = np.column_stack([(controls - controls[0]) * weights[:, None], weights])

    def curve(piece: Ints, at: Floats) -> tuple[Floats, Floats]:
        index = spans[piece, None] + np.arange(-degree, 1)
        points = weighted[index]
        for level in range(1, degree + 1):
            low, high = knots[index[:, level:]], knots[index[:, level:] + degree + 1 - level]
            change = np.diff(points, axis=1) / (high - low)[..., None]
            points = points[:, :-1] + (at[:, None] - low)[..., None] * change
        point, rate = points[:, 0], change[:, 0]
        position = point[:, :3] / point[:, 3:]
        return position, (rate[:, :3] - position * rate[:, 3:]) / point[:, 3:]

    chain = arc_chain(curve, knots[spans], knots[spans + 1])
    chain[:, :3] += controls[0]
    return chain
