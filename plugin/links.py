"""Connections to signals of things that outlive the plugin."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from qgis.PyQt.QtCore import QObject


class Links:
    def __init__(self) -> None:
        self._made: list[Any] = []

    def add(self, signal: Any, slot: Callable[..., object]) -> None:
        self._made.append(signal.connect(slot))

    def cut(self) -> None:
        """By connection rather than by signal, since the sender may be gone."""
        while self._made:
            with suppress(TypeError, RuntimeError):
                QObject.disconnect(self._made.pop())
