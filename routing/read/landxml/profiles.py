"""An alignment's design profile, with its vertical curves as short chords."""

import math
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from ....calc.arrays import Floats
from .document import Document, name_of

GRADE_STEP = 0.0005
"""The most that the grade changes from one chord to the next: a fifth of the least drainage grade."""

SAG = 0.0005
"""Metres by which a chord may leave its curve."""

MOST_CHORDS = 400

ROUNDING = 0.001
"""Drawing units within which two stations are one, as where curves meet."""


@dataclass(frozen=True)
class _Curve:
    """A vertical curve lies `rise` times the square of `reach` above its tangents; `reach` runs 0 to 1 and back."""

    stations: Floats
    reach: Floats
    rise: float


def design_profile(document: Document, alignment: Element) -> tuple[Floats, Floats]:
    """Rising stations and their levels; none if there is no design profile. A surface profile is not one."""
    designs = alignment.findall("Profile/ProfAlign")
    if len(designs) > 1:
        document.note(f"{name_of(alignment)} has {len(designs)} design profiles; {name_of(designs[0])} is used.")
    elements = [element for design in designs[:1] for element in design if element.tag != "Feature"]
    rows = [document.numbers(alignment, element.text) for element in elements]
    if any(len(row) != 2 for row in rows) or (len(rows) > 1 and (np.diff(np.array(rows)[:, 0]) <= ROUNDING).any()):
        raise document.error(alignment, "has a profile whose points are not rising stations, each with a level")
    if len(rows) < 2:
        return np.zeros(0), np.zeros(0)
    corners, heights = np.array(rows).T
    changes = np.diff(np.diff(heights) / np.diff(corners)).tolist()
    found = (_curve(document, *one) for one in zip(elements[1:-1], corners[1:-1].tolist(), changes, strict=True))
    curves = [curve for curve in found if curve]
    if any(a.stations[-1] > b.stations[0] + ROUNDING for a, b in pairwise(curves)):
        document.note(f"{name_of(alignment)} has vertical curves that overlap; their offsets are added together.")
    # A rounded corner is a station too, as the middle of its curve.
    stations = np.unique(np.concatenate([corners, *(curve.stations for curve in curves)]).clip(*corners[[0, -1]]))
    stations = stations[np.diff(stations, prepend=-np.inf) > ROUNDING]
    levels = np.interp(stations, corners, heights)
    for curve in curves:
        on = slice(*np.searchsorted(stations, curve.stations[[0, -1]]))
        levels[on] += curve.rise * np.interp(stations[on], curve.stations, curve.reach) ** 2
    return stations, levels


def _curve(document: Document, element: Element, corner: float, change: float) -> _Curve | None:
    """The parabola that rounds a change of grade. At the grades of ducts, a circular curve is the same line."""
    half = (document.number(element, "length") or 0.0) / 2
    before, after = (document.number(element, key) or half for key in ("lengthIn", "lengthOut"))
    if before <= 0 or after <= 0:
        return None
    rise = change * before * after / (2 * (before + after))
    sag = SAG / (document.blank.z_unit or document.blank.unit or 1.0)
    count = math.ceil(min(max(abs(change) / GRADE_STEP, math.sqrt(abs(rise) / sag), 1), MOST_CHORDS))
    t = np.linspace(0, 1, count + 1)
    return _Curve(corner + np.concatenate([(t - 1) * before, t[1:] * after]), np.concatenate([t, 1 - t[1:]]), rise)
