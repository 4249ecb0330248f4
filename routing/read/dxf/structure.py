"""Which records are entities, and the block and layer of each."""

from dataclasses import dataclass

import numpy as np

from ....calc.arrays import Flags, Ints, objects
from .tags import Tags

MODEL = -1
"""Stands for model space where a block's record is expected."""

LAYER_0 = 0
_OWN_PREFIX = "ductrun-"


@dataclass(frozen=True)
class LayerTable:
    """`own` marks the layers of ductrun's annotations, in a drawing that it exported."""

    names: list[str]
    frozen: Flags
    off: Flags
    own: Flags


@dataclass(frozen=True)
class Structure:
    """`owner`, `layer` and `parent` have an item for each record. A vertex or an attribute belongs to its parent.

    `entities` are those of model space and of blocks. `blocks` gives each block's record by its name in lower case.
    """

    entities: Ints
    owner: Ints
    layer: Ints
    parent: Ints
    blocks: dict[str, int]
    layers: LayerTable


def _latest(marks: Flags) -> Ints:
    """For each record, the last marked one up to it."""
    return np.maximum.accumulate(np.where(marks, np.arange(len(marks)), 0))


def _parents(tags: Tags) -> Ints:
    """A record that has no parent is its own."""
    before = _latest(~tags.are("VERTEX", "ATTRIB"))
    follows = (tags.are("VERTEX") & tags.are("POLYLINE")[before]) | (tags.are("ATTRIB") & tags.are("INSERT")[before])
    return np.where(follows, before, np.arange(len(before)))


def _layers(tags: Tags, entities: Ints) -> tuple[Ints, LayerTable]:
    entries = tags.records("LAYER")
    declared = [name or "0" for name in tags.text(entries, 2)]
    index, used = tags.labels(tags.find(entities, 8))
    spelling: dict[str, str] = {}
    for name in ("0", *declared, *used):
        spelling.setdefault(name.casefold() or "0", name)
    number = {key: at for at, key in enumerate(spelling)}
    frozen, off = np.zeros(len(number), dtype=bool), np.zeros(len(number), dtype=bool)
    listed = [number[name.casefold()] for name in declared]
    frozen[listed], off[listed] = tags.integer(entries, 70) & 1, tags.integer(entries, 62) < 0
    layer = np.zeros(len(tags.kind), dtype=np.intp)
    layer[entities] = np.array([number[name.casefold() or "0"] for name in used])[index]
    own = np.array([key.startswith(_OWN_PREFIX) for key in number])
    return layer, LayerTable(list(spelling.values()), frozen, off, own)


def read_structure(tags: Tags) -> Structure:
    sections, blocks = tags.records("SECTION"), tags.records("BLOCK")
    names = objects(name.casefold() for name in tags.text(blocks, 2))
    is_model = np.zeros(len(tags.kind), dtype=bool)
    is_model[sections[tags.section_names(sections) == "ENTITIES"]] = True
    is_model[blocks[(names == "*model_space") | (names == "$model_space")]] = True
    opener = _latest(tags.are("SECTION", "BLOCK", "ENDBLK"))
    parent = _parents(tags)
    marks = tags.are("SECTION", "ENDSEC", "BLOCK", "ENDBLK", "SEQEND", "EOF")
    entities = np.flatnonzero((is_model | tags.are("BLOCK"))[opener] & ~marks & (parent == np.arange(len(parent))))
    owner = np.where(is_model[opener], MODEL, opener)
    on_paper = (owner[entities] == MODEL) & (tags.integer(entities, 67) == 1)
    layer, table = _layers(tags, entities)
    entities = entities[~on_paper & ~table.own[layer[entities]]]
    return Structure(entities, owner, layer, parent, dict(zip(names, blocks.tolist(), strict=True)), table)


def children(structure: Structure, records: Ints) -> tuple[Ints, Ints]:
    """The vertices or attributes of these entities, which are in order, and how many each has."""
    wanted = np.zeros(len(structure.parent), dtype=bool)
    wanted[records] = True
    found = np.flatnonzero(wanted[structure.parent] & ~wanted)
    return found, np.bincount(np.searchsorted(records, structure.parent[found]), minlength=len(records))
