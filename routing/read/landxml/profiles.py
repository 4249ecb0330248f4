"""An alignment's design profile, with its vertical curves as short chords."""

import math
from xml.etree.ElementTree import Element

import numpy as np

from ....calc.arrays import Floats
from .document import Document, name_of

GRADE_STEP = 0.0005
"""The most that the grade changes from one chord to the next: a fifth of the least drainage grade."""

SAG = 0.0005
"""Metres by which a chord may leave its curve."""

MOST_CHORDS = 400


def design_profile(document: Document, alignment: Element) -> tuple[Floats, Floats]:
    """Rising stations and their levels; none if there is no design profile. A surface profile is not one."""
    designs = alignment.findall("Profile/ProfAlign")
    if len(designs) > 1:
        document.note(f"{name_of(alignment)} has {len(designs)} design profiles; {name_of(designs[0])} is used.")
    elements = [element for design in designs[:1] for element in design if element.tag != "Feature"]
    rows = [document.numbers(alignment, element.text) for element in elements]
    if any(len(row) != 2 for row in rows) or (len(rows) > 1 and (np.diff(np.array(rows)[:, 0]) <= 0).any()):
        raise document.error(alignment, "has a profile whose points are not rising stations, each with a level")
    if len(rows) < 2:
        return np.zeros(0), np.zeros(0)
    corners = np.array(rows)
    grades = (np.diff(corners[:, 1]) / np.diff(corners[:, 0])).tolist()
    parts = [corners[:1]]
    for index, element in enumerate(elements[1:-1], 1):
        parts.append(_curve(document, element, corners[index], grades[index - 1], grades[index]))
    points = np.concatenate([*parts, corners[-1:]])
    behind = np.maximum.accumulate(points[:-1, 0]) - points[1:, 0]
    if behind.max() * (document.blank.unit or 1.0) > 0.1:
        raise document.error(alignment, "has vertical curves that overlap")
    # Curves that meet share a point, to within rounding.
    points = points[np.concatenate([[True], behind < -1e-3])]
    return points[:, 0], points[:, 1]


def _curve(document: Document, element: Element, corner: Floats, grade_in: float, grade_out: float) -> Floats:
    """Points on the parabola that rounds a corner. At the grades of ducts, a circular curve is the same line."""
    half = (document.number(element, "length") or 0.0) / 2
    before, after = (document.number(element, key) or half for key in ("lengthIn", "lengthOut"))
    if before <= 0 or after <= 0:
        return corner[None]
    change = grade_out - grade_in
    rise = change * before * after / (2 * (before + after))
    sag = SAG / (document.blank.z_unit or document.blank.unit or 1.0)
    count = math.ceil(min(max(abs(change) / GRADE_STEP, math.sqrt(abs(rise) / sag), 1), MOST_CHORDS))
    t = np.linspace(0, 1, count + 1)
    along = np.concatenate([(t - 1) * before, t[1:] * after])
    offset = rise * np.concatenate([t, 1 - t[1:]]) ** 2
    return np.asarray(corner + np.column_stack([along, along * np.where(along < 0, grade_in, grade_out) + offset]))
