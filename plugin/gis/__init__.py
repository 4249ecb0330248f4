"""Internal. Layers, rasters and CRSs through QGIS's own libraries: a second GDAL or PROJ would crash it."""
