"""Write the made-up sketch that `ductrun design` is shown on: python scripts/make_design_sample.py [FOLDER]"""

import sys
from pathlib import Path

import contourpy
import numpy as np
import shapely
from ezdxf.filemanagement import new
from numpy.typing import NDArray

JOB = """\
# A rough line from a substation to a switch, in feet. Lay it out with: ductrun design sketch.toml --out design
[input]
files = ["sketch.dxf"]
routes = ["E-DUCT"]
manholes = ["E-MH"]

[ground]
layers = ["C-TOPO"]

[conduit]
type = "fre-id-sw-4"
stick_length = "20 ft"
rows = 2
columns = 2

[traffic]
load = "none"

[[zones]]
layers = ["C-ROAD-CNTR"]
width = "44 ft"
traffic = { load = "h20" }
manholes = false

[cable]
weight = "2.2 lb/ft"
diameter = "1.1 in"
count = 3
max_tension = "4000 lb"

[[utilities]]
layers = ["U-GAS"]
outside_diameter = "8 in"
depth = "36 in"

[design]
offset = "15 ft"
max_depth = "8 ft"
avoid = ["A-BLDG"]
"""

ORIGIN = np.array([10_000.0, 5_000.0])
SKETCH = [(0, 0), (330, 0), (620, 190), (1010, 190), (1290, 70), (1560, 70), (1560, 230)]
LINES = {"C-ROAD-CNTR": [(800, -90), (840, 330)], "U-GAS": [(1090, -90), (1190, 330)]}
BUILDINGS = [(90, 50, 290, 170), (640, -20, 750, 130), (1370, 95, 1535, 240)]
COLOURS = {"E-DUCT": 1, "E-MH": 7, "C-TOPO": 9, "C-ROAD-CNTR": 8, "U-GAS": 2, "A-BLDG": 8}


def ground(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Two low hills with a hollow between them, falling to the east."""
    return 212 - 0.004 * x + 0.003 * y + 3.2 * np.sin(x / 135 - 0.6) + 0.5 * np.sin(x / 47 + y / 80)


def write_sample(folder: Path) -> None:
    document = new("R2013", units=2)
    space = document.modelspace()
    for name, colour in COLOURS.items():
        document.layers.add(name, color=colour)

    def draw(layer: str, points: object, *, level: float = 0.0) -> None:
        vertices = np.round(ORIGIN + np.array(points), 2).tolist()
        space.add_lwpolyline(vertices, dxfattribs={"layer": layer, "elevation": level})

    x, y = np.meshgrid(np.arange(-80, 1661, 5.0), np.arange(-100, 341, 5.0))
    contours = contourpy.contour_generator(x, y, ground(x, y))
    for level in np.arange(200, 218, 0.5):
        for points in contours.lines(level):
            draw("C-TOPO", shapely.simplify(shapely.LineString(points), 0.3).coords, level=float(level))
    for layer, line in {"E-DUCT": SKETCH, **LINES}.items():
        draw(layer, line)
    for bounds in BUILDINGS:
        draw("A-BLDG", shapely.box(*bounds).exterior.coords)
    block = document.blocks.new("MANHOLE")
    block.add_circle((0, 0), 4)
    block.add_attdef("ID", (6, -18), height=9)
    block.add_attdef("INV", (6, -28), height=6)
    for point, values in ((SKETCH[0], {"ID": "MH-1", "INV": "205.50"}), (SKETCH[-1], {"ID": "MH-2"})):
        manhole = space.add_blockref("MANHOLE", (ORIGIN + point).tolist(), dxfattribs={"layer": "E-MH"})
        manhole.add_auto_attribs(values)
    document.saveas(folder / "sketch.dxf")
    (folder / "sketch.toml").write_text(JOB, encoding="utf-8")


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "sample_routes")
