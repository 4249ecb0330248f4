"""A run's levels, as a table gives them."""

from dataclasses import dataclass

from ..calc.arrays import Floats


@dataclass(frozen=True)
class Profile:
    """Levels between two manholes, in the drawing's units. Stations count from `start`, and rise.

    `line` is where the profile begins in its file.
    """

    start: str
    end: str
    stations: Floats
    levels: Floats
    line: int
