"""Where a new manhole may not stand."""

import numpy as np

from ...calc.arrays import Flags, Objects
from .sketch import Sketch

APART = 1.0
"""Metres from a new manhole to any other run or manhole."""


def closed_zones(sketch: Sketch, points: Objects) -> Flags:
    """Shaped (points, zones): whether each point, given as a complex number, lies in a zone closed to manholes."""
    closed = np.array([not zone.manholes for zone in sketch.site.job.zones], dtype=bool)
    inside: Flags = sketch.site.zoning.inside(points.real, points.imag) & closed
    return inside


def closed_to_manholes(sketch: Sketch, points: Objects) -> Flags:
    """In a closed zone, or so near an existing manhole that the two would be read as one."""
    manholes, closed = sketch.site.manholes, np.asarray(closed_zones(sketch, points).any(axis=1))
    if len(manholes):
        closed |= manholes.holding(points.real, points.imag, max(APART, 2 * sketch.site.job.input.snap)) >= 0
    return closed
