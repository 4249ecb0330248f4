"""Internal. The QGIS panel and Processing provider: the only place that imports qgis."""
