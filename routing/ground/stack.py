"""Several surfaces as one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...calc.arrays import Floats, Ints
from .surface import Surface


@dataclass(frozen=True)
class Stack:
    """A `Surface` whose level is that of the first of these that has one."""

    surfaces: Sequence[Surface]

    @property
    def description(self) -> str:
        return "; elsewhere, ".join(surface.description for surface in self.surfaces)

    def level(self, x: Floats, y: Floats) -> Floats:
        levels = self.surfaces[0].level(x, y)
        for surface in self.surfaces[1:]:
            unknown = np.flatnonzero(np.isnan(levels))
            levels[unknown] = surface.level(x[unknown], y[unknown])
        return levels

    def breaks(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> tuple[Ints, Floats]:
        found = [surface.breaks(x0, y0, x1, y1) for surface in self.surfaces]
        if len(found) == 1:
            return found[0]
        return np.concatenate([chord for chord, _ in found]), np.concatenate([fraction for _, fraction in found])
