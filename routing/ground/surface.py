"""What the checks ask of the ground."""

from typing import Protocol

from ...calc.arrays import Floats, Ints


class Surface(Protocol):
    """A ground surface, asked in the job's frame and answering in metres."""

    @property
    def description(self) -> str:
        """Its source and how it is read, for the result's assumptions."""

    def level(self, x: Floats, y: Floats) -> Floats:
        """The ground at each point; NaN outside the surface and over holes in it."""

    def breaks(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> tuple[Ints, Floats]:
        """Where straight chords cross a crease or an edge of the surface: each chord's index and the fraction along it.

        In any order. Between two breaks the ground along a chord is at most quadratic, and known or unknown throughout.
        """
