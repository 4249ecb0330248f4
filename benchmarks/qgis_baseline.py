"""What QGIS's native algorithms take just to put 1 m stations on the ground. Run it with QGIS's own Python."""

import os
import sys
from pathlib import Path

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsApplication

os.environ["QT_QPA_PLATFORM"] = "offscreen"
application = QgsApplication([], False)
application.initQgis()
sys.path.append(str(Path(QgsApplication.pkgDataPath(), "python", "plugins")))
QgsApplication.processingRegistry().addProvider(QgsNativeAlgorithms())

import processing  # type: ignore[import-not-found]  # noqa: E402 (QGIS must be running first)

layer = "city.gpkg|layername=conduit"
for algorithm, settings in (
    ("densifygeometriesgivenaninterval", {"INTERVAL": 1}),
    ("setmfromraster", {"RASTER": "dem.tif", "BAND": 1}),
):
    layer = processing.run(f"native:{algorithm}", {"INPUT": layer, "OUTPUT": "memory:", **settings})["OUTPUT"]

# Freeing the layers is no part of the job.
os._exit(0)
