"""Takes docs/images/qgis-panel.png in the real QGIS window: python scripts/picture_qgis.py"""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    """The half that runs inside QGIS."""
    import qgis_user as user
    from qgis.PyQt.QtCore import Qt
    from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

    window, panel = user.iface.mainWindow(), user.open_panel()
    window.setGeometry(0, 0, 1320, 760)
    for name in ("Browser", "Browser2"):
        window.findChild(QDockWidget, name).hide()
    for bar in window.findChildren(QToolBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
        bar.setVisible(bar.objectName() in ("mFileToolBar", "mMapNavToolBar", "mPluginToolBar"))
    window.insertToolBar(user.iface.fileToolBar(), user.iface.pluginToolBar())
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [210], Qt.Orientation.Horizontal)
    panel.samples.buttons["street"].click()
    board = user.current(panel)
    user.click_row(panel.findings, [row.finding.check for row in panel.findings.model.rows].index("cover"))
    panel.pointer.zoom_to_all(board.result)
    user.iface.mapCanvas().zoomByFactor(1.06)
    user.iface.messageBar().clearWidgets()
    user.pause(2)
    window.grab().save(str(ROOT / "docs" / "images" / "qgis-panel.png"))


def launch() -> int:
    sys.path.append(str(ROOT / "tests" / "support"))
    from qgis_desktop import Profile

    with tempfile.TemporaryDirectory() as folder:
        ended = Profile(folder).desktop(Path(__file__).resolve())
    print(ended.stderr * bool(ended.returncode), end="")
    return int(ended.returncode)


if __name__ == "__main__":
    sys.exit(launch())
