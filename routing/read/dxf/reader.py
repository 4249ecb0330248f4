"""A DXF file's model space as layers."""

import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ....calc.arrays import objects
from ....calc.errors import InputError
from ....calc.units import FOOT, INCH, MM, US_FOOT
from ...drawing import Drawing, Layer, Lines, Points, Texts

UNITS = {1: INCH, 2: FOOT, 4: MM, 5: 0.01, 6: 1.0, 21: US_FOOT}


def read_dxf(path: Path) -> Drawing:
    """Read model space."""
    from ezdxf.filemanagement import readfile

    try:
        doc = readfile(path)
    except Exception as error:
        raise InputError(f"{path}: not a readable DXF file ({error}). Export it again.") from error
    found: dict[str, list[Any]] = defaultdict(list)
    for entity in doc.modelspace():
        found[entity.dxf.layer].append(entity)
    unit = UNITS.get(doc.header.get("$INSUNITS", 0))
    return Drawing(tuple(_layer(name, path.name, entities, unit) for name, entities in found.items()))


def _rows(entity: Any) -> list[tuple[float, ...]]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [(*dxf.start, 0), (*dxf.end, 0)]
    side = math.copysign(1, dxf.extrusion.z)
    if kind == "ARC":
        sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360)
        return [(*entity.start_point, side * sweep), (*entity.end_point, 0)]
    if kind == "LWPOLYLINE":
        points, bulges = entity.vertices_in_wcs(), [b for (b,) in entity.get_points("b")]
    else:
        points, bulges = entity.points_in_wcs(), [v.dxf.bulge for v in entity.vertices]
    rows = [(*point, side * 4 * math.atan(bulge)) for point, bulge in zip(points, bulges, strict=True)]
    rows += rows[:1] if entity.is_closed else []
    return [*rows[:-1], (*rows[-1][:3], 0)]


def _layer(name: str, source: str, entities: list[Any], unit: float | None) -> Layer:
    lines, points, texts = [], [], []
    attributes: dict[str, Any] = defaultdict(lambda: np.full(len(entities), None))
    for index, entity in enumerate(entities):
        kind, dxf = entity.dxftype(), entity.dxf
        if kind in ("LINE", "ARC", "LWPOLYLINE", "POLYLINE"):
            lines.append((index, _rows(entity)))
        elif kind == "POINT":
            points.append((index, dxf.location, None))
        elif kind == "CIRCLE":
            centre = entity.ocs().to_wcs(dxf.center)
            points.append((index, centre, shapely.Point(centre.x, centre.y).buffer(dxf.radius)))
        elif kind == "INSERT":
            points.append((index, entity.ocs().to_wcs(dxf.insert), None))
            for attrib in entity.attribs:
                attributes[attrib.dxf.tag][index] = attrib.dxf.text
        elif kind in ("TEXT", "MTEXT"):
            texts.append((dxf.insert.x, dxf.insert.y, entity.plain_text()))
    return Layer(
        name,
        source,
        ids=objects(entity.dxf.handle for entity in entities),
        attributes=dict(attributes),
        lines=Lines.of(lines),
        points=Points(
            np.array([p[1].xyz for p in points]).reshape(-1, 3),
            objects(p[2] for p in points),
            np.array([p[0] for p in points], dtype=np.intp),
        ),
        texts=Texts(np.array([t[:2] for t in texts]).reshape(-1, 2), objects(t[2] for t in texts)),
        unit=unit,
    )
