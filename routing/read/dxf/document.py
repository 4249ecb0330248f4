"""A DXF file as an ezdxf document, for exports that add to a copy of the user's drawing."""

import io
import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ....calc.errors import InputError
from .blocks import read_blocks
from .file import open_tags
from .structure import read_structure
from .tags import SUBCLASSES, Tags

if TYPE_CHECKING:
    from ezdxf.document import Drawing


def load_document(path: Path) -> "Drawing":
    """Repairs and refuses as `read_dxf` does, and leaves out the same damaged entities.

    Damage in parts that a check never reads, such as styles and layouts, can also raise InputError here.
    """
    from ezdxf import recover
    from ezdxf.document import Drawing

    tags = open_tags(path)
    text = _sound_text(tags)
    # A file with no header passes for R12, and ezdxf would then drop the newer entities.
    if tags.header("$ACADVER") <= "AC1009" and tags.are(*SUBCLASSES).any():
        text = _as_r2000(text)
    try:
        try:
            document = Drawing.read(io.StringIO(text))
            document.modelspace()
        except Exception:  # ezdxf answers a broken structure with errors of many types
            # Recovery reads bytes in the header's code page, which escapes do not depend on.
            escaped = re.sub(r"[\x80-\uffff]", lambda found: f"\\U+{ord(found[0]):04X}", text)
            document = recover.read(io.BytesIO(escaped.encode()), errors="replace")[0]
            document.modelspace()
    except Exception as error:
        raise InputError(
            f"{path}: the file is too damaged to copy. Run RECOVER on the drawing and save it again."
        ) from error
    return document


def _as_r2000(text: str) -> str:
    version = "9\n$ACADVER\n1\nAC1015\n"
    header = "0\nSECTION\n2\nHEADER\n"
    if header not in text:
        return f"{header}{version}0\nENDSEC\n{text}"
    return re.sub(r"9\n\$ACADVER\n1\n.*\n", "", text, count=1).replace(header, header + version, 1)


def _sound_text(tags: Tags) -> str:
    structure = read_structure(tags)
    # Reading the entities is what finds the damaged ones.
    with np.errstate(all="ignore"):
        read_blocks(tags, structure)
    dropped = np.zeros(len(tags.kind), dtype=bool)
    dropped[np.intersect1d(structure.parent[tags.damaged & ~tags.are("ATTRIB")], structure.entities)] = True
    dropped = dropped[structure.parent]
    dropped[1:] |= dropped[:-1] & tags.are("SEQEND")[1:]
    text = io.StringIO()
    text.writelines(f"{code}\n{value}\n" for code, value in tags.pairs(np.flatnonzero(~dropped)))
    return text.getvalue()
