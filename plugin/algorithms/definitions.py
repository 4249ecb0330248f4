"""The algorithms' names, parameters and help. They are listed even where the engine's libraries are lacking."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputString,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from .. import libraries
from ..notices import explained

_KINDS = QgsProcessing.SourceType
_LINE, _POINT, _ANY = _KINDS.TypeVectorLine, _KINDS.TypeVectorPoint, _KINDS.TypeVectorAnyGeometry

_INPUTS_HELP = """
The job file is the command line's. Its zones, utilities and elbow marks are looked for by name among the other \
layers, then in the routes' own file, the job's files and the project. A whole DXF given as the routes is read with \
its true arcs and block attributes, and the job says which of its layers to use.

Settings go over the job, as KEY=VALUE, one to a line or parted by semicolons: conduit.type=pvc-sch40-4; \
cable.weight=2.2 lb/ft"""


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except QgsProcessingException:
        raise
    except Exception as error:
        raise QgsProcessingException(explained(error)) from None


class _Algorithm(QgsProcessingAlgorithm):
    def createInstance(self) -> Any:
        return type(self)()

    def _add_inputs(self, routes: str) -> None:
        for parameter in (
            QgsProcessingParameterFeatureSource("ROUTES", routes, [_LINE]),
            QgsProcessingParameterFeatureSource(
                "MANHOLES", "Manholes", [_POINT, _KINDS.TypeVectorPolygon], optional=True
            ),
            QgsProcessingParameterMapLayer(
                "GROUND", "Ground: a raster, contours or spot levels", optional=True, types=[_KINDS.TypeRaster, _ANY]
            ),
            QgsProcessingParameterFile(
                "JOB", "Job file", optional=True, fileFilter="Job files (*.toml);;All files (*)"
            ),
            QgsProcessingParameterMultipleLayers("LAYERS", "Other layers that the job names", _ANY, optional=True),
            QgsProcessingParameterString("SETTINGS", "Settings, as KEY=VALUE", multiLine=True, optional=True),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputString("STATUS", "The worst status"))

    def _add_sink(self, name: str, title: str, kind: Any, *, by_default: bool = True) -> None:
        self.addParameter(QgsProcessingParameterFeatureSink(name, title, kind, None, True, by_default))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """QGIS calls this on the main thread, which alone may touch map layers."""
        with _explaining():
            libraries.require()
            from .parameters import inputs_from

            self._inputs = inputs_from(self, parameters, context)
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        from .running import Run

        with _explaining():
            return self._process(Run(self, parameters, context, feedback, self._inputs))


class CheckRoutes(_Algorithm):
    def name(self) -> str:
        return "checkroutes"

    def displayName(self) -> str:
        return "Check conduit routes"

    def shortHelpString(self) -> str:
        return (
            "Checks each run for length against angle, bend per stick, drainage, cover and ring deflection; with a "
            "cable, for the pull; and with other utilities, for clearance. Lengths in the output are metres. A route "
            f"that breaks a rule gives findings and the status fail, not an error.\n{_INPUTS_HELP}"
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self._add_inputs("Routes")
        self._add_sink("RUNS", "Runs", _LINE)
        self._add_sink("FINDINGS", "Findings", _POINT)
        self._add_sink("STATIONS", "Stations", _POINT, by_default=False)

    def _process(self, run: Any) -> dict[str, Any]:
        return run.check()


class DesignRoute(_Algorithm):
    def name(self) -> str:
        return "designroute"

    def displayName(self) -> str:
        return "Design a conduit route"

    def shortHelpString(self) -> str:
        return (
            "Lays out a sketched centreline over the ground: arcs or elbows at its corners, the fewest new manholes, "
            "and levels that drain under enough cover. The design passes the ordinary check; where none exists, it "
            f"stops and says which demands conflict, and where.\n{_INPUTS_HELP}"
        )

    def initAlgorithm(self, _: Any = None) -> None:
        self._add_inputs("Sketch of the centreline")
        self._add_sink("DESIGN_ROUTES", "Designed routes", _LINE)
        self._add_sink("DESIGN_MANHOLES", "Designed manholes", _POINT)
        self._add_sink("DESIGN_ELBOWS", "Elbow marks", _POINT)
        self._add_sink("CHANGES", "Changes", _POINT)
        self._add_sink("RUNS", "Runs", _LINE, by_default=False)

    def _process(self, run: Any) -> dict[str, Any]:
        return run.design()
