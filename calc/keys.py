"""Declares a dataclass field as a key of the job file, so that parsing, errors and docs share one description."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Key:
    """What a job key accepts. `low` and `high` are SI and inclusive; `positive` also refuses zero.

    Kinds with a unit: length, pressure, unit_weight, force, force_per_length, angle (held in radians).
    Without: number, percent (held as typed, so 5 is 5 %), integer, flag, text, texts, numbers, angles, choice, path,
    paths, unit (a length unit's name, held as metres), field (an attribute) and curve (rows of degrees and length).
    """

    kind: str
    doc: str
    choices: tuple[str, ...] = ()
    low: float | None = None
    high: float | None = None
    positive: bool = False


def key(kind: str, doc: str, *, default: Any = None, **limits: Any) -> Any:
    """A dataclass field that the job file can set."""
    return field(default=default, metadata={"key": Key(kind, doc, **limits)})
