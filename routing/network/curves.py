"""Takes even chords as the arcs that they stand for, in plan and in profile; and smooths jitter when asked."""

from dataclasses import replace

import numpy as np

from ...calc.arrays import Flags, Floats, Ints, least_of_each, totals
from .paths import Paths

_EVEN = 1.05
_MOST_TURN = np.radians(10) + 1e-6
_LONGEST = 1.5
"""In sticks."""


def _in_line(turn: Floats, length: Floats, within: float = 0.0) -> Flags:
    """Whether each vertex lies on the straight between its neighbours, within so much or but for floating point."""
    in_line: Flags = np.abs(turn) * np.minimum(length, np.roll(length, 1)) < 2e-7 + 2 * within
    return in_line


def _with_inflections(starts: Flags, turn: Floats, length: Floats) -> Flags:
    """Where a curve reverses, its two chords lie in line. Their common vertex starts a span too."""
    if starts.all():
        return starts
    span, first, _ = _spans(starts)
    whole = totals(span, length)
    before, after = np.roll(whole, 1), np.roll(whole, -1)
    reverses = (turn[first] * np.roll(turn[first], -1) < 0) & (np.abs(whole / (before + after) - 1) < _EVEN - 1)
    inner = np.flatnonzero(reverses[span] & ~starts)
    if not len(inner):
        return starts
    miss = np.abs(_shares(length, span, first)[0] * whole[span] / before[span] - 1)[inner]
    best = least_of_each(span[inner], miss)
    return starts | np.isin(np.arange(len(starts)), inner[best][miss[best] < _EVEN - 1])


def _sweeps(length: Floats, turn: Floats, longest: Floats, grain: float = 0.0) -> tuple[Floats, Flags]:
    """The arc that each chord stands for, or 0; and whether it goes on from the chord before.

    `turn` is at each chord's start: NaN if no chord comes before. Coordinates were rounded to `grain`.
    """
    if not (length <= _LONGEST * longest + 1e-6 + 3 * grain).any():
        return np.zeros(len(length)), np.zeros(len(length), dtype=bool)
    following = np.roll(turn, -1)
    turns = np.abs([turn, following])
    lengths = np.array([np.roll(length, 1), length, np.roll(length, -1)])
    # Rounding moves a vertex by up to 0.7 grains, and four vertices make two turns.
    slack = 5 * grain / length
    middle = (turn * following > 0) & (turns.max(axis=0) <= np.minimum(_EVEN * turns.min(axis=0), _MOST_TURN) + slack)
    middle &= lengths.max(axis=0) <= np.minimum(_EVEN * lengths.min(axis=0), _LONGEST * longest + 1e-6) + 3 * grain
    at_start = middle | np.roll(middle, 1)
    at_end = np.roll(at_start, -1)
    turned = np.where(at_start, turn, 0) + np.where(at_end, following, 0)
    return turned / np.maximum(at_start.astype(int) + at_end, 1), at_start


def _spans(starts: Flags) -> tuple[Ints, Ints, Ints]:
    """For spans of segments that begin where flagged: each segment's span, and each span's first and last segment."""
    first = np.flatnonzero(starts)
    return np.cumsum(starts) - 1, first, np.append(first[1:], len(starts)) - 1


def _shares(length: Floats, span: Ints, first: Ints) -> tuple[Floats, Floats]:
    """How far through its span each segment starts, and how much of it each takes."""
    before = np.cumsum(length) - length
    total = totals(span, length)[span]
    return (before - before[first][span]) / total, length / total


def _refitted(paths: Paths, starts: Flags, sweep: Floats, change: Flags) -> Paths:
    """The segments of each span to be changed, laid along one arc of this sweep between the span's ends."""
    span, first, last = _spans(starts)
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


def _on_one_grade(paths: Paths, starts: Flags, chosen: Flags, within: float) -> Paths:
    """The chosen segments' spans on one grade, if all their levels are that close to it."""
    span, first, last = _spans(starts)
    before, share = _shares(paths.length, span, first)
    z0, z1 = (paths.z0[first][span] + t * (paths.z1[last] - paths.z0[first])[span] for t in (before, before + share))
    chosen = (
        chosen
        & np.logical_and.reduceat(np.maximum(np.abs(z0 - paths.z0), np.abs(z1 - paths.z1)) <= within, first)[span]
    )
    return replace(paths, z0=np.where(chosen, z0, paths.z0), z1=np.where(chosen, z1, paths.z1))


def _plan_arcs(paths: Paths, stick: Floats, grain: float, in_line: float) -> Paths:
    turn = np.where(_beside_arc(paths), np.nan, paths.plan_turn)
    starts = _with_inflections(~_in_line(turn, paths.length, in_line), turn, paths.length)
    span, first, _ = _spans(starts)
    sweep, goes_on = _sweeps(totals(span, paths.length), turn[first], stick[paths.line[first]], grain)
    if not sweep.any():
        return paths
    # Chords whose vertices all lie on one circle become that circle, so that rounding leaves no corners in it.
    arc_starts = starts & ~goes_on[span]
    arc, head, tail = _spans(arc_starts)
    at, middle = paths.x + 1j * paths.y, first[(span[head] + span[tail] + 1) // 2]
    x1, y1 = paths.xy(tail, paths.length[tail])
    whole = 2 * np.angle((x1 + 1j * y1 - at[middle]) * (at[middle] - at[head]).conj()) * (sweep[span[head]] != 0)
    fitted = _refitted(paths, arc_starts, whole, whole != 0)
    strays = starts & (np.abs(fitted.x + 1j * fitted.y - at) > 2 * grain + 1e-4)
    circular = (~np.logical_or.reduceat(strays, head) & (whole != 0))[arc]
    starts, sweep = np.where(circular, arc_starts, starts), np.where(circular, whole[arc], sweep[span])
    paths = _refitted(paths, starts, sweep[starts], sweep[starts] != 0)
    return _on_one_grade(paths, starts, circular, grain) if grain else paths


def _end_chords(paths: Paths, stick: Floats) -> Paths:
    """An arc takes in a short straight at its end that is a chord of the same circle."""
    turn = paths.plan_turn
    starts = _beside_arc(paths) | ~_in_line(turn, paths.length)
    span, first, last = _spans(starts)
    length, sweep = totals(span, paths.length), np.zeros(len(first))
    after = (last + 1) % len(turn)
    for corner, curvature in ((turn[first], paths.curvature[first - 1]), (turn[after], paths.curvature[after])):
        sweep = np.where(np.abs(2 * corner - curvature * length) < (_EVEN - 1) * np.abs(corner), 2 * corner, sweep)
    chord = (
        (paths.curvature[first] == 0) & (np.abs(sweep) <= _MOST_TURN) & (length <= _LONGEST * stick[paths.line[first]])
    )
    return _refitted(paths, starts, sweep, chord & (sweep != 0)) if sweep[chord].any() else paths


def with_plan_arcs(paths: Paths, stick: Floats, grain: float) -> Paths:
    """Three or more even chords in a row become their arc.

    `stick` is each drawn line's stick length, and `grain` what its coordinates were rounded to, or 0.
    """
    paths = _plan_arcs(paths, stick, grain, 0.0)
    # Vertices along a chord are in line only within the grain, but so are those of a very finely drawn arc.
    paths = _plan_arcs(paths, stick, grain, grain) if grain else paths
    return _end_chords(paths, stick) if paths.curvature.any() else paths


def with_profile_arcs(paths: Paths, stick: Floats) -> Paths:
    """The same for vertical curves."""
    slope, length = np.arctan2(paths.z1 - paths.z0, paths.length), paths.true_length
    turn = np.where(paths.opens, np.nan, slope - np.roll(slope, 1))
    span, first, _ = _spans(_with_inflections(~_in_line(turn, paths.length), turn, length))
    roll = _sweeps(totals(span, length), turn[first], stick[paths.line[first]])[0][span]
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
        span, first, last = _spans(starts)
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
