"""The checksum of each input file, by which a reviewer can tell that it is the one that was checked."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ...read.files import RASTER_SUFFIXES, SHAPEFILE_PARTS

_RASTER_PARTS = (".prj", ".hdr", ".tfw", ".wld")


@dataclass(frozen=True)
class Checksum:
    """`size` in bytes and `sha256` are None for a file that can no longer be read."""

    path: Path
    size: int | None
    sha256: str | None


def _with_side_files(path: Path) -> Iterator[Path]:
    yield path
    suffix = path.suffix.lower()
    for part in SHAPEFILE_PARTS if suffix == ".shp" else _RASTER_PARTS if suffix in RASTER_SUFFIXES else ():
        yield from [side for side in map(path.with_suffix, (part, part.upper())) if side.is_file()][:1]
    # GDAL keeps a raster's CRS in the first, and SQLite a GeoPackage's latest edits in the second.
    yield from (side for end in (".aux.xml", "-wal") if (side := Path(f"{path}{end}")).is_file())


def _checksum(path: Path) -> Checksum:
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            return Checksum(path, file.tell(), digest)
    except OSError:
        return Checksum(path, None, None)


def checksums(files: Iterable[Path]) -> list[Checksum]:
    """Of these files, and of those beside them that are read with them."""
    return [_checksum(path) for path in dict.fromkeys(side for file in files for side in _with_side_files(file))]
