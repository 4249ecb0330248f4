import sys

import qgis.utils
import qgis_user as user
import scenes
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QAction, QDockWidget


def case_no_second_gdal_or_proj_was_ever_imported(_):
    assert "ductrun.routing.engine" in sys.modules
    assert not {"pyogrio", "rasterio", "geopandas", "pyproj"} & set(sys.modules)


def case_unloading_in_mid_check_leaves_nothing_behind(_):
    window, scene = user.iface.mainWindow(), user.iface.mapCanvas().scene()
    assert qgis.utils.unloadPlugin("ductrun")
    items = len(scene.items())
    assert qgis.utils.loadPlugin("ductrun")
    assert qgis.utils.startPlugin("ductrun")
    routes, manholes = scenes.sagging_run()
    panel = user.open_panel()
    user.check(panel)
    panel.toolbar.check.click()
    assert qgis.utils.unloadPlugin("ductrun")
    routes.startEditing()
    routes.deleteFeature(1)
    user.pause(0.6)
    project = QgsProject.instance()
    assert set(project.mapLayers()) == {routes.id(), manholes.id()}
    assert not project.layerTreeRoot().findGroups()
    assert not window.findChild(QDockWidget, "ductrunDock")
    assert not window.findChild(QAction, "ductrunOpen")
    assert "ductrun" not in [action.text().replace("&", "") for action in user.iface.vectorMenu().actions()]
    assert len(scene.items()) == items
    assert not QgsApplication.processingRegistry().providerById("ductrun")
    assert not QgsApplication.taskManager().countActiveTasks()
    assert not [entry for entry in sys.path if "/bundled/" in entry or "/ductrun/python" in entry]
    assert not [name for name in sys.modules if name.split(".")[0] == "ductrun"]
    user.new_project()
