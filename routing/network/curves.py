"""Takes even chords as the arcs that they stand for, in plan and in profile; and smooths jitter when asked."""

from dataclasses import replace

import numpy as np

from ...calc.arrays import Flags, Floats, Ints, least_of_each, totals
from .paths import Paths

_EVEN = 1.05
_MOST_TURN = np.radians(10) + 1e-6
_LONGEST = 1.5
"""In sticks."""


def _in_line(turn: Floats, length: Floats) -> Flags:
    """Whether each vertex lies on the straight between its neighbours, but for the noise of floating point."""
    in_line: Flags = np.abs(turn) * np.minimum(length, np.roll(length, 1)) < 2e-7
    return in_line


def _sweeps(length: Floats, turn: Floats, longest: Floats) -> Floats:
    """The arc that each chord stands for, or 0. `turn` is at each chord's start: NaN if no chord comes before."""
    following = np.roll(turn, -1)
    turns = np.abs([turn, following])
    lengths = np.array([np.roll(length, 1), length, np.roll(length, -1)])
    middle = (turn * following > 0) & (turns.max(axis=0) <= np.minimum(_EVEN * turns.min(axis=0), _MOST_TURN))
    middle &= lengths.max(axis=0) <= np.minimum(_EVEN * lengths.min(axis=0), _LONGEST * longest + 1e-6)
    at_start = middle | np.roll(middle, 1)
    at_end = np.roll(at_start, -1)
    turned = np.where(at_start, turn, 0) + np.where(at_end, following, 0)
    sweeps: Floats = turned / np.maximum(at_start.astype(int) + at_end, 1)
    return sweeps


def _spans(paths: Paths, starts: Flags) -> tuple[Ints, Ints, Ints]:
    """For spans of segments that begin where flagged: each segment's span, and each span's first and last segment."""
    first = np.flatnonzero(starts)
    return np.cumsum(starts) - 1, first, np.append(first[1:], len(paths.x)) - 1


def _shares(length: Floats, span: Ints, first: Ints) -> tuple[Floats, Floats]:
    """How far through its span each segment starts, and how much of it each takes."""
    before = np.cumsum(length) - length
    total = totals(span, length)[span]
    return (before - before[first][span]) / total, length / total


def _refitted(paths: Paths, starts: Flags, sweep: Floats, change: Flags) -> Paths:
    """The segments of each span to be changed, laid along one arc of this sweep between the span's ends."""
    span, first, last = _spans(paths, starts)
    x1, y1 = paths.xy(last, paths.length[last])
    chord = (x1 - paths.x[first]) + 1j * (y1 - paths.y[first])
    change = (change & (np.abs(chord) > 0))[span]
    before, share = _shares(paths.length, span, first)
    sweep, chord = sweep[span], chord[span]
    length = np.where(change, np.abs(chord), 1) / np.sinc(sweep / (2 * np.pi))
    heading = np.angle(chord) - sweep / 2
    step = length * before * np.sinc(sweep * before / (2 * np.pi)) * np.exp(1j * (heading + sweep * before / 2))
    return replace(
        paths,
        x=np.where(change, paths.x[first][span] + step.real, paths.x),
        y=np.where(change, paths.y[first][span] + step.imag, paths.y),
        heading=np.where(change, heading + sweep * before, paths.heading),
        length=np.where(change, length * share, paths.length),
        curvature=np.where(change, sweep / length, paths.curvature),
    )


def _beside_arc(paths: Paths) -> Flags:
    """Whether each segment's start is a path's start or an end of an arc."""
    arc = paths.curvature != 0
    beside: Flags = paths.opens | arc | np.roll(arc, 1)
    return beside


def with_plan_arcs(paths: Paths, stick: Floats) -> Paths:
    """Three or more even chords in a row become their arc. `stick` is each path's stick length."""
    turn, fixed = paths.plan_turn, _beside_arc(paths)
    starts = fixed | ~_in_line(turn, paths.length)
    span, first, _ = _spans(paths, starts)
    sweep = _sweeps(totals(span, paths.length), np.where(fixed, np.nan, turn)[first], stick[paths.path[first]])
    return _refitted(paths, starts, sweep, sweep != 0) if sweep.any() else paths


def with_profile_arcs(paths: Paths, stick: Floats) -> Paths:
    """The same for vertical curves. A path whose stick length is given as 0 is left as it is."""
    slope = np.arctan2(paths.z1 - paths.z0, paths.length)
    turn = np.where(paths.opens, np.nan, slope - np.roll(slope, 1))
    span, first, _ = _spans(paths, ~_in_line(turn, paths.length))
    roll = _sweeps(totals(span, paths.true_length), turn[first], stick[paths.path[first]])[span]
    if not roll.any():
        return paths
    before, share = _shares(paths.length, span, first)
    bow = roll * paths.length / share / np.cos(paths.slope) ** 2
    sag0, sag1 = (bow * t * (1 - t) / 2 for t in (before, before + share))
    return replace(paths, z0=paths.z0 - sag0, z1=paths.z1 - sag1, roll=roll * share)


def smoothed(paths: Paths, tolerance: float) -> Paths:
    """Straightened in plan wherever vertices stay within the tolerance (Douglas and Peucker). Arcs and levels stay."""
    starts = _beside_arc(paths)
    while True:
        span, first, last = _spans(paths, starts)
        x1, y1 = paths.xy(last, paths.length[last])
        chord = ((x1 - paths.x[first]) + 1j * (y1 - paths.y[first]))[span]
        offset = (paths.x - paths.x[first][span]) + 1j * (paths.y - paths.y[first][span])
        along = np.clip((offset * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-18), 0, 1)
        gap = np.abs(offset - along * chord)
        farthest = least_of_each(span, -gap)
        farthest = farthest[gap[farthest] > tolerance]
        if not len(farthest):
            return _refitted(paths, starts, np.zeros(len(first)), last > first)
        starts[farthest] = True


def jitter(paths: Paths) -> tuple[int, float]:
    """The number of paths that zigzag by a little again and again, and a tolerance that would straighten them."""
    turn = paths.plan_turn
    corner = np.flatnonzero(np.abs(turn) > np.radians(0.2))
    before, after = paths.length[corner - 1], paths.length[corner]
    offset = np.abs(turn[corner]) * before * after / (before + after)
    path = paths.path[corner]
    zigzag = (turn[corner] * np.roll(turn[corner], 1) < 0) & (path == np.roll(path, 1)) & (offset < 0.3)
    seen = np.bincount(path[zigzag], minlength=len(paths)) >= 4
    if not seen.any():
        return 0, 0.0
    return int(seen.sum()), float(np.ceil(np.percentile(offset[zigzag & seen[path]], 95) * 150) / 100)
