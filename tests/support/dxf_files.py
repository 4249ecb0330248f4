"""DXF files for tests, and plain measures of what is read from them."""

import ezdxf
import numpy as np

from ductrun.routing.read.dxf import read_dxf

DUCT = {"layer": "DUCT"}
MH = {"layer": "MH"}


def new(units=6, version="R2010"):
    doc = ezdxf.new(version, units=units) if version != "R12" else ezdxf.new(version)
    return doc, doc.modelspace()


def saved(doc, folder, **options):
    doc.saveas(folder / "plan.dxf", **options)
    return folder / "plan.dxf"


def by_name(path):
    return {layer.name: layer for layer in read_dxf(path).layers}


def layers(doc, folder):
    return by_name(saved(doc, folder))


def bare(entities, before=""):
    """The text of a file with no header, from tags separated by spaces."""
    return "\n".join(f"{before} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()) + "\n"


def rows(layer):
    """Each line's x, y, z and sweep."""
    return np.split(np.column_stack([layer.lines.xyz, layer.lines.sweep]), layer.lines.offsets[1:])[:-1]


def measures(line):
    """A line's plan length, its turning along arcs, its largest corner and its least radius."""
    chord, sweep = np.diff(line[:, 0] + 1j * line[:, 1]), line[:-1, 3]
    lengths = np.abs(chord) / np.sinc(sweep / (2 * np.pi))
    corners = np.angle(chord[1:] / chord[:-1] * np.exp(-0.5j * (sweep[1:] + sweep[:-1])))
    radius = (lengths[sweep != 0] / np.abs(sweep[sweep != 0])).min(initial=np.inf)
    return lengths.sum(), np.abs(sweep).sum(), np.abs(corners).max(initial=0), radius
