"""The unit and the coordinate system that a DXF file states."""

import codecs
import math
import re

import numpy as np

from ....calc.units import FOOT, INCH, MM, US_FOOT
from .tags import Tags

# Metres by $INSUNITS, from 1.
_UNITS = (
    *(INCH, FOOT, 5280 * FOOT, MM, 0.01, 1.0, 1000.0, 1e-6 * INCH, 1e-3 * INCH, 3 * FOOT),
    *(1e-10, 1e-9, 1e-6, 0.1, 10.0, 100.0, 1e9, 149_597_870_700.0, 9.4607304725808e15, 3.0856775814914e16),
    *(US_FOOT, US_FOOT / 12, 3 * US_FOOT, 5280 * US_FOOT),
)
_PROJECTED_GRID = 2
_PRJ_BYTES = 1 << 16


def stated_unit(tags: Tags) -> float | None:
    code = re.fullmatch(r"0*(\d\d?)(\.0*)?", tags.header("$INSUNITS"))
    return _UNITS[int(code[1]) - 1] if code and 1 <= int(code[1]) <= len(_UNITS) else None


def stated_crs(tags: Tags, unit: float | None) -> str | None:
    """From a .prj file beside the drawing, or else from the drawing's geographic location."""
    return _from_prj(tags) or _from_geodata(tags, unit)


def _from_prj(tags: Tags) -> str | None:
    for path in (tags.path.with_suffix(suffix) for suffix in (".prj", ".PRJ")):
        if path.is_file():
            try:
                with path.open("rb") as file:
                    data = file.read(_PRJ_BYTES)
            except OSError as error:
                tags.notes.append(f"{path.name} cannot be opened ({error.strerror}), so it was not used.")
                return None
            encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
            return data.decode(encoding, "replace").strip() or None
    return None


def _named_crs(definition: str) -> str | None:
    if re.match(r"EPSG:\d+$|PROJC(R?)S\[", definition):
        return definition
    for attributes, content in re.findall(r"<Alias\b([^<>]*)>(.{0,400}?)</Alias>", definition):
        code = re.search(r'\bid="(\d+)"', attributes)
        if code and 'type="CoordinateSystem"' in attributes and "EPSG" in content:
            return f"EPSG:{code[1]}"
    return None


def _same_unit(definition: str, unit: float) -> bool:
    """Either foot will do for the other: Civil 3D drawings in survey feet often declare plain feet."""
    axis = re.search(r'<Axis uom="([^"]*)"', definition)
    if not axis:
        return True
    name = axis[1].lower()
    return math.isclose(unit, 1.0 if "met" in name else FOOT if "foot" in name else 0.0, rel_tol=1e-5)


def _from_geodata(tags: Tags, unit: float | None) -> str | None:
    record = tags.records("GEODATA")[:1]
    if not len(record) or not (definition := tags.long_text(record[0], 303, 301)):
        return None
    if not (crs := _named_crs(definition)):
        tags.notes.append("its coordinate system has no EPSG code, so it was not used. Set input.crs if it is needed.")
        return None
    shift = (tags.vector(record, 10) - tags.vector(record, 11))[0, :2]
    east, north, _ = tags.vector(record, 12)[0]
    unmoved = np.abs(shift).max() < 1e-3 and abs(math.atan2(east, north)) < 1e-7
    on_grid = unmoved or tags.integer(record, 70)[0] == _PROJECTED_GRID
    if on_grid and _same_unit(definition, unit or tags.number(record, 40, 1)[0]):
        return crs
    name = crs if crs.startswith("EPSG:") else "its coordinate system"
    tags.notes.append(f"it is drawn on a local grid that is shifted, turned or scaled from {name}, so it has no CRS.")
    return None
