"""Drops the points of many curves at once that a chart would not show."""

import numpy as np

from ....calc.arrays import Flags, Floats, Ints, firsts

_SHARE = 1 / 300
"""Of a curve's range: half a pixel in the tallest chart."""

_LONG = 64


def _peaks(group: Ints, values: Floats) -> Ints:
    """The first of the greatest values in each group that has a known one. Groups count up from 0 with no gap."""
    greatest = np.flatnonzero(values == np.fmax.reduceat(values, np.flatnonzero(firsts(group)))[group])
    return greatest[firsts(group[greatest])]


def _landmarks(run: Ints, curves: Floats, kind: Ints) -> Flags:
    changes = firsts(run) | firsts(kind)
    for curve in curves:
        changes |= firsts(np.isnan(curve))
    keep = changes | np.roll(changes, -1)
    for curve in (*curves, *-curves):
        keep[_peaks(run, curve)] = True
    return keep


def thinned(run: Ints, at: Floats, curves: Floats, *, within: float, kind: Ints | None = None) -> Flags:
    """Which points to keep of curves shaped (curves, points), by Douglas and Peucker's method.

    Kept always: each run's ends, its least and greatest value of each curve, and both sides of any change of `kind`
    or edge of an unknown stretch. No curve moves by more than `within`, or than 1/300 of its range if that is more.
    """
    keep, starts = _landmarks(run, curves, run if kind is None else kind), np.flatnonzero(firsts(run))
    extent = np.fmax.reduceat(curves, starts, axis=1) - np.fmin.reduceat(curves, starts, axis=1)
    tolerance, todo = np.fmax(extent * _SHARE, within), np.flatnonzero(~keep)
    while len(todo):
        kept = np.flatnonzero(keep)
        after = np.searchsorted(kept, todo)
        left, right, span = kept[after - 1], kept[after], np.cumsum(firsts(after)) - 1
        share = (at[todo] - at[left]) / np.maximum(at[right] - at[left], 1e-9)
        chord = curves[:, left] + share * (curves[:, right] - curves[:, left])
        error = np.nan_to_num(np.abs(curves[:, todo] - chord) / tolerance[:, run[todo]]).max(axis=0)
        worst = _peaks(span, error)
        split = error[worst] > 1
        keep[todo[worst[split]]] = True
        # Halving long spans too stops a saw-toothed curve from costing one round for each tooth.
        keep[((left + right) // 2)[worst[split & ((right - left)[worst] > _LONG)]]] = True
        todo = todo[split[span] & ~keep[todo]]
    return keep
