"""What QGIS loads. It must run in any Python that QGIS 3.22 may have, so as to say that it is too old."""

import platform
import sys
from typing import Any

LEAST_PYTHON = (3, 11)


class _Refusal:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._why = f"it needs Python 3.11 or later, and this QGIS has {platform.python_version()}. Upgrade QGIS."

    def initGui(self) -> None:
        self._iface.messageBar().pushCritical("ductrun", self._why)

    def initProcessing(self) -> None:
        print(f"ductrun: {self._why}", file=sys.stderr)

    def unload(self) -> None:
        """It added nothing."""


def load(iface: Any) -> Any:
    """`iface` is None under qgis_process."""
    if sys.version_info < LEAST_PYTHON:
        return _Refusal(iface)
    from .plugin import Plugin

    return Plugin(iface)
