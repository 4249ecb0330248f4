"""The engine's tables as QGIS fields, features, layers and files."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsLineSymbol,
    QgsMemoryProviderUtils,
    QgsSingleSymbolRenderer,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import QtCore
from qgis.PyQt.QtXml import QDomDocument

from ...calc.arrays import Objects
from ...routing.export.geopackage import VERSION, MapLayer
from ...routing.export.styles import layer_qml
from .projector import qgis_crs


def _field_type(column: Objects) -> Any:
    if Qgis.QGIS_VERSION_INT >= 33800:
        kinds = QtCore.QMetaType.Type
        return {"f": kinds.Double, "i": kinds.Int}.get(column.dtype.kind, kinds.QString)
    kinds = QtCore.QVariant.Type
    return {"f": kinds.Double, "i": kinds.Int}.get(column.dtype.kind, kinds.String)


def fields_of(layer: MapLayer) -> Any:
    fields = QgsFields()
    for name, column in layer.table.items():
        fields.append(QgsField(name, _field_type(column)))
    return fields


def features_of(layer: MapLayer) -> Iterator[Any]:
    """An unknown number is NULL."""
    fields = fields_of(layer)
    columns = [
        (np.where(np.isfinite(column), column, np.array(None)) if column.dtype.kind == "f" else column).tolist()
        for column in layer.table.values()
    ]
    for wkb, *values in zip(layer.wkb, *columns, strict=True):
        feature = QgsFeature(fields)
        feature.setAttributes(values)
        if wkb is not None:
            geometry = QgsGeometry()
            geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
        yield feature


def memory_layer(layer: MapLayer, title: str) -> Any:
    """With the fields and the CRS, but no feature yet."""
    made = QgsMemoryProviderUtils.createMemoryLayer(
        title, fields_of(layer), QgsWkbTypes.parseType(layer.kind), qgis_crs(layer.crs)
    )
    made.setCrs(qgis_crs(layer.crs))
    return made


def apply_style(layer: Any, name: str) -> None:
    """`name` is as `layer_qml` takes it."""
    document = QDomDocument()
    document.setContent(layer_qml(name))
    layer.importNamedStyle(document)
    if layer.labeling() and not layer.crs().isValid():
        # With no CRS, the map's scale means nothing.
        labels = layer.labeling().settings()
        labels.scaleVisibility = False
        layer.labeling().setSettings(labels)


def draw_as_line(layer: Any, colour: str, millimetres: float) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": colour, "width": str(millimetres)})))


def write_layer(path: Path, layer: MapLayer) -> None:
    """The `LayerWriter` of a GeoPackage."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", layer.name, "UTF-8"
    options.datasourceOptions = [f"VERSION={VERSION}"]
    if path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    kind, crs = QgsWkbTypes.parseType(layer.kind), qgis_crs(layer.crs)
    writer = QgsVectorFileWriter.create(
        str(path), fields_of(layer), kind, crs, QgsCoordinateTransformContext(), options
    )
    try:
        if writer.hasError() or not all(map(writer.addFeature, features_of(layer))):
            raise OSError(" ".join(writer.errorMessage().split())[-100:])
    finally:
        # Deleting it is the only way to close the file.
        del writer
