"""The job's [design] table."""

from dataclasses import dataclass

from ...calc.keys import key


@dataclass(frozen=True)
class DesignSettings:
    max_depth: float | None = key("length", "The greatest depth of the trench.", positive=True)
