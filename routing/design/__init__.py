"""Internal. Lays a route out: sketch → corners → alignment → manholes and profiles → layers → the ordinary check."""

from .changes import Change
from .conflict import Conflict
from .designer import Design, design_drawing

__all__ = ["Change", "Conflict", "Design", "design_drawing"]
