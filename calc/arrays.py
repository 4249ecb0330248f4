"""Array types, and the index arithmetic of many groups laid end to end in one flat array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Objects = NDArray[Any]


def offsets_of(counts: Ints) -> Ints:
    """Where each group starts, with the total last."""
    offsets = np.zeros(len(counts) + 1, dtype=np.intp)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def owners(offsets: Ints) -> Ints:
    """The group of each member."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, each member's group and its place in it."""
    offsets = offsets_of(counts)
    group = owners(offsets)
    return group, np.arange(offsets[-1]) - offsets[group]


def members(offsets: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """The indices of these groups' members, and the offsets of that selection."""
    counts = offsets[groups + 1] - offsets[groups]
    group, place = spread(counts)
    return offsets[groups][group] + place, offsets_of(counts)


def firsts(keys: NDArray[Any]) -> Flags:
    """True where a value differs from the one before it."""
    new = np.ones(len(keys), dtype=bool)
    new[1:] = keys[1:] != keys[:-1]
    return new


def totals(group: Ints, values: NDArray[Any], groups: int = 0) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def least_of_each(group: Ints, values: NDArray[Any]) -> Ints:
    """The index of the least value in each group that has members, in order of group."""
    order = np.lexsort((values, group))
    return order[firsts(group[order])]


def objects(values: Any) -> Objects:
    """A flat object array, whatever the items are."""
    items = list(values)
    array = np.empty(len(items), dtype=object)
    array[:] = items
    return array
