"""The plugin's life: its button, its provider and its panel. The engine is imported only when one of them is used."""

import sys
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QDockWidget

from . import libraries
from .algorithms.provider import Provider
from .notices import Notices

_MENU = "&ductrun"
_LINES_WIDE = 26


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._icon = QIcon(str(Path(__file__).with_name("icon.svg")))
        self._provider: Any = None
        self.action: Any = None
        self.dock: Any = None
        libraries.add_paths()

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider(self._icon)
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        self._notices = Notices(self._iface.messageBar())
        self.action = QAction(self._icon, "Check Conduit Routes", self._iface.mainWindow())
        self.action.setObjectName("ductrunOpen")
        self.action.triggered.connect(self._notices.guarded(self.open_panel))
        self._iface.addToolBarIcon(self.action)
        self._iface.addPluginToVectorMenu(_MENU, self.action)
        if lacking := libraries.lacking():
            text = f"This QGIS lacks {libraries.in_words(lacking)}."
            self._notices.warn(text, button=("Install…", self.open_panel))

    def open_panel(self) -> None:
        if self.dock is None:
            content = self._content()
            self.dock = QDockWidget("ductrun", self._iface.mainWindow())
            self.dock.setObjectName("ductrunDock")
            self.dock.setWidget(content)
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
            width = _LINES_WIDE * self.dock.fontMetrics().height()
            self._iface.mainWindow().resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        self.dock.show()
        self.dock.raise_()

    def _content(self) -> Any:
        if libraries.lacking():
            from .panel.installer import Installer

            return Installer(self._notices, done=self._installed)
        libraries.require()
        from .panel.panel import Panel

        return Panel(self._iface, self._notices)

    def _installed(self) -> None:
        self._notices.clear()
        installer = self.dock.widget()
        self.dock.setWidget(self._content())
        installer.deleteLater()

    def unload(self) -> None:
        if self.dock is not None:
            self.dock.widget().shut_down()
            self._iface.removeDockWidget(self.dock)
            sip.delete(self.dock)
        if self.action is not None:
            self._notices.clear()
            self._iface.removeToolBarIcon(self.action)
            self._iface.removePluginVectorMenu(_MENU, self.action)
            sip.delete(self.action)
        if self._provider is not None and not sip.isdeleted(self._provider):
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self.dock = self.action = self._provider = None
        libraries.remove_paths()
        # QGIS forgets only the modules whose import it saw, and the rest would outlive an upgrade.
        for name in [name for name in sys.modules if name.startswith(f"{__name__.partition('.')[0]}.")]:
            del sys.modules[name]
